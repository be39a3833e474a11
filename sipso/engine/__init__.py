"""The swarm: its state, its rules and its measures."""
