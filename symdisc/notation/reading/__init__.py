"""Read typed mathematics, plain or LaTeX. Nothing that is typed is ever run as code."""

from symdisc.notation.reading.readers import Reading, read_expression, read_matrix, read_system
from symdisc.notation.reading.vocabulary import canonical_name

__all__ = ["Reading", "canonical_name", "read_expression", "read_matrix", "read_system"]
