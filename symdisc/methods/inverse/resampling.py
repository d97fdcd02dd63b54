"""Change the period: back to s, then out again by the same method."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

from symdisc.derivation.derivation import Derivation
from symdisc.methods.inverse.api import way_back
from symdisc.methods.request import Conversion, Request, read_request
from symdisc.methods.transfer import Discretisation
from symdisc.models.transfer_function import Record, TransferFunction
from symdisc.models.values import Intake
from symdisc.notation.nodes import release


class Resampling:
    """A discrete system taken to the period of `request`."""

    def __init__(self, system: Any, request: Request, digits: int = 4) -> None:
        self.system, self.request, self.digits = system, request, digits
        options = {k: v for k, v in request.options.items() if k != "thiran_order"}
        intake = Intake(dict(system._symbols), request.decimals)
        self.back = way_back(
            system, read_request(request.method.name, system.T, options, intake), digits
        )

    @property
    def notes(self) -> list[str]:
        """What `d2d` warns of."""
        return list(getattr(self.back, "notes", ()))

    @cached_property
    def _out(self) -> Any:
        middle = self.back.result
        # Long coefficients keep their names, so that nothing multiplies them out.
        named = release(middle._record.written, keep_names=True)
        source = TransferFunction(named, None, middle.delay, Record(middle._record.decimals))
        out = Discretisation(source, self.request, self.digits)
        out.problem._taken |= self.back.problem._taken
        return out

    @cached_property
    def result(self) -> Any:
        found = self._out.result
        record = found._record
        gain = record.dc_gain
        record = replace(
            record,
            factored=release(record.factored),
            dc_gain=None if gain is None else release(gain),
            origin=Conversion(_repeat, self.system, self.request),
        )
        return replace(found, _record=record)

    def derivation(self, form: str | None = None) -> Derivation:
        """Return both halves as one derivation."""
        first, second = self.back.derivation(), self._out.derivation(form)
        given, *rest = second.steps
        turn = replace(given, rule="new-period", title="Sample again", numbered=True)
        return replace(
            second,
            title=f"Changing the period by {self._out.method.title}",
            steps=(*first.steps, turn, *rest),
            result=self.result,
            conditions=tuple(dict.fromkeys((*first.conditions, *second.conditions))),
            warnings=(*first.warnings, *second.warnings),
            _tests=(*first._tests, *second._tests),
        )


def _repeat(system: Any, request: Request) -> Any:
    return Resampling(system, request).result
