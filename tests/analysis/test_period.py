import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal

import symdisc as sd

COURSE = "(s+1)/(s^2+s+1)"


def test_the_bandwidth_rule_gives_the_course_example():
    derivation = sd.choose_period(COURSE)
    assert derivation.result == 0.25033
    assert "1.8158" in derivation.text()
    assert "20 to 40" in " ".join(derivation.text().split())
    assert json.loads(derivation.json())["result"]["text"] == "0.25033"
    b, a = sd.c2d(COURSE, derivation.result).coefficients()
    assert_allclose([*b, *a], [0, 0.2479, -0.1927, 1, -1.723, 0.7785], rtol=3e-4)


@pytest.mark.parametrize(
    "system",
    [
        COURSE,
        "-2/(s+3)",
        "exp(-0.5s)/(s+1)^3",
        "(1-s)/((s+1)(s+4))",
        "(0.3s+1)/(s+1)",
        "1/(s^3+2s^2+3s+1)",
        "1/(s^2+sqrt(2)s+1)",
        "1/(s^2+2s+5)^2",
        "1/(s^2+1.998s+1)",
        "1e12/(s^2+1e5 s+1e12)",
        "1/((s+1)(s+2)(s+3)(s+4)(s+5)(s+6)(s+7)(s+8))",
    ],
)
def test_both_rules_verify(system):
    by_bandwidth, by_rise = (sd.choose_period(system, rule) for rule in ("bandwidth", "rise time"))
    assert by_bandwidth.verify()
    assert by_rise.verify()
    assert by_bandwidth.result == pytest.approx(1 / (2.2 * sd.bandwidth(system)), rel=1e-4)
    assert by_rise.result == pytest.approx(sd.rise_time(system) / 10, rel=1e-4)


def test_the_rise_time_rule_says_which_definition_it_used():
    slow = sd.choose_period("1/(s+1)", "rise_time", digits=8)
    assert slow.result == pytest.approx(math.log(9) / 10, abs=1e-8)
    assert "never reaches" in slow.text()
    assert "first reaches" in sd.choose_period(COURSE, "rise_time").text()


def test_a_crossing_too_late_to_matter_is_pointed_out():
    assert "10 % to 90 %" in sd.choose_period("1/(s^2+1.998s+1)", "rise_time").warnings[0]
    assert not sd.choose_period(COURSE, "rise_time").warnings


def test_a_wrong_step_is_caught():
    derivation = sd.choose_period(COURSE)
    step = derivation.steps[1]
    left, right = step.equations[0].sides
    wrong = replace(step, equations=(replace(step.equations[0], sides=(left, 2 * right)),))
    with pytest.raises(sd.VerificationError):
        replace(derivation, steps=(wrong,)).verify()


@pytest.mark.parametrize(
    ("system", "limit"),
    [
        ("a/(s+a)", "2/a"),
        ("K/(tau s+1)", "2*tau"),
        ("1/(s^2+s+4)", "1/4"),
        ("1/(s(s+10)(s^2+s+4))", "1/5"),
        ("1/(s^2+4s+1)", "2/(2+sqrt(3))"),
        ("1/(m s^2+b s+k)", "b/k"),
        ("1/((s+a)(s+4))", "Min(2/a, 1/2)"),
        ("(s+100)/((s+100)(s+1))", "2"),
        ("[1/(s+1), exp(-s)/(s+5)]", "2/5"),
        ("ss([0 1; -2 -3], [0; 1], [1 0], 0)", "1"),
        ("1/s^2", "oo"),
    ],
)
def test_the_euler_limit_is_exact(system, limit):
    derivation, expected = sd.euler_limit(system), sympy.S(limit)
    assert derivation.result == expected or derivation.result.equals(expected)
    assert derivation.verify()
    assert "Min(" not in derivation.latex() + derivation.json()


@given(st.lists(st.integers(1, 9), min_size=3, max_size=3))
def test_forward_euler_turns_unstable_at_the_limit(numbers):
    a, b, c = numbers
    denominator = [1, a + 1, b + c, c]
    derivation = sd.euler_limit(sd.tf([1], denominator))
    limit = complex(derivation.result).real
    assert np.abs(1 + np.roots(denominator) * limit).max() == pytest.approx(1, abs=1e-4)
    assert derivation.verify()


def test_the_exact_limit_puts_a_pole_exactly_on_the_circle():
    H = "1/(s^2+s+3)"
    assert sd.stability(sd.c2d(H, sd.euler_limit(H).result, "euler")) == "marginal"


@pytest.mark.parametrize("method", ["forward_euler", "backward_euler", "tustin", "zoh", "foh"])
def test_compare_agrees_with_scipy(method):
    table, T, system = sd.compare(COURSE, 0.25, [method]), 0.25, ([1, 1], [1, 1, 1])
    names = {"forward_euler": "euler", "backward_euler": "backward_diff", "tustin": "bilinear"}
    (b,), a, _ = signal.cont2discrete(system, T, names.get(method, method))
    omega = np.linspace(1e-6, math.pi / (2 * T), 20001)
    ratio = signal.freqz(b, a, omega * T)[1] / signal.freqs(*system, omega)[1]
    t = np.arange(0, table.duration, T)
    gaps = signal.lfilter(b, a, np.ones(len(t))) - signal.step(system, T=t)[1]
    row = table[method]
    assert row.gain_error == pytest.approx(np.abs(20 * np.log10(np.abs(ratio))).max(), rel=1e-3)
    assert row.phase_error == pytest.approx(np.abs(np.angle(ratio, deg=True)).max(), rel=1e-3)
    assert row.step_error == pytest.approx(np.abs(gaps).max(), abs=1e-9)
    assert (row.stability, row.dc_gain) == ("stable", pytest.approx(1))


def test_compare_lists_every_method_and_explains_a_refusal():
    table = sd.compare("(s^2+0.5s+9)/(s^2+5s+9)", 0.5, prewarp=3, alpha=0.7)
    assert len(table) == 9
    assert table["impulse"].model is None
    assert "feedthrough" in table.text()
    assert table["Tustin, prewarped at 3 rad/s"].gain_error < table["tustin"].gain_error
    assert "0.6(z^2 - 0.5185z + 0.8519)/(z^2 - 0.3111z + 0.1111)" in table.text()
    assert pickle.loads(pickle.dumps(table)).markdown() == table.markdown()


def test_compare_reports_unbounded_errors_as_such():
    assert sd.compare("1/(s+10)", 0.25)["euler"].step_error == math.inf
    notch = sd.compare("(s^2+4)/(s+2)^2", 0.25, ["tustin", "tustin prewarp=2", "matched"])
    assert [row.gain_error == math.inf for row in notch] == [True, False, False]
    derivative = sd.compare("s+1", 0.1)
    assert math.isnan(derivative["tustin"].step_error)
    assert "not causal" in derivative["euler"].note


def test_compare_takes_the_worst_channel():
    fast = sd.compare("5/(s+5)", 0.1)["tustin"]
    both = sd.compare("[1/(s+1), 5/(s+5)]", 0.1)
    assert both["tustin"].step_error == pytest.approx(fast.step_error)
    assert "Tustin, u2 to y1" in both.text()


@pytest.mark.parametrize(
    "methods",
    [
        "tustin prewarp=3",
        ["Bilinear(prewarp=3)"],
        ["tustin:prewarp=3"],
        ("tustin", {"prewarp": 3}),
        [{"method": "tustin", "prewarp": "3"}],
        {"tustin": {"prewarp": 3.0}},
    ],
)
def test_ways_to_write_a_method_with_options(methods):
    (row,) = sd.compare("1/(s+1)", 0.5, methods)
    assert row.label == "Tustin, prewarped at 3 rad/s"
    assert row.model == sd.c2d("1/(s+1)", 0.5, "tustin", prewarp=3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sd.choose_period("1/s"), "no bandwidth"),
        (lambda: sd.choose_period("(s+1)/(0.1s+1)", "rise_time"), "rise time is 0"),
        (lambda: sd.choose_period(COURSE, "nyquist"), "no rule"),
        (lambda: sd.choose_period("z/(z-0.5)"), "continuous"),
        (lambda: sd.euler_limit("1/(s^2+4)"), "undamped"),
        (lambda: sd.euler_limit("1/((s+1)(s-2))"), "pole at 2 is unstable"),
        (lambda: sd.euler_limit("1/(s^3+a s+1)"), r"subs\(a="),
        (lambda: sd.compare(COURSE), "T has no value"),
        (lambda: sd.compare("a/(s+a)", 0.1), "a has no value"),
        (lambda: sd.compare(COURSE, 0.1, ["zoh"], prewarp=1), "option of tustin"),
        (lambda: sd.compare(COURSE, 0.1, prewarp="w"), "w has no value"),
        (lambda: sd.compare(COURSE, 0.1, method="zoh"), "methods="),
        (lambda: sd.compare(COURSE, 0.1, []), "empty"),
        (lambda: sd.compare(COURSE, 0.1, [3]), "not a method"),
        (lambda: sd.compare(COURSE, 0.1, ["tustn"]), "Did you mean tustin"),
        (lambda: sd.compare(COURSE, 0.1, up_to=40), "past the Nyquist"),
        (lambda: sd.compare("s/(s+1)", 0.1, ["impulse"]), "feedthrough"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(sd.SymdiscError, match=words):
        call()
