"""The parts of a problem: what each asks for, and its verified working."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import symdisc
from symdisc.derivation.derivation import Derivation
from symdisc.errors import SymdiscError, SymdiscWarning
from symdisc.handouts import document as d
from symdisc.handouts.fields import Fields, naming, suggestion
from symdisc.handouts.instance import Instance
from symdisc.handouts.problem_set import Problem
from symdisc.methods.principles.registry import PRINCIPLES
from symdisc.methods.registry import METHODS, OPTIONS
from symdisc.notation.typeset import Printable

_OPTION_PHRASES: dict[Any, str] = {
    "prewarp": "prewarped at {} rad/s",
    "alpha": "with α = {}",
    "rule": "in which {} replaces s",
    "match_at": "with the gains equal at {} rad/s",
    "thiran_order": "with a Thiran all-pass of order at most {}",
    ("causal", True): "in its causal, extrapolating form",
    ("causal", False): "in its triangle form",
    ("scale", True): "scaled by the period",
    ("scale", False): "not scaled by the period",
    ("half_sample", True): "with half of the first sample",
    ("half_sample", False): "with the whole of the first sample",
    ("infinite_zeros", "all"): "with every zero at infinity sent to −1",
    ("infinite_zeros", "all_but_one"): "with one zero left at infinity",
}
# For each analysis: what it asks, the public function that works it, and fixed arguments.
_ANALYSES: dict[str, tuple[str, str, dict[str, str]]] = {
    "bandwidth_rule": (
        "Choose the period by the bandwidth rule.",
        "choose_period",
        {"rule": "bandwidth"},
    ),
    "rise_time_rule": (
        "Choose the period by the rise-time rule.",
        "choose_period",
        {"rule": "rise_time"},
    ),
    "euler_limit": ("Find the periods for which forward Euler is stable.", "euler_limit", {}),
    "comparison": ("Compare the methods.", "compare", {}),
    "z_transform": ("Find the z-transform of the sampled signal.", "z_transform", {}),
    "impulse_response": (
        "Find the impulse response in closed form.",
        "inverse_z_transform",
        {"input": "impulse"},
    ),
    "step_response": (
        "Find the step response in closed form.",
        "inverse_z_transform",
        {"input": "step"},
    ),
}
_AFTER_THE_METHODS = ("comparison", "impulse_response", "step_response")


@dataclass(frozen=True)
class Conversion:
    """The arguments that `derive` and `check` take for one method of a problem."""

    system: Any
    T: Any
    method: str
    options: dict[str, Any]


@dataclass(frozen=True)
class Part:
    """`label` is the task in a few words. `conversion` is set if the task is one method."""

    task: d.Inlines
    label: d.Inlines
    working: Printable
    conversion: Conversion | None = None
    is_principle: bool = False


def conversions(instance: Instance) -> list[Conversion]:
    """Return each method of a problem with its period and options."""
    model, found = instance.model, []
    with naming("key methods"):
        for method, given in instance.problem.methods:
            options = instance.options(given)
            found.append(Conversion(model, options.pop("T", instance.T), method, options))
    return found


def first_method_part(problem: Problem) -> int:
    """Return how many parts come before the methods."""
    return len(problem.principles) + sum(x not in _AFTER_THE_METHODS for x, _ in problem.analyses)


def parts_of(instance: Instance) -> list[Part]:
    """Work and verify every part: principles, the choice of period, methods, what follows."""
    problem, converted = instance.problem, conversions(instance)
    parts = []
    for name, options in problem.principles:
        with _working_on(f"key principles, {name}"):
            parts.append(_principle_part(instance, name, options))
    closing: list[Part] = []
    for name, options in problem.analyses:
        with _working_on(f"key analyses, {name}"):
            part = _analysis_part(instance, name, options, converted)
        (closing if name in _AFTER_THE_METHODS else parts).append(part)
    for conversion in converted:
        with _working_on(f"key methods, {conversion.method}"):
            parts.append(_method_part(instance, conversion))
    return parts + closing


@contextmanager
def _working_on(place: str) -> Iterator[None]:
    with naming(place), warnings.catch_warnings():
        warnings.simplefilter("ignore", SymdiscWarning)  # a derivation prints its own
        yield


def _verified(derivation: Derivation, instance: Instance) -> Derivation:
    derivation.verify()
    return replace(derivation, _detail="full" if instance.problem.detail == "full" else "brief")


def _principle_part(instance: Instance, name: str, given: Mapping[str, Any]) -> Part:
    principle = PRINCIPLES[name]
    wanted = Fields(given, [*principle.options, "steps"]).get("steps", list)
    options = instance.options({key: value for key, value in given.items() if key != "steps"})
    working = _verified(symdisc.principle(name, **options), instance)
    if wanted:
        rules = list(dict.fromkeys(step.rule for step in working.steps))
        for rule in wanted:
            if rule not in rules:
                raise SymdiscError(
                    f"It has no step {rule}. {suggestion(str(rule), rules, 'steps')}"
                )
        working = replace(working, steps=tuple(s for s in working.steps if s.rule in wanted))
    is_name = principle.title.split()[0].endswith("'s")
    topic = principle.title if is_name else principle.title[0].lower() + principle.title[1:]
    task = (f"From first principles: {topic}.",)
    return Part(task, (principle.title,), working, is_principle=True)


def _filled(phrase: str, value: d.Inline) -> d.Inlines:
    before, _, after = phrase.partition("{}")
    return before, value, after


def _method_part(instance: Instance, conversion: Conversion) -> Part:
    problem, model = instance.problem, conversion.system
    new_period = instance.quantity(problem.new_period)
    derivation = symdisc.derive(
        model,
        conversion.T,
        conversion.method,
        digits=problem.digits,
        form=problem.form,
        new_period=new_period,
        **conversion.options,
    )
    title = METHODS[conversion.method].title
    details: d.Inlines = ()
    for name, value in conversion.options.items():
        if OPTIONS[name].kind in ("flag", "choice"):
            details += (", " + _OPTION_PHRASES.get((name, value), f"with {name} = {value}"),)
        else:
            phrase = _OPTION_PHRASES.get(name, f"with {name} = {{}}")
            details += _filled(f", {phrase}", instance.shown(value))
    verb = "Discretise by" if model.T is None else "Recover the continuous system under"
    at = period_phrase(instance, conversion.T) if model.T is None else ()
    if new_period is not None:
        exact, shown = instance.period(new_period)
        verb, at = (
            "Resample by",
            (", to a period of ", shown, "" if exact.free_symbols else "\xa0s"),
        )
    short = title.removeprefix("the ").removeprefix("a ")
    label = (short[0].upper() + short[1:], *details, *(at if conversion.T != instance.T else ()))
    task = (f"{verb} {title}", *details, *at, ".")
    return Part(task, label, _verified(derivation, instance), conversion)


def period_phrase(instance: Instance, period: Any) -> d.Inlines:
    """Return ", with T = 0.5 s", or ", with period T" while it is a symbol."""
    exact, shown = instance.period(period)
    if exact.is_Symbol:
        return ", with period ", shown
    return ", with ", d.Math(f"T = {shown.latex}"), "" if exact.free_symbols else "\xa0s"


def _analysis_part(
    instance: Instance, name: str, given: Mapping[str, Any], converted: list[Conversion]
) -> Part:
    task, function_name, fixed = _ANALYSES[name]
    function: Callable[..., Any] = getattr(symdisc, function_name)
    takes = inspect.signature(function).parameters
    Fields(given, [key for key in ("T", "methods", "up_to", "digits") if key in takes])
    arguments, model = fixed | instance.options(given), instance.model
    if "T" in takes:
        arguments.setdefault("T", instance.T)
    if name.endswith("_response") and model.T is None and converted:
        first = converted[0]
        model = symdisc.c2d(model, first.T, first.method, **first.options)
        task = task.replace("response", f"response of the {'first ' * (len(converted) > 1)}result")
    if name == "comparison" and len(converted) > 1:
        arguments.setdefault("methods", compared(converted, instance))
    working = function(model, **arguments)
    at = period_phrase(instance, arguments["T"]) if "T" in arguments else ()
    if isinstance(working, Derivation):
        working = _verified(working, instance)
    return Part((task.rstrip("."), *at, "."), (task.rstrip("."),), working)


def compared(converted: list[Conversion], instance: Instance) -> list[Any]:
    """Return methods as plots take them. One with a period of its own goes as a model."""
    return [
        (c.method, c.options)
        if c.T == instance.T
        else symdisc.c2d(c.system, c.T, c.method, **c.options)
        for c in converted
    ]
