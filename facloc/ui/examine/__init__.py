"""The pages that question and compare plans."""
