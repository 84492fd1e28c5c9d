"""Certificates of kind `quadratic`: what Shor's relaxation proves about a quadratic program.

docs/certificate-models.md is the specification. A quadratic is held as the symmetric matrix M
of (1, x)^T M (1, x), in the coordinates of a PSD cone.

Each feasible x gives the feasible X = (1, x) (1, x)^T, so the relaxation bounds the program, and is
infeasible only if the program is. A feasible X of rank 1 has that form. If the program is convex, row 0
of any feasible X is a feasible x that is no worse.
"""

from typing import Any

from . import solution
from .cones import PSD, Nonneg, Product, Vector
from .graphs import read_names
from .limits import MAX_ORDER
from .numbers import ONE, ZERO, Field, Number, sign
from .problem import Problem, Side
from .reading import Node
from .sparse import combine

CLAIMED = (*solution.CLAIMED, "convex", "tight")
Constraint = tuple[Vector, bool]


def read_program(program: Node) -> tuple[Problem, PSD, list[Constraint], bool]:
    """The relaxation, its PSD cone, its constraints, and whether the program is convex."""
    field, cone = Field(program["field"]), PSD(program["variables"].integer(1, MAX_ORDER - 1) + 1)
    read_names(program["names"], cone.size - 1)
    maximise = program["maximise"].choice(False, True)
    cost = combine((-ONE if maximise else ONE, _read_quadratic(program["objective"], field, cone)))
    constraints = [
        (_read_quadratic(entry["terms"], field, cone), entry["relation"].choice("<=", "==") == "==")
        for entry in program["constraints"].items()
    ]
    convex = all(
        not _curvature(cone, form) if is_equation else cone.rank(_curvature(cone, form)) is not None
        for form, is_equation in ((cost, False), *constraints)
    )
    if not convex:
        constraints = [
            (_squared(cone, f) if is_equation else f, is_equation) for f, is_equation in constraints
        ]
    return _relaxation(field, cone, cost, constraints, maximise), cone, constraints, convex


def establish(node: Node) -> dict[str, Any]:
    (problem, cone, constraints, convex), evidence = read_program(node["program"]), node["evidence"]
    proved = solution.establish_about(problem, node)
    proved |= {"convex": convex, "relaxation": proved["status"], "tight": None}
    if node["escape"]:
        _confirm_escape(problem.over(node["escape"]["field"]), cone, constraints, node)
        return proved | dict.fromkeys(("proof", "lower", "upper", "minpoly")) | {"status": "unbounded"}
    if not (convex or proved["status"] == "infeasible" or _is_rank_one(problem, evidence, proved)):
        dropped = ("proof", "minpoly", "lower" if problem.maximise else "upper")
        return proved | dict.fromkeys(dropped) | {"status": "undecided"}
    if proved["ranks"] and proved["ranks"][0] == 1:
        proved["tight"] = problem.cone.dim - cone.dim - sum(proved["ranks"][1:])
    return proved


def _read_quadratic(node: Node, field: Field, cone: PSD) -> Vector:
    node.require(node, "expected a list of terms")
    form: Vector = {}
    for term in node.items():
        first, second, coefficient = term.items(3)
        i = first.integer(0, cone.size - 1)
        index = cone.index(i, second.integer(i, cone.size - 1))
        term.require(index not in form, "the monomial is repeated")
        form[index] = field.number(coefficient) / cone.weight(index)
    return {k: a for k, a in form.items() if a}


def _curvature(cone: PSD, form: Vector) -> Vector:
    """The terms of degree 2: all but the first row."""
    return {k: a for k, a in form.items() if k >= cone.size}


def _squared(cone: PSD, form: Vector) -> Vector:
    """The square of a linear polynomial; any other as it is."""
    if _curvature(cone, form):
        return form
    linear = {k: cone.weight(k) * a for k, a in form.items()}
    return {cone.index(i, j): a * b for i, a in linear.items() for j, b in linear.items() if i <= j}


def _relaxation(
    field: Field, cone: PSD, cost: Vector, constraints: list[Constraint], maximise: bool
) -> Problem:
    rows, slacks = [{0: ONE}], 0
    for form, is_equation in constraints:
        rows.append(form if is_equation else form | {cone.dim + slacks: ONE})
        slacks += not is_equation
    product = Product([cone, Nonneg(slacks)] if slacks else [cone])
    return Problem(field, product, cost, rows, {0: ONE}, True, maximise, ZERO)


def _is_rank_one(problem: Problem, evidence: Node, proved: dict[str, Any]) -> bool:
    """Whether the relaxation's own bound comes from a point (1, x) (1, x)^T."""
    if proved["ranks"]:
        return proved["ranks"][0] == 1
    if not evidence["point"] or evidence["limit"] or evidence["ray"]:
        return False
    return Side(problem.over(evidence["field"]), True).read_feasible(evidence["point"])[2][0] == 1


def _confirm_escape(problem: Problem, cone: PSD, constraints: list[Constraint], node: Node) -> None:
    """For all large t, x + t d is feasible, and its objective has no bound."""
    x, d = (
        [lead, *(problem.field.number(a) for a in node["escape"][key].items(cone.size - 1))]
        for key, lead in (("x", ONE), ("d", ZERO))
    )

    def signs(row: Vector) -> list[int]:
        """Of the coefficients of t^2, t and 1."""
        terms = [(*cone.position(k), a) for k, a in row.items() if k < cone.dim]
        pairs: tuple[tuple[list[Number], list[Number]], ...] = ((d, d), (x, d), (x, x))
        return [sign(sum((a * (u[i] * v[j] + u[j] * v[i]) for i, j, a in terms), ZERO)) for u, v in pairs]

    *rows, cost = map(problem.cone.weighted, (*problem.A[1:], problem.c))
    for k, (row, (_, is_equation)) in enumerate(zip(rows, constraints)):
        holds = signs(row) == [0, 0, 0] if is_equation else signs(row) <= [0, 0, 0]
        node["escape"].require(holds, f"constraint {k} fails far along it")
    node["escape"].require(signs(cost)[:2] < [0, 0], "the objective does not improve without bound")
