import pickle

import pytest
import sympy as sp

import symdisc as sd

H = sd.tf("[1/(s+a) 2/s; exp(-0.3s)/(s+2) 0]")


def test_entries():
    assert (H.shape, H.T) == ((2, 2), None)
    assert H[1, 0] == sd.tf("1/(s+2)", delay=0.3)
    assert H.delay == sp.Matrix([[0, 0], [sp.Rational(3, 10), 0]])
    assert H.subs(a=4).dc_gain() == sp.Matrix([[sp.Rational(1, 4), sp.oo], [sp.S.Half, 0]])


def test_a_matrix_with_no_s_may_have_been_meant_as_a():
    with pytest.warns(sd.SymdiscWarning, match="constant gains"):
        sd.tf("[0 1; -2 -3]")


def test_lists_and_sympy_matrices():
    expected = sd.tf("[1/s, 2]")
    assert sd.tf([["1/s", 2]]) == sd.tf(sp.Matrix([[1 / sd.s, 2]])) == expected
    assert sp.Rational(1, 10) == sd.tf([[sd.tf("1/z", T=0.1), 2]])[0, 1].T


@pytest.mark.parametrize("model", [H, sd.c2d(H, 0.1), sd.c2d("[1/(s+a); 2/s]", "h")])
def test_a_matrix_reads_back_and_pickles(model):
    assert sd.tf(str(model)) == model == pickle.loads(pickle.dumps(model))
    assert "H_{21}" in model._repr_markdown_()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([["1/s", "1/z"]], "all be in s, or all in z"),
        ([[sd.tf("1/z", T=1), sd.tf("1/z", T=2)]], "one period"),
        ([["1/s", 1], [1]], "rows of one length"),
        ([[1, 1], [1, 2]], "Give both"),
        ([["[1/s, 2]", 1]], "one transfer function"),
        ("[1/s, 1/z]", "s|z"),
    ],
)
def test_bad_input(given, message):
    with pytest.raises(sd.SymdiscError, match=message):
        sd.tf(given)
