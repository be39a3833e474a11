"""Typed formulas: text → tokens → a tree of allowed operations → a program for a tiny machine."""
