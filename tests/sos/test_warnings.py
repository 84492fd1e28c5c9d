"""Inputs that may not mean what their author meant: floats, and the names of constants."""

import json
import warnings

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, Rational, expand

from exactcone import InputWarning, RoundedDataWarning, sos
from exactcone.cli import main

a, b = sympy.symbols("a b")
SQUARE = a**2 - 0.2 * a + 0.01
MOTZKIN = a**4 * b**2 + a**2 * b**4 - 3 * a**2 * b**2 + 1


@pytest.mark.parametrize(
    ("ask", "finding"),
    [
        (lambda: sos.nonnegative(SQUARE, [a >= 0]), "negative"),
        (lambda: sos.minimum(SQUARE), "negative"),
        (lambda: sos.minimum(a, [Eq(a + b, 0.3), a >= 0.1, b >= 0.2]), "empty"),
        (lambda: sos.minimum(a, [a >= 0.1 * b, 10 * a <= b, b >= 1]), "empty"),
        (lambda: sos.nonnegative(b, [Eq(a + b, 0.3), Eq(a, 0.1 + 0.2)]), "negative"),
        (lambda: sos.decompose(SQUARE), "no sum of squares"),
        (lambda: sos.decompose(sympy.Poly(SQUARE)), "no sum of squares"),
        (lambda: sos.decompose(a**2 + (0.1 + 0.2 - 0.3) * a**3 + 1), "no sum of squares"),
        (lambda: sos.lower_bound(SQUARE), "no sum of squares"),
        (lambda: sos.lower_bound(a**2 - 0.2 * a * b + 0.01 * b**2), "no bound"),
    ],
)
def test_a_no_within_the_rounding_warns(ask, finding):
    with pytest.warns(RoundedDataWarning, match=f"{finding}.*Rational") as caught:
        result = ask()
    assert [(str(w.message), w.filename) for w in caught] == [(result.warnings[0], __file__)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "ask",
    [
        lambda: sos.nonnegative(SQUARE - 1e-9, [a >= 0]),
        lambda: sos.nonnegative(SQUARE + 0.1, [a >= 0.1]),
        lambda: sos.nonnegative(a - 0.2, [a >= 0.1]),
        lambda: sos.nonnegative(a - Rational(1, 10**20), [a >= 0, b >= 0.1]),
        lambda: sos.minimum(a, [Eq(a + b, 0.3), a >= 0.1, b >= 0.2001]),
        lambda: sos.minimum(a + 0.1, [a >= 0.5 * b, 2 * a <= b - Rational(1, 10**20)]),
        lambda: sos.decompose(expand((a - 1) * (a - 0.1))),
        lambda: sos.decompose(MOTZKIN + 0.1),
        lambda: sos.decompose("a^2 - 0.2*a + 0.01 - 1e-20"),
        lambda: sos.lower_bound(SQUARE - 0.1),
        lambda: sos.lower_bound(a**2 - 0.1 * b**2),
        lambda: sos.decompose(sympy.Symbol("e") ** 2),
    ],
)
def test_other_answers_do_not(ask):
    assert ask().warnings == []


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.floats(0.01, 100))
def test_a_rounded_square_is_one_or_warns(root):
    with warnings.catch_warnings(action="ignore"):
        result = sos.decompose(expand((a - root) ** 2))
    assert bool(result.warnings) is not result.sos


@pytest.mark.parametrize("name", ["e", "E", "I", "Pi"])
def test_a_constant_taken_as_a_variable_is_named(name, capsys):
    remark, words = f"{name} is taken as a real variable", ["sos", "x - 2", "--given", f"x >= {name}"]
    assert main(words) == 0 and remark in capsys.readouterr().out
    assert main([*words, "--json"]) == 0 and remark in json.loads(capsys.readouterr().out)["warnings"][0]
    with pytest.warns(InputWarning, match=remark):
        sos.decompose(f"x^2 + {name}")
