"""Polynomials, roots, partial fractions and precise evaluation."""
