"""Feasible points near a limit are no larger than they must be."""

import pytest
from flint import fmpq

from exactcone import solver
from exactcone.budget import Budget
from exactcone.cones import PSD, Product
from exactcone.linalg import unit
from exactcone.problem import ConeLP, Limit, Side, Statement
from exactcone.reduction import attainment, minimal_face
from exactcone.reduction.attainment import approach, within
from exactcone.reduction.structural import evident_slack
from exactcone.solver import conic
from tests.fields.helpers import seeded

CONE, ROOM = PSD(3), fmpq(1, 2**100)


def matrix(*entries):
    return tuple(map(fmpq, entries))


def problem():
    """Minimise X00 with X01 = X12 = 1, so that X11 > 1 / X00 and X22 > 1 / (X11 - 1 / X00)."""
    rows = [matrix(0, 1, 0, 0, 0, 0), matrix(0, 0, 0, 0, 1, 0)]
    return ConeLP.dense(Product.of([CONE]), rows, matrix(2, 2), matrix(1, 0, 0, 0, 0, 0))


def limit(corner):
    directions = matrix(0, 0, 0, 0, 0, 1), matrix(0, 0, 0, 1, 0, 0)
    return Limit(matrix(2, 1, 0, 2, 1, 2), directions, matrix(corner, 1, 0, 0, 1, 0))


def test_each_coefficient_is_about_the_least():
    point = approach(problem(), Side.PRIMAL, limit(ROOM), 100)
    assert problem().is_feasible(point) and point[0] == ROOM
    assert point[3] < 2**130 and point[5] <= 4


@pytest.mark.parametrize("slack", [fmpq(1, 10**3), fmpq(1, 10**9)])
def test_the_size_follows_the_slack(slack):
    point = within(problem(), Side.PRIMAL, limit(0), slack, Budget())
    assert problem().is_feasible(point) and point[0] <= slack and max(point) <= 8 / slack


@seeded(2)
def test_the_shortcuts_for_huge_problems_give_the_same_bounds(rng):
    """A graph's bisection: the diagonal of X is 1, and its entries sum to 0."""
    cone = PSD(14)
    rows = [unit(cone.dim, cone.index(i, i)) for i in range(cone.size)] + [(fmpq(1),) * cone.dim]
    cost = matrix(*(rng.randint(-9, 9) for _ in range(cone.dim)))
    statement = Statement(ConeLP.dense(Product.of([cone]), rows, matrix(*[1] * 14, 0), cost), Side.DUAL)
    assert cone.contains(statement.lp.slack(evident_slack(statement.lp)))
    plain = solver.solve(statement).certificate.proved
    with pytest.MonkeyPatch.context() as patch:
        for module in (attainment, minimal_face, conic):
            patch.setattr(module, "HUGE_DIMENSION", 0)
        patch.delattr(minimal_face.Alternative, "decide")
        quick = solver.solve(statement)
    assert quick.certificate.proved["status"] == plain["status"] == "bracketed"
    assert abs(fmpq(quick.certificate.proved["upper"]) - fmpq(plain["upper"])) < 1000 * ROOM
    assert quick.evidence.point is not None
