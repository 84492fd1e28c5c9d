"""Polynomials on regions. SymPy multiplies the identities out again, and enumeration checks the minima."""

import json
from itertools import product

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import exactcone
from exactcone import checker, sos
from exactcone.budget import UNLIMITED
from exactcone.cli import main
from exactcone.sos.positivity.coordinates import convenient
from exactcone.sos.positivity.parsing import to_region
from tests.sos.helpers import CAMEL, MOTZKIN, ORTHANT, QUARTIC_REGION, ROBINSON, SCHUR

x, y, z = sympy.symbols("x y z")
quick = settings(max_examples=5, derandomize=True, deadline=None)


def assert_identity(result):
    def poly(expression):
        return sympy.Poly(expression, *result.variables)

    def total(triples):
        assert all(weight > 0 for weight, _, _ in triples)
        return sum((poly(q) ** 2 * poly(weight * g) for weight, q, g in triples), poly(0))

    u = poly((result.bound or 0) - result.polynomial)
    multiples = sum((poly(q * h) for q, h in result.multiples), poly(0))
    assert (u**result.power + u * total(result.denominator) + total(result.squares) + multiples).is_zero


@pytest.mark.parametrize(
    ("polynomial", "conditions", "power"),
    [
        ("x*y", ["x >= 0", "y >= 0"], 1),
        (MOTZKIN, [], 1),
        (ROBINSON, [], 3),
        (SCHUR, ORTHANT, 3),
        ("1 - x^2", ["(1 - x^2)^3 >= 0"], 3),
        ("x", ["x^2 <= 0"], 2),
        ("x*y + 2", ["x^2 + y^2 = 3"], 1),
        ("-1", ["x - y^2 + 3 >= 0", "y + x^2 + 2 = 0"], 0),
        ("x^2", ["x^2 = x", "y^2 = y", "2*x + 2*y = 1"], 0),
    ],
)
def test_nonnegative(polynomial, conditions, power):
    result = sos.nonnegative(polynomial, conditions)
    assert (result.nonnegative, result.power, bool(result.empty)) == (True, power, power == 0)
    assert_identity(result)


@pytest.mark.parametrize(
    ("polynomial", "conditions"),
    [
        (x + y + sympy.Rational("1.41421356237309"), [x**2 + y**2 <= 1]),
        (x * y + 1, [sympy.Eq(x**2 + y**2, 3)]),
        (10**6 - x * y, [x >= 0, y >= 0]),
        (x**3 - 2 * x * y * z, [x >= y, y >= 0, z >= 0]),
    ],
)
def test_a_point_refutes(polynomial, conditions):
    result = sos.nonnegative(polynomial, conditions)
    assert result.nonnegative is False and polynomial.subs(result.point) < 0
    assert all(sympy.simplify(g.subs(result.point)) for g in conditions)


@pytest.mark.parametrize(
    ("polynomial", "conditions", "value", "degree"),
    [
        ("-x - y", QUARTIC_REGION, -5.50801327159527, 4),
        (CAMEL, ["-3 <= x <= 3", "-2 <= y <= 2"], -1.0316284534898774, 7),
        ("x + sqrt(2)*y", ["x^2 + y^2 <= 1"], -(3**0.5), 2),
        ("(x^2 + y^2 - 3)^2", ["x >= 0"], 0, 1),
        ("x*y - 2000*x - 1000*y + 2000000", ["(x - 1000)^2 + (y - 2000)^2 <= 1"], -0.5, 1),
        ("x*y/10^40", ["x^2 + y^2 <= 10^40"], -0.5, 1),
        ("x^2*y^2*(x^2 + y^2 - 1)", [], -1 / 27, 1),
        ("x^4/10^40 - x^2/10^20", ["x^2 <= 10^30"], -0.25, 1),
        ("x", ["1 <= x <= 10^30"], 1, 1),
        (MOTZKIN.replace("x", "(x - 1000)").replace("y", "(y + 1/3)"), [], 0, 1),
    ],
)
def test_the_minimum_is_named(polynomial, conditions, value, degree):
    result = sos.minimum(polynomial, conditions)
    proved = checker.check(result.certificate, confined=False)
    assert (proved["status"], len(proved["minpoly"]) - 1) == ("optimal", degree)
    point = {name: a.evalf(60) for name, a in result.point.items()}
    assert [float(result.lower), float(result.polynomial.subs(point))] == pytest.approx(
        [value] * 2, abs=1e-13
    )


def test_a_translated_form_is_moved_back():
    form = "(x - 1)^2*(y - 2)^2*((x - 1)^2 + (y - 2)^2 - 3*(z - 3)^2) + (z - 3)^6"
    assert convenient(to_region(form, ())[0], UNLIMITED).centre == (1, 2, 3)
    assert sos.nonnegative(form).nonnegative is True


def test_a_minimum_of_high_degree_is_bracketed():
    result = sos.minimum(
        "x^4 + 2*x*y^3 - 3*y*z^2 + x*z + z^3 - y + x^2*y*z", "x^2 + y^2 + z^2 = 1", digits=12
    )
    assert result.status == "bracketed" and 0 < result.upper - result.lower < 3e-12


@quick
@given(st.lists(st.integers(-5, 5), min_size=7, max_size=7))
def test_binary_minima_agree_with_enumeration(coefficients):
    p = sum(a * m for a, m in zip(coefficients, (x, y, z, x * y, y * z, x * z, x * y * z)))
    result = sos.minimum(p, [sympy.Eq(v**2, v) for v in (x, y, z)])
    least = min(p.subs(dict(zip((x, y, z), corner))) for corner in product((0, 1), repeat=3))
    assert (result.status, result.bound) == ("optimal", least)
    assert_identity(result)


@quick
@given(st.lists(st.integers(-5, 5), min_size=5, max_size=5))
def test_minima_on_an_interval_agree_with_calculus(coefficients):
    p = sympy.Poly([1, *coefficients], x)
    places = [-1, 2, *(r for r in p.diff().real_roots() if -1 < r < 2)]
    result = sos.minimum(p, "-1 <= x <= 2")
    assert result.status == "optimal"
    assert abs(result.lower - min(p.as_expr().subs(x, r).evalf(40) for r in places)) < 1e-28


def test_the_order_holds_the_degree():
    result = sos.minimum("x*y + y*z + z*x", ["x^2 = 1", "y^2 = 1", "z^2 = 1"], order=1)
    assert (result.status, 2 * result.lower, result.upper) == (
        "undecided",
        -3,
        -1,
    ) and "order" in result.reason
    assert max(sympy.total_degree(q**2 * g) for _, q, g in result.squares) == 2
    assert sos.nonnegative(MOTZKIN, order=3).nonnegative is None


@pytest.mark.parametrize(
    ("conditions", "lower", "reason"),
    [(["x <= 0"], None, "no lower bound"), (["x*y >= 1", "x >= 0"], 0, "infinity")],
)
def test_without_a_minimum_the_search_ends(conditions, lower, reason):
    result = sos.minimum("x", conditions, time_limit=None)
    assert (result.status, result.lower) == ("undecided", lower) and reason in result.reason


def test_assumptions_of_symbols_are_conditions():
    t = sympy.Symbol("t", nonnegative=True)
    result = sos.minimum(t**3 + t, [t >= 0])
    assert (result.bound, result.point) == (0, {t: 0}) and (t, ">=") in result.conditions


@pytest.mark.parametrize(
    ("condition", "cause"),
    [
        ("x > 0", "strict"),
        (x < 1, "strict"),
        (sympy.Symbol("t", positive=True) <= 1, "declared positive"),
        ("x != 0", "no closed region"),
        (sympy.Ne(x, 0), "not a constraint"),
        (x == 1, "Eq"),
        ("x", "no relation"),
        ("x => 1", "not a relation"),
        ("x >= 0, y >= 0", "on its own"),
        ("0 <= x >= 1", "one way"),
        ("2x <= 1", "'2x <= 1'.*operator"),
        ("xy <= 1", "ambiguous"),
        (1 / x <= 1, "not a polynomial"),
        (sympy.Symbol("x", real=True) >= 1, "two different symbols"),
    ],
)
def test_bad_conditions(condition, cause):
    with pytest.raises(exactcone.InputError, match=cause):
        sos.nonnegative(x + y, [condition])


@pytest.mark.parametrize("order", [-1, 1, 2.0, True])
def test_bad_orders(order):
    with pytest.raises(exactcone.InputError, match="order"):
        sos.nonnegative("x^3", "x >= 0", order=order)


def run(capsys, *words):
    return main([*words, "--json"]), json.loads(capsys.readouterr().out)


def test_command(capsys, tmp_path):
    saved, disc = str(tmp_path / "c.json"), ("--given", "-x^2-y^2>=-2")
    code, record = run(capsys, "sos", "x+y", *disc, "--bound", "--certificate", saved)
    assert (code, record["bound"], record["point"]) == (0, "-2", {"x": "-1", "y": "-1"})
    assert record.keys() >= run(capsys, "sos", "x^2", "--bound")[1].keys()
    assert run(capsys, "verify", saved)[1]["minpoly"] == ["2", "1"]
    assert main(["verify", saved]) == 0 and "Given:      -x^2 - y^2 + 2 >= 0" in capsys.readouterr().out
    assert run(capsys, "sos", "x", *disc, "--given", "x>=2", "--bound")[1]["status"] == "empty"
    assert run(capsys, "sos", "x^3", "--given", "x>=1", "--time-limit", "0")[0] == 3
    assert run(capsys, "sos", "x", "--given", "x>0")[0] == 2


def test_motzkin_is_nonnegative_and_no_sum_of_squares(capsys):
    record = run(capsys, "sos", MOTZKIN)[1]
    assert (record["kind"], record["sos"], record["nonnegative"]) == ("sos", False, True)
    record = run(capsys, "sos", MOTZKIN, "--nonnegative")[1]
    assert (record["kind"], record["sos"], record["nonnegative"]) == ("positivity", None, True)
