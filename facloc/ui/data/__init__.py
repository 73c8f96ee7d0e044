"""The pages of planners' own files and saved studies."""
