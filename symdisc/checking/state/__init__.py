"""What checking state-space work adds."""
