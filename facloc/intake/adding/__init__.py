"""Add up rows and columns, but never a total with its parts, nor two years."""
