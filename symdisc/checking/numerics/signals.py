"""Signals and their transforms, computed numerically."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from mpmath import mp

from symdisc.algebra.limits import MAX_DELAY_SAMPLES, MAX_ORDER
from symdisc.algebra.numeric import multiply
from symdisc.algebra.precise import Number
from symdisc.algebra.sampled import Signal
from symdisc.checking.numerics.fraction import (
    Delayed,
    Fraction,
    NotRational,
    noise,
    taylor,
    z_transform,
)

Curve = Callable[[Any], Any]  # of a number; one in s or z also takes a Fraction
Roots = Sequence[tuple[Number, int]]
LONGEST_RECURRENCE = MAX_ORDER + 2


class Mode(NamedTuple):
    """The term weight * t^power / power! * e^(rate t)."""

    rate: Number
    power: int
    weight: Number

    def __call__(self, time: Number) -> Number:
        return self.weight * time**self.power / mp.factorial(self.power) * mp.exp(self.rate * time)


def modes_of(top: Sequence[Number], poles: Roots) -> list[Mode]:
    """Return the partial fractions of a polynomial over the product of (s - pole)^count."""
    modes = []
    for pole, count in poles:
        series = (taylor(top, pole) + [mp.zero] * count)[:count]
        for other, repeats in poles:
            for _ in range(repeats if other != pole else 0):
                for i in range(count):
                    series[i] = (series[i] - (series[i - 1] if i else 0)) / (pole - other)
        modes += [Mode(pole, count - 1 - i, weight) for i, weight in enumerate(series)]
    largest = max((abs(mode.weight) for mode in modes), default=0)
    return [mode for mode in modes if abs(mode.weight) > largest * noise()]


def signal_from(modes: Sequence[Mode]) -> Curve:
    return lambda time: mp.fsum(mode(time) for mode in modes)


def laplace_from(modes: Sequence[Mode]) -> Fraction:
    x = Fraction.variable()
    return sum((m.weight / (x - m.rate) ** (m.power + 1) for m in modes), Fraction(mp.zero, {}))


def inverse_laplace(transform: Any) -> Curve:
    """Return the signal of a fraction in s, which may have delays. Impulses are left out."""
    signals = [(delay, Signal(*f.monic())) for delay, f in Delayed.of(transform).terms]
    return lambda time: mp.fsum(
        signal.state(time - delay)[0] for delay, signal in signals if signal.order and time >= delay
    )


def sampled_transform(transform: Any, period: Number, advance: Number = 0) -> Fraction:
    """Return Z{F(s)}, for samples taken at kT + advance."""
    total = Fraction(mp.zero, {})
    for delay, fraction in Delayed.of(transform).terms:
        whole = max(int(mp.ceil(mp.re(delay) / period - noise())), 0)
        if whole > MAX_DELAY_SAMPLES:
            raise NotRational
        top, bottom = fraction.monic()
        part = _sampled(Signal(top, bottom), advance + whole * period - delay, period)
        if len(top) == len(bottom):
            part += top[0]
        total += part * Fraction.variable() ** -whole
    return total


def _sampled(signal: Signal, start: Number, period: Number) -> Fraction:
    if not signal.order:
        return Fraction(mp.zero, {})
    states, step = [signal.state(start)], signal.exponential(period)

    def sample(index: int) -> Number:
        while len(states) <= index:
            states.append(signal.reduce(multiply(states[-1], step)))
        return states[index][0]

    return z_transform(sample, LONGEST_RECURRENCE, signal.order)


def series_of(fraction: Fraction) -> Curve:
    """Return the sequence whose z-transform is the fraction."""
    top, bottom = fraction.monic()
    top = [mp.zero] * (len(bottom) - len(top)) + top
    values: list[Number] = []

    def sample(index: Number) -> Number:
        if not 0 <= index <= 20 * MAX_DELAY_SAMPLES:
            raise NotRational
        while len(values) <= index:
            fed = top[len(values)] if len(values) < len(top) else 0
            values.append(fed - mp.fdot(zip(bottom[1:], reversed(values), strict=False)))
        return values[int(index)]

    return sample
