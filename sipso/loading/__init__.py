"""Running the Python files that the program was started with, in worker processes."""
