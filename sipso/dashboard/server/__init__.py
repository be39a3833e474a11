"""What serves: the start, the player's routes, their queue and the caches."""
