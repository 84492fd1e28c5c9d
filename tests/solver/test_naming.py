"""What the default effort names, and what it says of a value that it cannot prove."""

import json
from itertools import combinations_with_replacement, permutations

import pytest
import sympy

import exactcone
from exactcone.cli import main
from exactcone.cones import PSD, Free, Nonneg, Product
from exactcone.fields.symbolic import to_scalar
from exactcone.linalg import add, subtract, unit, zeros
from exactcone.problem import ConeLP, Side, Statement
from exactcone.solver import naming
from tests.solver.helpers import EXAMPLES


def test_the_lovasz_number_of_a_long_cycle_is_named_by_default():
    order = 19

    def matrix(entry):
        return [[int(entry(i, j)) for j in range(order)] for i in range(order)]

    edges = [matrix(lambda i, j, k=k: {i, j} == {k, (k + 1) % order}) for k in range(order)]
    rows = [[a] for a in (matrix(lambda i, j: i == j), *edges)]
    problem = exactcone.Problem([("psd", order)], c=[matrix(lambda i, j: -1)], A=rows, b=[1] + [0] * order)
    result, cosine = exactcone.solve(problem), sympy.cos(sympy.pi / order)
    assert (result.proof, result.minpoly.degree(), result.guess) == ("exact", 9, None)
    assert abs((result.value + order * cosine / (1 + cosine)).evalf(50)) < 1e-40


@pytest.mark.parametrize("dual", [False, True])
def test_a_value_without_a_proof_is_only_a_guess(monkeypatch, dual):
    monkeypatch.setattr(naming, "name_optimum", lambda *_: None)
    problem = exactcone.read(EXAMPLES / "theta_c5.json")
    result = exactcone.solve(problem.dual() if dual else problem)
    assert (result.value, result.minpoly, result.guess) == (None, None, -sympy.sqrt(5))
    assert "Guess:      -sqrt(5); this is not proved (--exact" in str(result)
    assert "guess" not in json.dumps(result.certificate)


def test_the_command_keeps_a_guess_apart_from_what_is_proved(monkeypatch, capsys):
    monkeypatch.setattr(naming, "name_optimum", lambda *_: None)
    assert main(["solve", str(EXAMPLES / "theta_c5.json"), "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["minpoly"], record["guessed_minpoly"]) == (None, ["-5", "0", "1"])


def worst_case_of_ogm(steps):
    """Performance estimation for the optimised gradient method, with its value (Kim and Fessler)."""
    theta = [sympy.Integer(1)]
    for k in range(1, steps + 1):
        theta.append((1 + sympy.sqrt(sympy.expand((8 if k == steps else 4) * theta[-1] ** 2 + 1))) / 2)
    exact, order = list(map(to_scalar, theta)), steps + 2
    start, *gradients = (unit(order, k) for k in range(order))
    points, last = [start], start
    for k in range(steps):
        step = subtract(points[-1], gradients[k])
        moved = add(step, subtract(step, last), (exact[k] - 1) / exact[k + 1])
        points, last = [*points, add(moved, gradients[k], -exact[k] / exact[k + 1])], step
    points, gradients = [*points, zeros(order)], [*gradients, zeros(order)]
    pairs, upper = list(permutations(range(order), 2)), list(combinations_with_replacement(range(order), 2))
    cone, rows = Product.of([PSD(order), Free(steps + 1), Nonneg(len(pairs))]), []
    for k, (i, j) in enumerate(pairs):
        g, d, h = gradients[j], subtract(points[i], points[j]), subtract(gradients[i], gradients[j])
        form = [(g[a] * d[b] + g[b] * d[a] + h[a] * h[b]) / 2 for a, b in upper]
        rows.append((*form, *subtract(unit(order, j), unit(order, i))[:-1], *unit(len(pairs), k)))
    cost = subtract(zeros(cone.dim), unit(cone.dim, len(upper) + steps))
    lp = ConeLP.dense(cone, [unit(cone.dim, 0), *rows], unit(len(pairs) + 1, 0), cost)
    return exactcone.Problem._of(Statement(lp, Side.PRIMAL)), -1 / (2 * theta[-1] ** 2)


def test_the_guide_goes_on_for_a_name_where_newtons_method_fails():
    problem, value = worst_case_of_ogm(3)
    result = exactcone.solve(problem)
    assert (result.proof, result.minpoly.degree()) == ("exact", 8)
    assert abs((result.value - value).evalf(50)) < 1e-40
