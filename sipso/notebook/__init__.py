"""`sipso.show`: the player in a notebook, for a `Swarm` or for anyone's positions."""
