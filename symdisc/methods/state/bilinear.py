"""Both Euler rules, Tustin's rule and the generalised bilinear transform, for state space."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from sympy import Add, Basic, Expr, S, tan
from sympy.core.relational import Relational

from symdisc.algebra.matrices import Matrix, adjugate, characteristic, inverse, mapped
from symdisc.algebra.precise import is_zero
from symdisc.algebra.ring import size, tidy
from symdisc.algebra.symbols import z
from symdisc.derivation.step import Step
from symdisc.errors import MethodError
from symdisc.methods.state.delays import ChannelDelays
from symdisc.methods.state.numerical import evaluated
from symdisc.methods.state.operators import Determinant, Response
from symdisc.methods.state.problem import StateProblem, too_large_remark
from symdisc.methods.state.working import StateWorking
from symdisc.methods.working import nonzero_conditions
from symdisc.notation.build import call, minus, over, product, total
from symdisc.notation.equation import Equation, Sentence, equal, say
from symdisc.notation.formula import definition
from symdisc.notation.nodes import Named, Power, release
from symdisc.notation.printing import to_text

_WEIGHTS = {"forward_euler": S.Zero, "backward_euler": S.One, "tustin": S.Half}
RULES = (*_WEIGHTS, "gbt")
_LONGEST_TIDIED = 150
_LONGEST_CONDITION = 30


class Quadrature:
    """The area over one period, as `step` times a weighted mean of the two end values."""

    def __init__(self, problem: StateProblem) -> None:
        self.problem, name = problem, problem.request.method.name
        self.alpha: Expr = _WEIGHTS[name] if name in _WEIGHTS else problem.options["alpha"]
        self.frequency = problem.options.get("prewarp")
        self.step: Expr = problem.T
        self.shown: Basic = problem.period
        if self.frequency is not None:
            warped = 2 * tan(self.frequency * problem.T / 2) / self.frequency
            self.step = self.shown = problem.name(warped, "T_w")

    def share(self, weight: Expr) -> Basic:
        """Return a multiple of the step, held."""
        if weight.is_Rational and weight.p == 1:
            return over(self.shown, weight.q)
        return product(weight, self.shown)

    def explanation(self) -> Sentence:
        """Return how the area is taken."""
        shapes = {
            S.Zero: "a rectangle as high as the older value",
            S.One: "a rectangle as high as the newer value",
            S.Half: "a trapezoid",
        }
        weighted = say("a mean that weights the newer value by {}", self.alpha)
        return say(
            "The state grows by the area under its derivative, taken as {}.",
            shapes.get(self.alpha, weighted),
        )

    def warping_steps(self) -> list[Step]:
        """Return the step that replaces the period, if the rule is prewarped."""
        if self.frequency is None:
            return []
        problem, frequency = self.problem, self.frequency
        named = frequency if frequency.is_Symbol else problem.name(frequency, "omega_0", "omega_p")
        general = product(over(2, named), call("tan", over(product(named, problem.period), 2)))
        why = say(
            "With {} in place of the period, the two frequency responses are equal at {} rad/s.",
            self.step, frequency,
        )  # fmt: skip
        equation = (
            equal(self.step, general)
            if frequency.is_Symbol and problem.T.is_Symbol
            else definition(self.step, problem.digits, general)
        )
        return [Step("prewarp", "Prewarp the period", why, (equation,))]

    def conditions(self, working: StateWorking) -> list[Relational]:
        """Return the bounds on a symbolic prewarp frequency."""
        return [] if self.frequency is None else working.scalar.conditions()


class Bilinear(StateWorking):
    """s = (z - 1)/(T (alpha z + 1 - alpha)), with the change of state that keeps it causal."""

    def __init__(self, problem: StateProblem) -> None:
        super().__init__(problem)
        self.rule = rule = Quadrature(problem)
        self.delays = ChannelDelays(problem)
        self._new, self._old = rule.share(rule.alpha), rule.share(1 - rule.alpha)
        self._implicit = total([problem.I, minus(product(self._new, problem.A))])
        self.state = "v" if self.delays.present else "x" if rule.alpha == 0 else "w"
        if is_zero(self._determinant):
            point = tidy(1 / (rule.alpha * release(rule.step)))
            raise MethodError(
                f"{to_text(self._implicit)} is singular: A has the eigenvalue "
                f"{to_text(point, problem.decimals)}, which this rule sends to infinity, so the "
                "result would not be causal. Change the period, or use zoh."
            )

    def _in_powers(self, coefficients: Sequence[Expr]) -> Expr:
        x = self.rule.alpha * self.rule.step
        return Add(*(c * x**k for k, c in enumerate(coefficients)))

    @cached_property
    def _determinant(self) -> Expr:
        if self.rule.alpha == 0:
            return S.One
        if self.problem.unwieldy:
            return Determinant(self._implicit)
        return _clean(self._in_powers(characteristic(self.model.A)))

    @cached_property
    def _rational_inverse(self) -> Matrix | None:
        """Plain fractions need no adjugate in powers of the period, and are quicker without."""
        x = self.rule.alpha * self.rule.step
        if not all(e.is_Rational for e in (x, *self.model.A.values())):
            return None
        return inverse(self.problem.I.value - x * self.model.A)

    def _through(self, left: Matrix | None, right: Matrix | None) -> Matrix:
        """Return left (I - alpha T A)^-1 right."""
        unit = self.problem.I.value
        left, right = unit if left is None else left, unit if right is None else right
        if self.rule.alpha == 0 or not self.problem.states:
            return left * right
        if self.problem.unwieldy:
            formula = product(left, Power(self._implicit, -1), right)
            return evaluated(formula, (left.rows, right.cols))
        if self._rational_inverse is not None:
            return left * self._rational_inverse * right
        columns = zip(*(N.flat() for N in adjugate(self.model.A, left, right)), strict=True)
        return Matrix(
            left.rows, right.cols, [self._in_powers(c) / self._determinant for c in columns]
        )

    @cached_property
    def _core(self) -> list[Matrix]:
        (A, B, C, D), step = self.model._matrices, self.rule.step
        found = [
            self.problem.I.value + mapped(lambda e: step * e, self._through(A, None)),
            mapped(lambda e: step * e, self._through(None, B)),
            self._through(C, None),
            D + mapped(lambda e: self.rule.alpha * step * e, self._through(C, B)),
        ]
        if self.problem.unwieldy:
            return [evaluated(matrix, matrix.shape) for matrix in found]
        return [mapped(_clean if self.rule.alpha != 0 else _short, matrix) for matrix in found]

    @cached_property
    def matrices(self) -> Sequence[Matrix]:
        return self.delays.joined(self._core)

    def steps(self) -> list[Step]:
        problem = self.problem
        names = (
            problem.named(self._core, "_0") if self.delays.present else problem.results(self._core)
        )
        steps = self.rule.warping_steps()
        if not problem.states:
            why = say("A gain stays as it is.")
            steps = [
                Step("result", "Keep the gain", why, tuple(problem.define(names[3], problem.D)))
            ]
        elif self.rule.alpha == 0:
            steps += self._explicit_steps(names)
        else:
            steps += self._implicit_steps(names)
        return steps + self.delays.steps(self.matrices)

    def _signals(self, shift: int) -> tuple[Named, Named]:
        problem = self.problem
        x, u = (
            problem.any_vector("x", problem.states),
            problem.any_vector("u", self.model.B.cols, shift),
        )
        return problem.sample("x", x), problem.sample("u", u, shift)

    def _result_step(self, names: Sequence[Named], formulas: Sequence[Basic]) -> Step:
        pairs = zip(names, formulas, strict=True)
        equations = tuple(e for name, formula in pairs for e in self.problem.define(name, formula))
        why = say("Compare with the standard form and multiply out.") + too_large_remark(names)
        return Step("result", "Read off the matrices", why, equations)

    def _explicit_steps(self, names: Sequence[Named]) -> list[Step]:
        p, (x, u) = self.problem, self._signals(0)
        later = p.sample("x", total([x, product(self._old, p.linear((p.A, x), (p.B, u)))]), 1)
        formulas = [total([p.I, product(self._old, p.A)]), product(self._old, p.B), p.C, p.D]
        equation = equal(later, later.value, p.linear((formulas[0], x), (formulas[1], u)))
        opening = Step(
            "integrate", "Integrate over one period", self.rule.explanation(), (equation,)
        )
        return [opening, self._result_step(names, formulas)]

    def _implicit_steps(self, names: Sequence[Named]) -> list[Step]:
        p, new, old, implicit = self.problem, self._new, self._old, self._implicit
        (x, u), (_, u_next) = self._signals(0), self._signals(1)
        M = p.name(mapped(_clean, self._through(None, None)), "M", "W")
        explicit = total([p.I, product(old, p.A)]) if old != 0 else S.One
        known = total([product(explicit, x), p.linear((product(old, p.B), u))])
        push, push_next = (p.linear((product(new, p.B), signal)) for signal in (u, u_next))
        x_next = p.sample("x", product(Power(implicit, -1), total([known, push_next])), 1)
        slopes = p.linear((p.A, x), (p.B, u)), p.linear((p.A, x_next), (p.B, u_next))
        area = total([x, product(old, slopes[0]), product(new, slopes[1])])
        gathered = total([product(implicit, x_next), minus(push_next)])
        w, w_next = (
            p.sample("w", total([product(implicit, x), minus(push)])),
            p.sample("w", gathered, 1),
        )
        formulas = [
            product(explicit, M),
            product(self.rule.shown, M, p.B),
            product(p.C, M),
            total([p.D, product(new, p.C, M, p.B)]),
        ]
        changed: list[Equation] = [
            equal(w, w.value),
            equal(x, product(M, total([w, push]))),
            equal(M, Power(implicit, -1)),
        ]
        solved = [equal(w_next, known, p.linear((formulas[0], w), (formulas[1], u)))]
        if self.model.C.rows:
            reading = p.linear((p.C, x), (p.D, u))
            solved.append(
                equal(p.sample("y", reading), reading, p.linear((formulas[2], w), (formulas[3], u)))
            )
        entries = mapped(
            _short, p.I.value - mapped(lambda e: self.rule.alpha * self.rule.step * e, self.model.A)
        )
        shown = p.shown_matrix(entries)
        inverted = p.define(M, Power(shown[0], -1) if shown and p.is_narrow(shown[0]) else None)
        reason = "A state equation may not hold the next input, so take" if p.has_input else "Take"
        return [
            Step(
                "integrate",
                "Integrate over one period",
                self.rule.explanation(),
                (equal(x_next, area),),
            ),
            Step("collect", "Collect the newer samples on the left", (), (equal(gathered, known),)),
            Step(
                "change-state",
                "Change the state",
                say("{} the whole left side as the new state {}.", reason, w_next),
                tuple(changed),
            ),
            Step(
                "substitute",
                "Write both equations in the new state"
                if solved[1:]
                else "Write the equation in the new state",
                say("Substitute for {}.", x),
                tuple(solved),
            ),
            *[
                Step(
                    "invert",
                    "Invert",
                    say("The inverse is the adjugate over the determinant."),
                    tuple(inverted),
                )
            ]
            * bool(inverted),
            self._result_step(names, formulas),
        ]

    def definition(self) -> Basic:
        alpha = self.rule.alpha
        point = (z - 1) / (self.rule.step * (alpha * z + 1 - alpha))
        return self.delays.around(Response(*self.model._matrices, point))

    def conditions(self) -> list[Relational]:
        entries = [e for matrix in self.model._matrices for e in matrix.values()]
        divisors = [1 / self._determinant] if size(self._determinant) <= _LONGEST_CONDITION else []
        known = [*self.rule.conditions(self), *self.delays.conditions]
        return nonzero_conditions([*entries, *divisors], known)

    def warnings(self) -> list[str]:
        return self.delays.lost


def _clean(entry: Expr) -> Expr:
    return tidy(entry) if size(entry) <= _LONGEST_TIDIED else entry


def _short(entry: Expr) -> Expr:
    """Keep 1 - aT as it is written, unless one fraction is shorter."""
    return min(entry, _clean(entry), key=size)
