"""Documents built from a problem set."""
