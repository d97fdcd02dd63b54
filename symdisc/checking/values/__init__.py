"""The value of a typed side, and whether two sides agree."""
