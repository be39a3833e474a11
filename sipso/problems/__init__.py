"""What a swarm minimises."""
