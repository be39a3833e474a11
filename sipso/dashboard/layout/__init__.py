"""What lays out pages, and the state that they show."""
