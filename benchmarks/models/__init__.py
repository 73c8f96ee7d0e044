"""Every model at every size, and on the published instances."""
