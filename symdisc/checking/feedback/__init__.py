"""Say what was found: the cause, the difference, the corrected line."""
