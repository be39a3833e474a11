"""Rules that are written as plain Python functions."""
