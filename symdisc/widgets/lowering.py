"""Derive each method once in symbols, and turn the result into numbers at each move."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sympy import Basic, Expr

from symdisc.algebra.precise import DividesByZero
from symdisc.algebra.symbols import T, substitute
from symdisc.analysis.lowered import Lowered, lower
from symdisc.analysis.study import Equivalent
from symdisc.analysis.variants import Variant
from symdisc.errors import SymdiscError
from symdisc.methods.api import c2d
from symdisc.methods.request import read_request
from symdisc.models.transfer_function import TransferFunction
from symdisc.models.values import Intake
from symdisc.plots.maps import PlaneMap, rule_of

Values = Mapping[str, Expr]


class LiveSystem:
    """One channel with symbols, and the general formulas derived from it so far."""

    def __init__(self, system: TransferFunction) -> None:
        self.system = system
        self._models: dict[str, Any] = {}
        self._rules: dict[str, Expr | None] = {}

    def continuous(self, values: Values) -> Lowered:
        """Return H(s) in numbers."""
        if self.system.delay == 0:
            try:
                return lower(self.system, values)
            except DividesByZero:
                pass
        return lower(self._with(values))

    def discrete(self, variant: Variant, values: Values) -> Equivalent:
        """Return H(z) in numbers. Where the general formula fails, as at ζ = 1, convert anew."""
        options = {
            name: substitute(value, values) if isinstance(value, Basic) else value
            for name, value in variant.options.items()
        }
        read_request(variant.name, values["T"], options, Intake(decimals=True))
        shown = replace(variant, options=options)
        if (general := self._general(variant)) is not None:
            try:
                return Equivalent(shown, general, [[lower(general, values)]])
            except DividesByZero:
                pass
        model = c2d(self._with(values), values["T"], variant.name, **options)
        return Equivalent(shown, model, [[lower(model)]])

    def plane_map(self, variant: Variant, values: Values) -> PlaneMap:
        """Return the method's map from s to z."""
        if variant.label not in self._rules:
            self._rules[variant.label] = rule_of(variant, T)
        return PlaneMap.of(self._rules[variant.label], T, values)

    def _with(self, values: Values) -> TransferFunction:
        own = {name: value for name, value in values.items() if name in self.system._symbols}
        return self.system.subs(own) if own else self.system

    def _general(self, variant: Variant) -> TransferFunction | None:
        if variant.label not in self._models:
            self._models[variant.label] = None
            # The number of samples in a delay changes with T, so no one formula covers it.
            if self.system.delay == 0:
                try:
                    model = c2d(self.system, T, variant.name, **variant.options)
                    _ = model._zero_factors, model._pole_factors
                    self._models[variant.label] = model
                except SymdiscError:
                    pass  # with numbers it may work, or else the same error is shown then
        return self._models[variant.label]
