"""A run as a value: its settings, and the words and names of runs that stand side by side."""
