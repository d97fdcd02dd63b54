"""Numerical tools for comparing typed mathematics: fractions, signals, matrices and fitting."""
