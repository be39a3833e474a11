"""The paper, recomputed: its protocol, the results that ship, and its claims put to them."""
