"""Responses, stability, bandwidth and the choice of T."""
