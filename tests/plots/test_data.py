"""What each figure draws, against the mathematics."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

import symdisc as sd
from symdisc import plots

NOTCH = "(s^2+0.5s+9)/(s^2+5s+9)"
COURSE = "(s+1)/(s^2+s+1)"
MIMO = "[1/(s+1), exp(-0.4s)/(s+2); 0, 2/s]"
AXIS = "Imaginary axis of s"


def data(panel, label, index=0):
    line = [line for line in panel.lines if line.get_label().startswith(label)][index]
    return np.asarray(line.get_xdata()), np.asarray(line.get_ydata())


def points(panel, label, index=0):
    x, y = data(panel, label, index)
    return (x + 1j * y)[np.isfinite(x)]


def words(panel):
    return [text.get_text() for text in panel.texts]


def is_shaded(panel, z):
    return panel.collections[0].get_paths()[0].contains_point((z.real, z.imag))


@pytest.fixture(scope="module")
def maps():
    return plots.mapping(T=0.5).axes


def test_each_rule_takes_the_imaginary_axis_to_its_known_curve(maps):
    forward, backward, tustin, exact = (points(panel, AXIS) for panel in maps[1:5])
    assert_allclose(forward.real, 1)
    assert_allclose(np.abs(backward - 0.5), 0.5)
    assert np.abs(backward).min() < 1e-3
    for circle in (tustin, exact):
        assert_allclose(np.abs(circle), 1)
        assert np.ptp(np.angle(circle)) > 6.28


def test_the_image_of_the_left_half_plane_is_shaded(maps):
    probes = np.array([0.5 + 0.2j, -0.5 + 0.2j, -1.1 + 0.9j, 1.2 + 0.1j])
    shaded = [sum(is_shaded(panel, z) << i for i, z in enumerate(probes)) for panel in maps[1:5]]
    assert shaded == [0b0111, 0b0001, 0b0011, 0b0011]


@pytest.mark.parametrize(
    ("label", "measure", "value"),
    [
        ("σT = −1.5", np.real, -3),
        ("ωT = ±π/4", np.imag, np.pi / 2),
        ("ζ = 0.3", lambda s: -s.real / np.abs(s), 0.3),
        ("Nyquist strip", lambda s: np.abs(s.imag), 2 * np.pi),
    ],
)
def test_lines_are_carried_across_in_one_colour(maps, label, measure, value):
    inverses = [
        lambda s: s,
        lambda z: (z - 1) / 0.5,
        lambda z: (z - 1) / (0.5 * z),
        lambda z: 4 * (z - 1) / (z + 1),
        lambda z: np.log(z) / 0.5,
    ]
    colours = set()
    for panel, inverse in zip(maps, inverses, strict=False):
        z = points(panel, label)
        s = inverse(z[np.abs(z) > 1e-200])
        assert_allclose(measure(s[np.abs(s) > 1e-9]), value, rtol=1e-6)
        colours |= {line.get_color() for line in panel.lines if line.get_label().startswith(label)}
    assert len(colours) == 1


def test_poles_and_zeros_appear_on_both_sides_with_multiplicity():
    s, euler, tustin, exact = plots.mapping(
        "(s+1)/((s+5)(s+2)^2)", 0.5, ["euler", "tustin", "exact"]
    ).axes
    assert sorted(points(s, "Pole").real) == [-5, -2]
    assert words(s)[-2:] == ["2", "2 zeros at ∞"]
    assert_allclose(points(euler, "Pole outside"), [-1.5])
    assert_allclose(sorted(points(tustin, "Zero").real), [-1, 0.6])
    assert words(tustin) == ["2", "2"]
    assert_allclose(sorted(points(exact, "Pole").real), np.exp([-2.5, -1]))


def test_a_pole_barely_outside_far_outside_or_at_infinity_is_named():
    assert words(plots.mapping("1/(s^2+1)", 0.01, "tustin").axes[1]) == ["2"]
    assert "|z| = 1.00005" in words(plots.mapping("1/(s^2+1)", 0.01, "euler").axes[1])
    assert "1 pole at −99" in words(plots.mapping("1/(s+100)", 1, "euler").axes[1])
    assert "1 pole at ∞" in words(plots.mapping("1/(s-4)", 0.5, "tustin").axes[1])


def test_a_model_with_no_input_has_its_poles_mapped():
    _, z = plots.mapping(sd.ss("[0 1; -2 -3]"), 0.5, "zoh").axes
    assert_allclose(sorted(points(z, "Pole").real), np.exp([-1, -0.5]))


def test_an_internal_delay_is_plotted_once_it_is_discrete():
    loop = sd.ss("-1", "[1 -1]", "[1; 1]", 0, internal_delay=0.2)
    _, y = data(plots.step(sd.c2d(loop, 0.1, "tustin"), duration=9).axes[0], "Tustin")
    assert y[-1] == pytest.approx(0.5)


def test_a_rule_of_higher_degree_is_mapped_on_every_branch():
    z = points(
        plots.mapping(T=1, methods="substitution rule=(3z^2-4z+1)/(2T z^2)").axes[1], "σT = −0.5"
    )
    assert_allclose(((3 * z**2 - 4 * z + 1) / (2 * z**2)).real, -0.5, atol=1e-6)
    assert len(z) > 700


def test_warping_follows_the_tangent_and_meets_the_identity_at_the_prewarp_point():
    (panel,) = plots.warping(0.5, 3).axes
    analogue, digital = data(panel, "Tustin")
    assert_allclose(analogue, 4 * np.tan(digital / 4), atol=1e-12)
    analogue, digital = data(panel, "Tustin, prewarped")
    assert_allclose(analogue, 3 / np.tan(0.75) * np.tan(digital / 4), atol=1e-12)
    assert_allclose(np.ravel(data(panel, "Prewarp point")), [3, 3])
    assert_allclose(data(panel, "Nyquist")[1], 2 * np.pi)
    assert_allclose(data(plots.warping(0.5, unit="Hz").axes[0], "Nyquist")[1], 1)


def test_the_notch_slides_along_the_curve():
    digital, _, _, analogue = plots.warped_response(NOTCH, 0.5, 3).axes
    omega, gain = data(analogue, "Continuous")
    assert (omega[gain.argmin()], gain.min()) == pytest.approx((3, -20))
    for label, where in (("Tustin", 4 * np.arctan(0.75)), ("Tustin, prewarped", 3)):
        gain, omega = data(digital, label)
        assert (omega[gain.argmin()], gain.min()) == pytest.approx((where, -20))


def test_the_prewarped_curve_meets_the_continuous_response():
    w0 = np.sqrt(8)
    methods = [("tustin", {"prewarp": "sqrt(8)"}), "tustin", "backward_euler"]
    panels = plots.bode("(2s^2+5s+7)/(s^2+3s+8)", 0.5, methods, error=True).axes
    value = np.polyval([2, 5, 7], 1j * w0) / np.polyval([1, 3, 8], 1j * w0)
    expected = 20 * np.log10(abs(value)), np.angle(value, deg=True), 0, 0
    for panel, wanted in zip(panels, expected, strict=True):
        omega, y = data(panel, "Tustin, prewarped")
        assert y[np.abs(omega - w0).argmin()] == pytest.approx(wanted, abs=1e-9)
    assert abs(np.interp(w0, *data(panels[2], "Tustin", 1))) > 0.1


@pytest.mark.parametrize(("unit", "scale"), [("rad/s", 1), ("Hz", 2 * np.pi)])
def test_bode_agrees_with_scipy_and_ends_at_nyquist(unit, scale):
    gain, phase = plots.bode(COURSE, 0.25, ["zoh"], unit=unit).axes
    (b,), a, _ = signal.cont2discrete(([1, 1], [1, 1, 1]), 0.25)
    x, y = data(gain, "ZOH")
    expected = signal.freqz(b, a, x * scale * 0.25)[1]
    assert_allclose(y, 20 * np.log10(np.abs(expected)), atol=1e-9)
    assert_allclose(data(phase, "ZOH")[1], np.degrees(np.unwrap(np.angle(expected))), atol=1e-6)
    assert x[-1] * scale == pytest.approx(4 * np.pi) == data(gain, "Nyquist")[0][0] * scale
    assert unit in phase.get_xlabel()


def test_a_narrow_notch_is_found_at_its_full_depth():
    gain, _ = plots.bode("(s^2+1e-5 s+53)/(s^2+0.01s+53)", 0.1, ["tustin"]).axes
    for label in ("Continuous", "Tustin"):
        assert data(gain, label)[1].min() == pytest.approx(-60, abs=0.01)
    assert gain.get_ylim()[0] < -60


@pytest.mark.parametrize(
    "system", ["1/s^3", "-1/(s+1)", "1/((s-1)(s+3))", "exp(-2s)/(s+1)^4", "s/(s+1)^2"]
)
def test_phases_share_a_branch(system):
    phase = plots.bode(system, 0.05, ["tustin", "zoh", "matched"]).axes[1]
    omega, reference = data(phase, "Continuous")
    for label in ("Tustin", "ZOH", "Matched"):
        assert np.abs(data(phase, label)[1] - reference)[omega < 5].max() < 10


def test_discrete_models_are_drawn_beside_their_source_or_alone():
    def legend(figure):
        return [text.get_text() for text in figure.legends[0].texts]

    coarse, fine = sd.c2d(COURSE, 0.5), sd.c2d(COURSE, 0.1)
    assert legend(plots.step(coarse)) == ["Continuous", "ZOH"]
    assert legend(plots.step(COURSE, methods=[coarse, fine]))[1:] == [
        "ZOH, T = 0.5 s",
        "ZOH, T = 0.1 s",
    ]
    assert legend(plots.step(sd.c2d(COURSE), T=0.5)) == ["Continuous", "ZOH"]
    assert legend(plots.step("z/(z-0.5)", T=1)) == ["H(z)"]
    assert legend(plots.step("1/(s+5)", 0.5, "euler"))[1] == "Forward Euler (unstable)"
    assert legend(plots.step("1/(s-1)", 0.1, "zoh"))[1] == "ZOH"


def test_invariant_methods_put_their_samples_on_the_curve():
    H = "exp(-0.25s)/(s+1)"
    for draw, method, label, exact in (
        (plots.step, "zoh", "ZOH", lambda t: -np.expm1(-t)),
        (plots.impulse, "impulse", "Impulse", lambda t: np.exp(-t)),
    ):
        (panel,) = draw(H, 0.1, [method]).axes
        for t, y in (data(panel, "Continuous"), data(panel, label)):
            assert_allclose(y, np.where(t >= 0.25, exact(t - 0.25), 0), atol=1e-9)
        assert_allclose(np.diff(t), 0.1)


def test_a_runaway_response_does_not_flatten_the_rest():
    assert plots.step("100/(s+100)", 0.5, duration=200).axes[0].get_ylim()[1] < 6


def test_a_zero_at_or_near_nyquist_does_not_flatten_the_gain():
    assert plots.bode(COURSE, 0.25, ["tustin", "foh"]).axes[0].get_ylim()[0] > -45


def test_feedthrough_is_drawn_as_an_impulse():
    assert data(plots.impulse("(3s+1)/(s+1)").axes[0], "Impulse of area 3")[1][1] > 0


def test_several_channels_get_a_grid():
    panels = plots.step(MIMO, 0.2, ["zoh"]).axes
    assert panels[1].get_title() == "Input 2 to output 1"
    t, y = data(panels[1], "ZOH")
    assert_allclose(y, -np.expm1(-2 * np.maximum(t - 0.4, 0)) / 2, atol=1e-9)
    assert_allclose(data(panels[3], "ZOH")[1], 2 * t)
    panels = plots.bode(sd.ss("[-1 0; 0 -2]", "[1 0; 0 1]", "[1 0; 0 1]"), 0.2, ["zoh"]).axes
    assert len(panels) == 8
    omega, gain = data(panels[5], "Continuous")
    assert_allclose(gain, -10 * np.log10(4 + omega**2))


def test_the_areas_are_the_sums_of_the_three_rules():
    panels = plots.areas("t^2", 0.5, duration=2).axes
    samples = (np.arange(5) / 2) ** 2
    sums = samples[:-1].sum() / 2, samples[1:].sum() / 2, (samples[1:] + samples[:-1]).sum() / 4
    for panel, label, total in zip(panels, ("Forward", "Backward", "Tustin"), sums, strict=True):
        t, y = data(panel, label)
        assert (np.diff(t) * (y[1:] + y[:-1]) / 2).sum() == pytest.approx(total)
        assert f"area {total:g} (true 2.667)" in panel.get_title()


def test_the_holds_rebuild_a_ramp():
    zoh, triangle, causal = plots.holds(lambda t: 2 * t, 1, duration=3).axes
    assert_allclose(data(zoh, "ZOH")[1], [0, 0, 2, 2, 4, 4])
    assert_allclose(data(triangle, "FOH")[1], [0, 2, 2, 4, 4, 6])
    assert_allclose(data(causal, "FOH")[1], [0, 0, 2, 4, 4, 6])


@pytest.mark.parametrize("system", [COURSE, "exp(-0.3s)/(s(s+1))"])
def test_the_slope_of_the_error_is_the_order(system):
    (panel,) = plots.convergence(system).axes
    for label, order in (("Forward", 1), ("Backward", 1), ("Tustin", 2), ("ZOH", 1), ("FOH", 2)):
        T, error = data(panel, label)
        assert np.polyfit(np.log(T[3:]), np.log(error[3:]), 1)[0] == pytest.approx(order, abs=0.05)


def test_the_error_is_that_of_the_frequency_response():
    T, error = data(plots.convergence("1/(s+1)", 0.4, "tustin", frequency=2).axes[0], "Tustin")
    assert_allclose(error, np.abs(1 / (2j / T * np.tan(T) + 1) - 1 / (2j + 1)), rtol=1e-8)


def test_the_paths_of_the_poles():
    euler, exact = plots.pole_paths("1/(s^2+s+4)", 0.5, ["euler", "exact"]).axes
    poles = np.roots([1, 1, 4])[:, None] * np.linspace(0, 0.5, 161)
    assert_allclose(points(euler, "Forward"), (1 + poles).ravel(), atol=1e-8)
    assert_allclose(points(exact, "Exact"), np.exp(poles).ravel(), atol=1e-8)
    assert_allclose(points(euler, "Leaves"), 1 + poles[:, 80])
    assert words(euler) == ["unstable past T = 0.25 s"]
    assert not words(exact)
    assert words(plots.pole_paths("1/(s^2+1)", 1, "euler").axes[0]) == ["unstable for every T"]


def test_the_nyquist_line_cannot_be_taken_for_the_continuous_curve():
    from matplotlib.colors import to_rgb

    lines = plots.bode("1/(s+1)", 0.5, ["zoh"]).axes[0].lines
    lightness = {line.get_label().split()[0]: np.mean(to_rgb(line.get_color())) for line in lines}
    assert lightness["Nyquist"] - lightness["Continuous"] > 0.6
