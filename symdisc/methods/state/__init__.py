"""Conversions of state-space models and of transfer matrices."""
