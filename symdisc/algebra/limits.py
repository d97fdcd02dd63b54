"""The sizes beyond which input is refused. All lie well above what a course brings."""

MAX_TEXT = 20_000  # characters in one expression
MAX_NESTING = 60  # brackets inside one another
MAX_ORDER = 120  # degree of a numerator or denominator
MAX_EXPONENT = 1_000  # size of a whole-number power
MAX_DIGITS = 1_000  # digits in a number, written out
MAX_DELAY_SAMPLES = 1_000
MAX_SYMBOLS = 30
MAX_TERMS = 2_000  # terms of a symbolic polynomial, multiplied out
# Under zoh, foh and impulse: of a real pole, of a quadratic, and of a cubic or higher factor.
MAX_MULTIPLICITY = (62, 16, 4)
