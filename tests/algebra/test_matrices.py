import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import symdisc as sd
from symdisc.algebra.matrices import Matrix, adjugate, characteristic, coupled_groups, inverse

x, a, b = sp.symbols("x a b")
entries = st.sampled_from([0, 0, 1, -2, sp.Rational(1, 3), a, 1 / b, sp.sqrt(2)])
matrices = st.integers(1, 3).flatmap(
    lambda n: st.lists(entries, min_size=n * n, max_size=n * n).map(lambda e: Matrix(n, n, e))
)


@settings(max_examples=20)
@given(matrices)
def test_the_adjugate_and_the_determinant_are_those_of_sympy(A):
    shifted, n = x * sp.eye(A.rows) - A, A.rows
    determinant = sum(c * x ** (n - k) for k, c in enumerate(characteristic(A)))
    series = sum((N * x ** (n - 1 - k) for k, N in enumerate(adjugate(A))), sp.zeros(n))
    assert sp.expand(determinant - shifted.det(method="berkowitz")) == 0
    assert (series - shifted.adjugate()).expand() == sp.zeros(n)


def test_inverse():
    assert inverse(Matrix([[a, 1], [0, 2]])) == Matrix([[1 / a, -1 / (2 * a)], [0, sp.S.Half]])
    assert inverse(Matrix([[sp.sqrt(2), 1], [2, sp.sqrt(2)]])) is None


def test_a_rotation_has_determinant_one():
    rotation = Matrix([[sp.cos(a), sp.sin(a)], [-sp.sin(a), sp.cos(a)]])
    assert characteristic(rotation) == (1, -2 * sp.cos(a), 1)


def test_states_that_only_feed_forward_are_separate_groups():
    A = Matrix([[1, 2, 5], [3, 4, 6], [0, 0, 7]])
    assert coupled_groups(A) == [A[:2, :2], Matrix([7])]


def test_too_many_symbolic_terms_are_refused():
    A = Matrix(12, 12, lambda i, j: sp.Symbol(f"a{i}") if i == j else int(j == i + 1))
    with pytest.raises(sd.LimitError, match="numerical values"):
        characteristic(A)
