"""The way back from H(z) to H(s), and on to another period."""
