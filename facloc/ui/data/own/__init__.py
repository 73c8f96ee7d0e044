"""The page on which a planner brings their own files."""
