"""What each family of models adds to its page."""
