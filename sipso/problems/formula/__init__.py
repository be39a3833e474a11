"""Typed formulas: text → tokens → statements → a tree of allowed operations → a tiny machine."""
