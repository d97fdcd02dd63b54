"""The steps of a hold, or of impulse invariance, for state space."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from sympy import Basic, Expr, S, Symbol

from symdisc.derivation.step import Step
from symdisc.methods.state.operators import Stated
from symdisc.methods.state.problem import too_large_remark
from symdisc.methods.state.timing import Channels
from symdisc.notation.build import minus, over, power, product, total
from symdisc.notation.equation import Equation, Sentence, equal, listed, say
from symdisc.notation.nodes import Named, Sample
from symdisc.notation.operators import Integral

if TYPE_CHECKING:
    from symdisc.methods.state.holds import Holding, Weight

_MOST_SAMPLES_LISTED = 6


class HoldSteps:
    """Writes out what a `Holding` has computed."""

    def __init__(self, working: Holding) -> None:
        self.working, self.problem = working, working.problem
        self.timing, self.transition = working.timing, working.transition
        self.method = self.problem.request.method.name
        self.weights = working.weights()
        self.ahead = [w for w in self.weights if w.lag < 0]
        self.is_plain = not working.stored and not working.model._is_delayed
        self.state = "v" if working.stored else "w" if self.ahead else "x"
        self.x = self.problem.sample("x", self.problem.any_vector("x", self.problem.states))
        self.results = self.problem.results(working.matrices)
        self._definitions: list[Equation] = []

    def all(self) -> list[Step]:
        """Return every step after the statement of the problem."""
        steps = self._delay_steps()
        if self.problem.states:
            used = [w for c in (None, *self.timing.outputs) for w in self.working.weights(c)]
            highest = max((order for w in used for order, _ in w.combination), default=0)
            steps += [self._solving_step(), *self.transition.steps(highest)]
        if self.is_plain:
            return [*steps, *self._changing_steps(), self._plain_result()]
        return [*steps, *self._weighing_steps(), *self._changing_steps(), self._storing_step()]

    def _mark(self, channels: Channels, outputs: bool = False) -> str:
        """Return the subscript of some channels; all of them together need none."""
        groups = self.timing.outputs if outputs else self.timing.inputs
        return "" if len(groups) == 1 else "_" + ",".join(str(i + 1) for i in channels.members)

    def _advance(self, channels: Channels, outputs: bool) -> Named:
        letter = "delta" if outputs else "theta"
        return self.problem.name(channels.samples.advance, letter + self._mark(channels, outputs))

    def _delay_steps(self) -> list[Step]:
        equations, fractional = [], False
        for outputs, groups in ((False, self.timing.inputs), (True, self.timing.outputs)):
            for channels in (c for c in groups if c.delay != 0):
                whole = product(channels.samples.whole, self.problem.period)
                numbers = self._mark(channels, outputs)[1:].replace(",", ", ")
                note = f"{'output' if outputs else 'input'} {numbers}".strip()
                if channels.samples.advance == 0:
                    equations.append(equal(channels.delay, whole, note=note))
                    continue
                advance, fractional = self._advance(channels, outputs), True
                equations += [
                    equal(channels.delay, total([whole, minus(advance)]), note=note),
                    equal(advance, advance.value),
                ]
        why = say("Each is a whole number of periods.")
        if fractional:
            why = say("Go back a whole number of periods, and forward again by part of one.")
        return [Step("delay", "Count the delays in periods", why, tuple(equations))] * bool(
            equations
        )

    def _time(self, time: Expr) -> Basic:
        """Return a time in terms of the period and the advances, where that is simple."""
        period, T = self.problem.period, self.timing.T
        thetas, deltas = (
            [self._advance(c, outputs) for c in groups if c.samples.advance != 0]
            for outputs, groups in ((False, self.timing.inputs), (True, self.timing.outputs))
        )
        known: list[tuple[Expr, Basic]] = [(T, period), (2 * T, product(2, period))]
        known += [(name.value, name) for name in (*thetas, *deltas)]
        known += [
            (a.value + b.value - T, total([a, b, minus(period)])) for a in thetas for b in deltas
        ]
        return next((shown for value, shown in known if (value - time).expand() == 0), time)

    def _block(self, outputs: Channels | None, inputs: Channels | None) -> Named:
        """Return the name of B, C or D, or of the part of it that belongs to some channels."""
        problem = self.problem
        whole = problem.B if outputs is None else problem.C if inputs is None else problem.D
        marks = [self._mark(c, i == 0)[1:] for i, c in enumerate((outputs, inputs)) if c]
        if not any(marks):
            return whole
        name = problem.name(
            self.working.part(outputs, inputs), whole.label[0] + "_" + "".join(marks)
        )
        if all(e.sides[0] != name for e in self._definitions):
            self._definitions += problem.define(name, exact=True, minor=True)
        return name

    def _scaled(self, scale: Expr, factor: Basic) -> Basic:
        """Return scale * factor, with the period by its name where the scale is a power of it."""
        T, period = self.timing.T, self.problem.period
        n = {"impulse": 1, "zoh": 0, "foh": -1}[self.method]
        count = scale / T**n
        if not n or not (2 * count).is_Integer or (scale.is_Integer and abs(scale) <= 2):
            return product(scale, factor)
        return product(over(count, period) if n < 0 else product(count, period), factor)

    def _formula(self, weight: Weight, outputs: Channels | None = None) -> Basic:
        terms = [
            self._scaled(scale, self.transition.symbol(order, time, self._time(time)))
            for (order, time), scale in weight.combination.items()
        ]
        terms.sort(key=lambda term: _is_negative(term))
        left = S.One if outputs is None else self._block(outputs, None)
        moved = S.Zero
        if terms:
            scale, middle = (S.One, total(terms))
            if self.method == "impulse":
                (((order, time), height),) = weight.combination.items()
                scale, middle = (
                    self._scaled(height, S.One),
                    self.transition.symbol(order, time, self._time(time)),
                )
            moved = product(scale, left, middle, self._block(None, weight.inputs))
        direct = (
            product(weight.level, self._block(outputs, weight.inputs)) if weight.level != 0 else 0
        )
        return total([moved, direct])

    def _input(self, inputs: Channels, lag: int) -> Sample:
        values = self.problem.any_vector("u", self.working.model.B.cols, -lag)
        return self.problem.sample(
            "u" + self._mark(inputs), values.extract(list(inputs.members), [0]), -lag
        )

    def _hold_sentence(self) -> Sentence:
        problem, eta = self.problem, self.transition.dummy
        if not problem.has_input:
            return say("With no input there is nothing to hold: the state moves freely.")
        u = Sample(problem.label("u"), 0, problem.index)
        if self.method == "impulse":
            area = product(problem.period if problem.options.get("scale", True) else 1, u)
            return say(
                "Each sample acts as an impulse of area {}. The state is taken just before it.",
                area,
            )
        if self.method == "zoh":
            if any(c.samples.advance != 0 for c in self.timing.inputs):
                return say(
                    "The hold keeps each sample for one period, but a delayed input "
                    "changes part of the way through."
                )
            return say("The hold keeps the input constant from one sample to the next.")
        if problem.options.get("causal"):
            return say(
                "The hold continues the line through the last two samples: "
                "a step and a ramp in {}.",
                eta,
            )
        return say("The hold joins the samples by straight lines: a step and a ramp in {}.", eta)

    def _solving_step(self) -> Step:
        problem, eta, period = self.problem, self.transition.dummy, self.problem.period
        free = product(self.transition.symbol(0, self.timing.T, period), self.x)
        forced = total(
            product(self._formula(w), self._input(w.inputs, w.lag)) for w in self.weights
        )
        self.next = problem.sample("x", total([free, forced]), 1)
        equations, why = [equal(self.next, self.next.value)], self._hold_sentence()
        if self.weights:
            instant = total([product(problem.index, period), eta])
            delay = self.timing.inputs[0].delay if len(self.timing.inputs) == 1 else S.Zero
            kernel = power(S.Exp1, product(problem.A, total([period, minus(eta)])))
            signal = Named(problem.label("u"), 0, total([instant, -delay]))
            integral = Stated(Integral(product(kernel, problem.B, signal), eta, 0, period), forced)
            equations = [
                equal(self.next, total([free, integral]), self.next.value),
                *self._definitions,
            ]
            if len(self.timing.inputs) > 1:
                why += say(" In the integral, each input has its own delay.")
            for order in sorted({order for w in self.weights for order, _ in w.combination} - {0}):
                name = self.transition.symbol(order, problem.time)
                assert isinstance(name, Named)
                equations.append(equal(name, name.value))
        return Step("hold", "Solve over one period", why, tuple(equations))

    def _gamma(self, weight: Weight, outputs: Channels | None = None) -> Named:
        """Return a weight under a name."""
        value = self.working.value(weight, outputs)
        letter = "Gamma" if outputs is None else "G"
        marks = [self._mark(outputs, True)[1:] if outputs else "", self._mark(weight.inputs)[1:]]
        age = "n" if weight.lag < 0 else str(weight.lag)
        return self.problem.name(value, f"{letter}_{','.join([*filter(None, marks), age])}")

    def _weighing_steps(self) -> list[Step]:
        problem, steps = self.problem, []
        if problem.states:
            flow = problem.name(self.working.free_motion(), "Phi")
            terms = [product(self._gamma(w), self._input(w.inputs, w.lag)) for w in self.weights]
            equations = [equal(self.next, total([product(flow, self.x), *terms]))]
            equations += problem.define(
                flow, self.transition.symbol(0, self.timing.T, problem.period)
            )
            equations += [
                e for w in self.weights for e in problem.define(self._gamma(w), self._formula(w))
            ]
            why = say("The last subscript of a weight is the age of its sample.")
            steps.append(Step("weights", "Work out the weights", why, tuple(equations)))
        if all(c.delay == 0 for c in self.timing.outputs) and not self._has_delayed_feedthrough():
            return steps
        known, equations = len(self._definitions), []
        for outputs in self.timing.outputs:
            advance, free = outputs.samples.advance, S.Zero
            if problem.states:
                flow = self.transition.symbol(0, advance, self._time(advance))
                free = product(self._block(outputs, None), flow, self.x)
            weights = self.working.weights(outputs)
            terms = [
                product(self._formula(w, outputs), self._input(w.inputs, w.lag)) for w in weights
            ]
            value = total([free, *terms])
            reading = problem.sample("y" + self._mark(outputs, True), value, outputs.samples.whole)
            equations.append(equal(reading, value))
        why = say(
            "A delayed output shows later what the system gives within this period, "
            "which the same solution yields."
        )
        if all(c.delay == 0 for c in self.timing.outputs):
            why = say("The output sees the input as it arrives, after its delay.")
        return [
            *steps,
            Step("output", "Read the output", why, (*equations, *self._definitions[known:])),
        ]

    def _has_delayed_feedthrough(self) -> bool:
        return any(w.lag != 0 for c in self.timing.outputs for w in self.working.weights(c))

    def _changing_steps(self) -> list[Step]:
        """Return the change of state that takes the next sample out of the state equation."""
        if not self.ahead:
            return []
        problem = self.problem

        def changed(x: Basic, shift: int) -> Sample:
            shares = [
                minus(product(self._gamma(w), self._input(w.inputs, -shift))) for w in self.ahead
            ]
            return problem.sample("w", total([x, *shares]), shift)

        flow = self.transition.symbol(0, self.timing.T, problem.period)
        now, later = changed(self.x, 0), changed(self.next, 1)
        terms = [
            product(self._carried(w), self._input(w.inputs, w.lag))
            for w in self.working.weights(changed=True)
        ]
        equations = [equal(now, now.value), equal(later, total([product(flow, now), *terms]))]
        if self.is_plain:
            equations += [
                e for w in self.weights for e in problem.define(self._gamma(w), self._formula(w))
            ]
        why = say(
            "A state equation may not hold the next sample, whose weight has the subscript {}. "
            "Take its share out of the state.",
            Symbol("n"),
        )
        return [Step("change-state", "Change the state", why, tuple(equations))]

    def _carried(self, weight: Weight) -> Basic:
        """Return a weight after the change of state, in terms of those before it."""
        own = {w.lag: self._gamma(w) for w in self.weights if w.inputs == weight.inputs}
        flow = self.transition.symbol(0, self.timing.T, self.problem.period)
        moved = product(flow, own[-1]) if weight.lag == 0 and -1 in own else 0
        return total([own.get(weight.lag, 0), moved])

    def _plain_result(self) -> Step:
        problem = self.problem
        formulas: list[Basic | None] = [None, None, problem.C, problem.D]
        if problem.states:
            formulas[0] = self.transition.symbol(0, self.timing.T, problem.period)
        if self.ahead:
            formulas[1] = self._carried(self.working.weights(changed=True)[0])
            formulas[3] = total([problem.D, product(problem.C, self._gamma(self.ahead[0]))])
        elif self.weights:
            formulas[1] = self._formula(self.weights[0])
        why = (
            say("Set {} to {}.", problem.time, problem.period)
            if problem.states
            else say("A gain stays as it is.")
        )
        if self.method == "impulse" and self.weights and self.timing.outputs:
            outputs = self.timing.outputs[0]
            formulas[3] = self._formula(self.working.weights(outputs)[0], outputs)
            taken = "half way up the jump" if self.timing.halves else "just after the impulse"
            why += say(" The output is read {}.", taken)
        return Step("result", "Read off the matrices", why, self._defined(formulas))

    def _defined(self, formulas: Sequence[Basic | None]) -> tuple[Equation, ...]:
        pairs = zip(self.results, formulas, strict=True)
        return tuple(e for name, formula in pairs for e in self.problem.define(name, formula))

    def _storing_step(self) -> Step:
        problem, (outputs, inputs) = self.problem, self.working.model.shape
        if not self.working.stored:
            return Step("result", "Read off the matrices", (), self._defined([None] * 4))
        parts: list[Basic | Sentence] = [problem.sample("w" if self.ahead else "x", S.Zero)] * bool(
            problem.states
        )
        for kind, channel in dict.fromkeys(variable[:2] for variable in self.working.stored):
            count = sum(variable[:2] == (kind, channel) for variable in self.working.stored)
            label = kind + f"_{channel + 1}" * ((inputs if kind == "u" else outputs) > 1)
            if kind == "y":
                parts.append(
                    say(
                        "{} reading{} of {} still to be shown",
                        count,
                        "s" * (count > 1),
                        Symbol(problem.label(label)),
                    )
                )
                continue
            ages = [problem.sample(label, S.Zero, -age) for age in range(1, count + 1)]
            parts += (
                ages
                if len(self.working.stored) <= _MOST_SAMPLES_LISTED or count < 3
                else [say("{} to {}", ages[0], ages[-1])]
            )
        why = say(
            "The new state {} stacks {}. Each stored sample moves down one place a period.",
            problem.sample("v", S.Zero), listed(parts),
        )  # fmt: skip
        if any(w.lag < 0 for c in self.timing.outputs for w in self.working.weights(c)):
            why += say(" A reading that needs the next input gets that share one period later.")
        return Step(
            "result",
            "Make the past samples states",
            why + too_large_remark(self.results),
            self._defined([None] * 4),
        )


def _is_negative(term: Basic) -> bool:
    first = term.args[0] if term.args and not isinstance(term, Named) else term
    return bool(isinstance(first, Expr) and first.could_extract_minus_sign())
