"""From H(s) to H(z), exactly and step by step."""
