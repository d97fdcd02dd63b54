"""Decide for each line whether it is right, wrong, or follows from a wrong one."""
