"""Sums of squares, and equations between polynomials, as constraints."""

import numpy
import pytest
import sympy
from sympy import Eq, Rational, Symbol, sqrt, symbols

from exactcone import InputError
from exactcone.models import equal_polynomials, maximise, minimise, polynomial, sum_of_squares

x, y, t = symbols("x y t")


def is_written_as_squares(s):
    terms = (term.as_independent(x, y, as_Add=False) for term in sympy.Add.make_args(s))
    return all(
        w > 0 and all(e % 2 == 0 or b == 1 for b, e in rest.as_powers_dict().items()) for w, rest in terms
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_minimum_on_an_interval_is_reached_at_the_least_order(seed):
    coefficients = numpy.random.default_rng(seed).integers(1, 6, 4 + seed % 2) * (-1) ** (seed // 2)
    coefficients[1::2] *= -1
    p = sympy.Poly(coefficients.tolist(), x).as_expr()
    above = sum_of_squares(p - t, x, given=[x >= -1, x <= 2])
    result = maximise(t, above).solve()
    assert float(result.lower) == pytest.approx(
        numpy.polyval(coefficients, numpy.linspace(-1, 2, 30001)).min()
    )
    pairs = result.identity(above)
    assert abs(sum(s * g for s, g in pairs) - result[p - t]).subs(x, 3).evalf(60, chop=True) == 0
    assert all(is_written_as_squares(s) for s, _ in pairs)


def test_the_multiplier_holds_the_moments_of_the_minimiser():
    above = sum_of_squares(x + y - t, [x, y], given=Eq(x**2 + y**2, 1))
    result = maximise(t, above).solve()
    assert result.value == -sqrt(2)
    assert [result.duals[0][m] for m in (1, x, x * y)] == [1, -sqrt(2) / 2, Rational(1, 2)]
    assert sympy.expand(sum(s * g for s, g in result.identity(above))) == x + y + sqrt(2)
    assert list(result.values) == [t]


def test_a_higher_order_proves_more():
    def bound(order):
        return maximise(
            t,
            sum_of_squares(
                x * y - t, [x, y], given=[x >= 0, y >= 0, x + y <= 1, x**2 + y**2 <= 1], order=order
            ),
        ).solve()

    assert bound(1).upper < -0.1 < -0.01 < bound(3).lower


def test_motzkins_polynomial_needs_a_multiplier():
    motzkin, s = x**4 * y**2 + x**2 * y**4 - 3 * x**2 * y**2 + 1, polynomial("s", [x, y], 2)
    assert maximise(t, sum_of_squares(motzkin - t, [x, y])).solve().status == "infeasible"
    constraints = [sum_of_squares(s * motzkin, [x, y]), sum_of_squares(s - 1, [x, y])]
    assert minimise(0, constraints).solve()[s].subs({x: 5, y: -7}) >= 1


def test_equal_polynomials_divide_exactly():
    q = polynomial("q", x, 2)
    result = minimise(0, equal_polynomials(x**3 - 2, q * (x - sqrt(2)) + t, x)).solve()
    assert (result[q], result[t]) == (x**2 + sqrt(2) * x + 2, 2 * sqrt(2) - 2)


def test_degenerate_polynomials_and_conditions():
    assert minimise(t, [sum_of_squares(0, x), sum_of_squares(t, x)]).solve().value == 0
    assert maximise(t, sum_of_squares(t * x + x**2, x)).solve().value == 0
    assert maximise(t, sum_of_squares(x - t, x, given=[x >= 1, x <= 0])).solve().status == "unbounded"
    declared = Symbol("u", nonnegative=True)
    assert maximise(t, sum_of_squares(declared + 1 - t, declared, given=declared >= 0)).solve().value == 1


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: sum_of_squares(t**2 * x, x), "constraint 0: the term t\\*\\*2 is not linear"),
        (lambda: sum_of_squares(sympy.sin(x) + t, x), "no monomial in x"),
        (lambda: sum_of_squares(t / x, x), "no monomial in x"),
        (lambda: sum_of_squares(x**t, x), "no monomial in x"),
        (lambda: sum_of_squares(x - t, x, given=[x >= t]), "condition 0: t is not one of the variables"),
        (lambda: sum_of_squares(x - t, x, given=[x > 0]), "strict"),
        (lambda: sum_of_squares(x**4 - t, x, given=[x >= 0], order=1), "less than half the degree"),
        (lambda: sum_of_squares(x - t, [x, y], given=[x >= 0], order=99), "more than 400 monomials"),
        (lambda: sum_of_squares(x, "x"), "SymPy symbols"),
        (lambda: [sum_of_squares(x**2 - t, x), x >= 0], "x is both a variable"),
        (lambda: polynomial("p", x, -1), "degrees must be"),
    ],
)
def test_bad_polynomial_constraints(make, cause):
    with pytest.raises(InputError, match=cause):
        maximise(t, make())
