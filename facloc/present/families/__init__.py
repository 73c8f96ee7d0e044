"""The words, tables and charts that belong to one family of models."""
