"""Each file format to rows of cells, or to features."""
