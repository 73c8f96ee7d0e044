"""The files that a planner takes away."""
