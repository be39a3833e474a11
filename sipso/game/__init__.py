"""The game in which people are the particles: its map, its rounds, and what it shows afterwards."""
