"""Where a file's rows are on the map."""
