"""Set covers: their reduction, local search and programme."""
