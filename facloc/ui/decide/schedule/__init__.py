"""The page on which openings and closures are scheduled."""
