import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp
from scipy import linalg, optimize, signal

from symdisc.checking.numerics.fitting import Unknown, fit
from symdisc.checking.numerics.fraction import Fraction
from symdisc.checking.numerics.matrices import matrix_exponential
from symdisc.checking.numerics.signals import sampled_transform


@pytest.fixture(autouse=True)
def precision():
    with mp.workprec(300):
        yield


@given(st.integers(0, 10_000))
def test_fit_agrees_with_linear_programming(seed):
    draw = np.random.default_rng(seed)
    matrix = draw.normal(size=(3, 5))
    wanted = matrix @ draw.uniform(-1.8, 1.8, 5)

    def feasible(bound):
        return optimize.linprog(
            np.zeros(5), A_eq=matrix, b_eq=wanted, bounds=(-bound, bound)
        ).success

    def differences(values):
        rows = zip(matrix.tolist(), wanted.tolist(), strict=True)
        return [(mp.fdot(row, values.values()) - x, mp.mpf(1e-30)) for row, x in rows]

    found = fit(differences, [Unknown(i, mp.zero, mp.one) for i in range(5)]) is not None
    assert feasible(0.99) <= found <= feasible(1.01)


@pytest.mark.parametrize("below", [[1, 3, 2], [1, 2, 1, 0], [1, 0.5, 4, 0, 0]])
def test_sampled_transform_agrees_with_scipy(below):
    top, bottom = sampled_transform(Fraction.of([1, 5], below), mp.mpf(0.25)).monic()
    b, a, _ = signal.cont2discrete(([1, 5], below), 0.25, "impulse")
    assert np.allclose([float(x) for x in bottom], a)
    assert np.allclose([float(x) / 4 for x in top], b[0][-len(top) :])


def test_matrix_exponential_agrees_with_scipy():
    matrix = [[0, 7, 1], [-2, -3, 0], [4, 0, -20]]
    found = np.array(matrix_exponential(mp.matrix(matrix)).tolist(), dtype=float)
    assert np.allclose(found, linalg.expm(matrix), rtol=1e-12)
