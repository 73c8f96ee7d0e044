"""Models of vehicles that may be busy when a call comes."""
