"""The discretisation methods, one file each, and their registry."""
