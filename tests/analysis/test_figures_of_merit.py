import math

import control
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal

import symdisc as sd

DROP = 10 ** (-3 / 20)


@pytest.mark.parametrize(
    ("system", "verdict"),
    [
        ("1/(s+1)", "stable"),
        ("5", "stable"),
        ("1/(s(s+1))", "marginal"),
        ("1/((s^2+1)(s^2+2))", "marginal"),
        ("1/(s^4+3s^2+1)", "marginal"),
        ("1/s^2", "unstable"),
        ("1/(s^4+2s^2+1)", "unstable"),
        ("1/(s^2-1e-60 s+1)", "unstable"),
        ("(s-1)/(s^2+s-2)", "stable"),
        ("z/(z-0.5)", "stable"),
        ("1/(z^2-z+1)", "marginal"),
        ("[1/s, 1/s]", "marginal"),
    ],
)
def test_stability(system, verdict):
    assert sd.stability(system) == verdict


def test_stability_at_a_short_period_and_on_the_circle():
    assert sd.stability(sd.c2d(sd.zpk([], range(-10, 0)), 0.001, "matched")) == "stable"
    verdicts = [
        sd.stability(sd.c2d("1/(s^2+2)", 1e-9, m)) for m in ("euler", "tustin", "backward", "zoh")
    ]
    assert verdicts == ["unstable", "marginal", "stable", "marginal"]


def test_state_space_is_judged_by_its_matrix():
    assert sd.stability(sd.ss("[1 0; 0 -1]", "[0; 1]", "[0 1]")) == "unstable"
    assert sd.stability(sd.ss("[0 0; 0 0]")) == "marginal"
    assert sd.stability(sd.ss("[0 1; 0 0]")) == "unstable"


@pytest.mark.parametrize("method", [None, "zoh", "tustin", "euler"])
def test_damping_agrees_with_python_control(method):
    H = sd.tf("1/((s+3)(s-1)(s^2+s+4))")
    model = sd.c2d(H, 0.1, method) if method else H
    peer = control.tf(*model.coefficients(), 0.1 if method else 0)
    frequency, damping, _ = control.damp(peer, doprint=False)
    found = [(row.frequency, row.damping) for row in sd.damp(model)]
    assert_allclose(found, sorted(zip(frequency, damping, strict=True)), rtol=1e-8)


def test_damping_survives_a_short_period_a_delay_and_an_integrator():
    still, upper, _, delay = sd.damp(sd.c2d("exp(-1e-9 s)/(s(s^2+2s+4))", 1e-9))
    assert (upper.damping, upper.frequency, upper.time_constant) == pytest.approx(
        (0.5, 2, 1), rel=1e-13
    )
    assert math.isnan(still.damping)
    assert delay.frequency == math.inf
    assert "(2 times)" in sd.damp("1/(s+1)^2").text()


def test_bandwidth_of_the_course_example():
    assert sd.bandwidth("(s+1)/(s^2+s+1)") == pytest.approx(1.8158, abs=5e-5)
    assert sd.bandwidth("-4exp(-s)/(s+2)") == pytest.approx(2 * math.sqrt(10**0.3 - 1))


@settings(max_examples=12)
@given(st.integers(1, 9), st.integers(1, 30), st.sampled_from([None, "zoh", "tustin", "backward"]))
def test_bandwidth_is_the_first_crossing(zero, damping, method):
    H = sd.tf(f"(s+{zero})/((s+2)(s^2+{damping / 10}s+3))")
    model = sd.c2d(H, 0.05, method) if method else H
    omega = np.linspace(0, sd.bandwidth(model), 200)
    b, a = model.coefficients()
    point = np.exp(0.05j * omega) if method else 1j * omega
    gain = np.abs(np.polyval(b, point) / np.polyval(a, point))
    assert gain[-1] == pytest.approx(DROP * gain[0], rel=1e-7)
    assert gain.argmin() == len(gain) - 1


def test_bandwidth_stops_at_a_very_narrow_notch():
    assert sd.bandwidth("(s^2+9)/((s^2+1e-7 s+9)(0.001s+1))") == pytest.approx(3, abs=1e-6)


@pytest.mark.parametrize("zeta", [0.01, 0.5, 0.9, 0.999, 0.999999])
def test_rise_time_of_a_second_order_system(zeta):
    expected = (math.pi - math.acos(zeta)) / (2 * math.sqrt(1 - zeta**2))
    assert sd.rise_time(f"-3exp(-s)/(s^2+4*{zeta}s+4)") == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("zeros", "poles", "reaches"),
    [
        ([], [-1, -1], False),
        ([], [-1] * 9, False),
        ([2], [-1, -3], False),
        ([-0.5], [-1, -3], True),
        ([], [-1, -1 + 1j, -1 - 1j], False),
        ([], [-1, -1 + 0.5j, -1 - 0.5j], False),
        ([], [-0.2, -0.5 + 9j, -0.5 - 9j], False),
        ([], [-0.8, -0.3 + 2j, -0.3 - 2j], True),
        ([-1.2], [-1, -0.5 + 9j, -0.5 - 9j], True),
    ],
)
def test_rise_time_agrees_with_a_fine_simulation(zeros, poles, reaches):
    t, y = signal.step((zeros, poles, 1), T=np.arange(0, 16, 0.002))
    y = y / (np.prod(-np.array(zeros)) / np.prod(-np.array(poles))).real
    first = {level: t[np.argmax(y >= level)] for level in (0.1, 0.9, 1)}
    H = sd.zpk(zeros, poles)
    assert sd.rise_time(H, (0.1, 0.9)) == pytest.approx(first[0.9] - first[0.1], abs=0.003)
    assert sd.rise_time(H) == pytest.approx(
        first[1] if reaches else first[0.9] - first[0.1], abs=0.003
    )


def test_a_peak_that_barely_reaches_a_level_counts():
    H = "(3s+1)/((5s+1)(s^2+0.6s+1))"
    t, y = sd.step_response(H, np.linspace(0, 6, 60001))
    peak = np.flatnonzero(np.diff(y) < 0)[0]
    assert sd.rise_time(H, (0, y[peak] - 1e-8)) == pytest.approx(t[peak], abs=0.01)


def test_rise_time_of_discrete_systems():
    assert sd.rise_time(sd.c2d("1/(s+1)", 1e-6)) == pytest.approx(math.log(9), rel=1e-9)
    assert sd.rise_time(sd.c2d("exp(-s)/(s^2+s+1)", 0.01)) == pytest.approx(2.4184, abs=1e-4)
    assert sd.rise_time(sd.tf("(z+1)/(2z^2)", T=0.5)) == pytest.approx(1.0)
    assert sd.rise_time("(s+1)/(0.1s+1)") == 0


@pytest.mark.parametrize(
    ("measure", "system", "words"),
    [
        (sd.bandwidth, "1/(s(s+1))", "no bandwidth: it integrates"),
        (sd.bandwidth, "s/(s+1)", "DC gain is 0"),
        (sd.bandwidth, "(s+1)/(0.1s+1)", "never falls"),
        (sd.bandwidth, "(1-s)/(1+s)", "never falls"),
        (sd.bandwidth, "2", "never falls"),
        (sd.bandwidth, "tf([1 0], [1 -0.01], 1)", "before the Nyquist"),
        (sd.bandwidth, "a/(s+a)", "a has no value"),
        (sd.bandwidth, "[1/(s+1), 1/(s+2)]", "one input and one output"),
        (sd.rise_time, "1/(s-1)", "never settles"),
        (sd.rise_time, "s/(s+1)", "ends at 0"),
        (lambda H: sd.rise_time(H, (0, 1)), "1/(s+1)", "never reaches"),
        (lambda H: sd.rise_time(H, (10, 90)), "1/(s+1)", "within 0 to 1"),
    ],
)
def test_refusals(measure, system, words):
    with pytest.raises(sd.SymdiscError, match=words):
        measure(system)
