"""The right working of a problem, in numbers, which work is compared with."""
