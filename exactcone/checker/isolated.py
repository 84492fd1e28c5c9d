"""Krawczyk's test: an optimal pair exists in a box.

The square system is A x = b and x o z = 0, with z = c - A^T y and o the Jordan product. At a root
(x + z)^2 = (x - z)^2, so if x + z is interior then x and z are the positive and negative parts of
x - z: feasible, optimal and strictly complementary.

The test shows that the box holds exactly one root, and that the Jacobian is nonsingular. The optimum
is b.y there, so it is within radius * sum |b_i| of its value at the centre. The root has the only
optimal x and z, which are therefore basic. The preconditioner is a guess; only the balls conclude.
"""

from typing import Any

from flint import arb, arb_mat, ctx, fmpq

from .cones import Vector
from .limits import MAX_BALL_UNKNOWNS
from .numbers import ZERO, Field, Number, enclose, midpoint, sign
from .precision import workprec
from .problem import Problem, Side, read_vector
from .reading import Node
from .sparse import dot, rank_of


def read_ball(side: Side, node: Node) -> tuple[Number, Number, tuple[list[int], list[int]]]:
    """Bounds on the side's optimal value, and the ranks of its point and of the opposite one."""
    problem, rationals = side.problem, Field(Node(None))
    dim, m = problem.cone.dim, len(problem.A)
    node.require(dim, "there are no variables")
    node.require(dim + m <= MAX_BALL_UNKNOWNS, f"more than {MAX_BALL_UNKNOWNS} unknowns")
    rows = sorted({row.integer(0, m - 1) for row in node["rows"].items()})
    # The test below proves the chosen rows independent, so this makes the others follow from them.
    if len(rows) < m:
        extended = [row | ({dim: problem.b[i]} if i in problem.b else {}) for i, row in enumerate(problem.A)]
        node["rows"].require(rank_of(extended) == len(rows), "they do not span the constraints")
    x, y = read_vector(node["x"], rationals, dim), read_vector(node["y"], rationals, m)
    node["y"].require(y.keys() <= set(rows), "it must be zero outside the chosen rows")
    radius = node["radius"].rational()
    node["radius"].require(0 < radius < 1, "it must lie between 0 and 1")
    centre = [x.get(k, ZERO) for k in range(dim)] + [y.get(i, ZERO) for i in rows]
    with workprec(max(a.height_bits() for a in (radius, *centre)) + 128):
        system = _System(problem, rows)
        box = [arb(a) + arb(0, arb(radius).upper()) for a in centre]
        residual, jacobian = system.residual([arb(a) for a in centre]), system.jacobian(box)
        tests = (_contracts(residual, jacobian, radius, bits) for bits in (64, 192, ctx.prec))
        node.require(any(tests), "Krawczyk's test fails")
        ranks = _ranks(problem, box[:dim], system.slack(box))
        if ranks is None:
            node.reject("x + z is not interior throughout the box")
    value = dot(problem.b, y)
    spread = radius * sum((sign(b) * b for i in rows if (b := problem.b.get(i))), ZERO)
    low, high = value - spread, value + spread
    return (low, high, ranks) if side.primal else (-high, -low, ranks[::-1])


class _System:
    """The equations in ball arithmetic. The unknowns are x and then the chosen entries of y."""

    def __init__(self, problem: Problem, rows: list[int]) -> None:
        self.dim = problem.cone.dim
        self.c = self._balls([problem.c]).entries()
        self.b = [enclose(problem.b.get(i, ZERO), ctx.prec) for i in rows]
        self.adjoint = self._balls([problem.A[i] for i in rows]).transpose()
        self.weighted = self._balls([problem.cone.weighted(problem.A[i]) for i in rows])
        self.terms = [
            (start + k, None if i is None else start + i, start + j, a)
            for factor, start in zip(problem.cone.factors, problem.cone.offsets)
            for k, i, j, a in factor.product()
        ]

    def _balls(self, vectors: list[Vector]) -> arb_mat:
        matrix = arb_mat(len(vectors), self.dim)
        for i, vector in enumerate(vectors):
            for k, a in vector.items():
                matrix[i, k] = enclose(a, ctx.prec)
        return matrix

    def slack(self, unknowns: list[arb]) -> list[arb]:
        return [c - a for c, a in zip(self.c, _apply(self.adjoint, unknowns[self.dim :]))]

    def residual(self, unknowns: list[arb]) -> list[arb]:
        z, product = self.slack(unknowns), [arb(0)] * self.dim
        for k, i, j, a in self.terms:
            product[k] += a * z[j] * (1 if i is None else unknowns[i])
        return product + [a - b for a, b in zip(_apply(self.weighted, unknowns[: self.dim]), self.b)]

    def jacobian(self, unknowns: list[arb]) -> arb_mat:
        z, by_x, by_z = self.slack(unknowns), arb_mat(self.dim, self.dim), arb_mat(self.dim, self.dim)
        for k, i, j, a in self.terms:
            by_z[k, j] -= a * (1 if i is None else unknowns[i])
            if i is not None:
                by_x[k, i] += a * z[j]
        top = [left + right for left, right in zip(by_x.tolist(), (by_z * self.adjoint).tolist())]
        return arb_mat(top + [row + [0] * len(self.b) for row in self.weighted.tolist()])


def _apply(matrix: arb_mat, vector: list[Any]) -> list[arb]:
    return (matrix * arb_mat(len(vector), 1, vector)).entries()


def _contracts(residual: list[arb], jacobian: arb_mat, radius: fmpq, bits: int) -> bool:
    """Whether -R F(centre) + (I - R J(box)) (box - centre) is strictly inside box - centre."""
    size = len(residual)
    with workprec(bits):
        identity, jacobian = arb_mat(size, size, 1), jacobian * arb(1)
        try:
            guess = jacobian.mid().solve(identity, algorithm="approx").mid()
        except ZeroDivisionError:
            return False
        spread = _apply(identity - guess * jacobian, [arb(0, arb(radius).upper())] * size)
        return all(abs(s - r) < radius for s, r in zip(spread, _apply(guess, residual)))


def _ranks(problem: Problem, x: list[arb], z: list[arb]) -> tuple[list[int], list[int]] | None:
    """An error of e in each coordinate moves an eigenvalue of a block of size n by at most n e.

    So if x + z stays well inside the cone, the signs at the midpoint of x - z are those at the root.
    """
    sums, differences = [a + b for a, b in zip(x, z)], [a - b for a, b in zip(x, z)]
    error = max(midpoint(ball.rad()) for ball in sums + differences)
    total, difference = (
        problem.cone.split({k: a for k, ball in enumerate(balls) if (a := midpoint(ball))})
        for balls in (sums, differences)
    )
    found = [
        factor.ranks_near(total[k], difference[k], error) for k, factor in enumerate(problem.cone.factors)
    ]
    pairs = [pair for pair in found if pair]
    return ([r for r, _ in pairs], [s for _, s in pairs]) if len(pairs) == len(found) else None
