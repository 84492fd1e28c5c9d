"""Certificates of every kind and status."""

from functools import cache
from pathlib import Path

import sympy

import exactcone
from exactcone import Problem, conjecture, models, sos
from exactcone.api import simplex
from exactcone.budget import UNLIMITED
from exactcone.certify.certificate import certify
from exactcone.problem import Evidence
from exactcone.solver import Options
from exactcone.solver.diagnosis import diagnose, minimal_face
from tests.sos.helpers import MOTZKIN, ROBINSON, SCHEIDERER, random_squares
from tests.sos.test_positivity_checker import GENUINE

EXAMPLES = Path(__file__).parents[2] / "examples"
E11, E22, E12 = [[1, 0], [0, 0]], [[0, 0], [0, 1]], [[0, 1], [1, 0]]
PENTAGON = [(k, (k + 1) % 5) for k in range(5)]
X, Y = sympy.symbols("x y")


def judged(x, f, g, *more_rows):
    """A step between diagonal matrices, with X11 = 1, X12 = 0 and X22 + X33 = 1."""
    rows = [sympy.diag(1, 0, 0), [[0, 1, 0], [1, 0, 0], [0, 0, 0]], sympy.diag(0, 1, 1), *more_rows]
    problem = Problem([("psd", 3)], sympy.diag(0, 1, 0), rows, [1, 0, 1] + [0] * len(more_rows))
    x, f, g = (sympy.diag(*map(sympy.Rational, entries)) for entries in (x, f, g))
    return conjecture.check(problem.with_points(x=x, f=f, g=g)).certificate


def plane(c, A, b):
    return Problem([("psd", 2)], c, A, b)


def solved(problem, **options):
    problem = exactcone.read(EXAMPLES / problem) if isinstance(problem, str) else problem
    return exactcone.solve(problem, **options).certificate


def traced(name, steps):
    list(run := simplex.trace(exactcone.read(EXAMPLES / name), steps=steps))
    return run.certificate


MAKERS = {
    "trace": lambda: traced("maxcut_c5.json", 2),
    "trace to the optimum": lambda: traced("lp_cycling.json", 9),
    "run": lambda: conjecture.check(exactcone.read(EXAMPLES / "random_n6_m8_s1.json")).certificate,
    "surd": lambda: solved("lorentz_disc.json"),
    "dual": lambda: solved(exactcone.read(EXAMPLES / "theta_c5.json").dual()),
    "cubic": lambda: solved("theta_c7.json"),
    "isolated": lambda: solved("random_n6_m8_s1.json"),
    "pivots": lambda: solved("lp_cycling.json", method="simplex", record_pivots=True),
    "blocks": lambda: solved(
        Problem(
            [("psd", 2), ("nonneg", 1), ("free", 1)],
            [E12, [1], [0]],
            [[E11, [1], [1]], [E22, [0], [-1]]],
            [1, 1],
        )
    ),
    "unattained": lambda: solved(plane(E11, [E12], [2])),
    "dual unattained": lambda: solved(plane(E12, [E11, E22], [1, 0]).dual()),
    "infeasible": lambda: solved(plane(E11, [E11], [-1])),
    "weakly infeasible": lambda: solved(plane(E11, [E11, E12], [0, 2])),
    "unbounded": lambda: solved(Problem([("nonneg", 2)], [-1, 0], [[1, -1]], [1])),
    "unbounded without a ray": lambda: solved(plane(E12, [E11], [1])),
    "nothing": lambda: certify(plane(E11, [E12], [2]).statement, Evidence(), 30).document,
    "face": lambda: minimal_face(plane(E12, [E11], [0]).statement, UNLIMITED).certificate.document,
    "diagnosis": lambda: diagnose(plane(E11, [E12], [2]).statement, Options(), UNLIMITED).document,
    "sos": lambda: sos.decompose(f"({MOTZKIN})*(x^2 + y^2 + 1)").certificate,
    "scheiderer": lambda: sos.decompose(SCHEIDERER).certificate,
    "motzkin": lambda: sos.decompose(MOTZKIN).certificate,
    "negative": lambda: sos.decompose("x1^3 + λ").certificate,
    "bound": lambda: sos.lower_bound("x^4 - 3*x^2 + x").certificate,
    "no bound": lambda: sos.lower_bound("(x - y)^2 + x").certificate,
    "chain": lambda: sos.lower_bound(ROBINSON.replace("z", "1")).certificate,
    "denominator": lambda: GENUINE["denominator"],
    "empty region": lambda: GENUINE["empty"],
    "theta": lambda: models.theta(PENTAGON, representations=True).solve().certificate,
    "maxcut": lambda: models.maxcut(PENTAGON).solve().certificate,
    "weighted": lambda: models.maxcut([(0, 1, "1/2"), (1, 2, 3), (0, 2, -1)]).solve().certificate,
    "trust region": lambda: models.quadratic_program(X * Y - X, [X**2 + Y**2 <= 1]).solve().certificate,
    "convex": lambda: models.quadratic_program(X**2 + Y**2, [X + Y >= 1]).solve().certificate,
    "escape": lambda: models.quadratic_program(X * Y, [X >= 1]).solve().certificate,
    "counterexample": lambda: judged([1, 1, 0], [0, -1, 0], [0, 0, 1]),
    "holds": lambda: judged([1, 1, 0], [0, -1, 0], [0, 0, 1], [[0, 0, 1], [0, 0, 0], [1, 0, 0]]),
    "not basic": lambda: judged([1, "1/2", "1/2"], [0, -1, 0], [0, 0, 1]),
    "not extreme": lambda: judged([1, 1, 0], [0, -2, 0], [0, 0, 1]),
    "trivial": lambda: judged([1, 1, 0], [0, -1, 0], [0, 1, 0]),
    "long bound": lambda: sos.lower_bound(random_squares(3, 2, 12)).certificate,
}


@cache
def certificate(name):
    return MAKERS[name]()
