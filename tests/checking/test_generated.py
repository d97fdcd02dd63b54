"""A quick sample of the generated cases; tests/benchmarks/checking_cases.py runs them all."""

import pytest

import symdisc as sd
from tests.checking import generated


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 5, 8, 11, 15, 16])
def test_right_work_is_accepted_and_a_fault_is_found_at_its_line(seed):
    failures = []
    counts = generated.run([seed], faults=2, report=failures.append)
    assert not failures
    assert counts["faults"] == 2


@pytest.mark.parametrize(
    ("method", "render"), [("zoh", "latex"), ("tustin", "text"), ("matched", "text")]
)
def test_our_state_space_working_is_accepted(method, render):
    model = sd.ss("[0 1; -2 -3]", "[0; 1]", "[1 0]", 0)
    work = getattr(sd.derive(model, 0.5, method), render)()
    assert sd.check(model, work, 0.5, method).verdict == "correct"
    assert sd.check(model, sd.c2d(model, 0.5, method), 0.5, method).verdict == "correct"
