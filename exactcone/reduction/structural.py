"""Reducing directions and interior points that the pattern of the data shows, with no numerical work."""

from collections import defaultdict

from ..budget import Budget
from ..cones import Free, Nonneg, Product
from ..fields import ONE, ZERO, sign
from ..linalg import Vector, add, densify, scale, unit, zeros
from ..numeric.arithmetic import DOUBLE_BITS, Breakdown, log2, power_of_two
from ..numeric.data import scaled_data
from ..problem import ConeLP, Side


def _diagonal(lp: ConeLP) -> list[int]:
    """The coordinates whose unit vectors sum to the centre of the cone. Each of those is in the cone."""
    return [k for k, a in enumerate(lp.cone.interior_point()) if a]


def evident_direction(lp: ConeLP, side: Side) -> Vector | None:
    """A reducing direction from definite constraints, or from coordinates that no constraint touches."""
    diagonal = set(_diagonal(lp))
    if side is Side.DUAL:
        idle = diagonal - {k for row in lp.rows for k, _ in row}
        found = [k for k in sorted(idle) if lp.c[k] <= 0]
        return densify(((k, ONE) for k in found), lp.cone.dim) if found else None
    y = zeros(lp.m)
    for i, (row, b) in enumerate(zip(lp.rows, lp.b)):
        signs = {ONE if a > 0 else -ONE for k, a in row if k in diagonal}
        factor = signs.pop() if len(signs) == 1 else ZERO
        if not (factor and factor * b <= 0 and _looks_definite(lp, i, float(factor))):
            continue
        if lp.cone.contains(scale(factor, densify(row, lp.cone.dim))):
            y = add(y, unit(lp.m, i), -factor)
    return y if any(y) else None


def evident_slack(lp: ConeLP) -> Vector | None:
    """A y with an interior slack, if rows that are diagonal and of one sign can outweigh the whole cost."""
    diagonal = set(_diagonal(lp))
    signs = [{sign(a) for _, a in row} if all(k in diagonal for k, _ in row) else set() for row in lp.rows]
    y = tuple(-ONE * own.pop() if len(own) == 1 else ZERO for own in signs)
    direction = lp.slack(y, ZERO)
    if not (least := min((direction[k] for k in diagonal), default=ZERO)):
        return None
    return scale(power_of_two(log2(sum((abs(a) for _, a in lp.cost), ONE) / least) + 2), y)


def _looks_definite(lp: ConeLP, row: int, factor: float) -> bool:
    data = scaled_data(lp, DOUBLE_BITS)
    try:
        data.space.factor(factor * data.dense(row, row + 1)[0] + 1e-9 * data.space.identity)
    except Breakdown:
        return False
    return True


def diagonal_direction(homogeneous: ConeLP, side: Side, budget: Budget) -> Vector | None:
    """A nonzero witness of this side of a homogeneous problem whose point is diagonal and nonnegative.

    It is one of largest support, from the linear program: max sum of u, with 0 <= u <= 1 and u <= diagonal.
    """
    from ..lp import solve_lp

    diagonal, m = _diagonal(homogeneous), homogeneous.m
    size, place = len(diagonal), {k: position for position, k in enumerate(diagonal)}
    # The variables are u, the diagonal's excess over u, 1 - u, and y.
    rows = [((j, ONE), (2 * size + j, ONE)) for j in range(size)]
    if side is Side.PRIMAL:
        for row in homogeneous.rows:
            entries = [(place[k], a) for k, a in row if k in place]
            rows.append((*entries, *((size + j, a) for j, a in entries)))  # type: ignore[arg-type]
    else:
        columns = defaultdict(list, {k: [(j, ONE), (size + j, ONE)] for k, j in place.items()})
        for i, row in enumerate(homogeneous.rows):
            for k, a in row:
                columns[k].append((3 * size + i, a))
        rows += dict.fromkeys(map(tuple, columns.values()))  # type: ignore[arg-type]
    cone = Product.of([Nonneg(3 * size)] + ([Free(m)] if side is Side.DUAL and m else []))
    right = (ONE,) * size + zeros(len(rows) - size)
    program = ConeLP(cone, tuple(rows), right, tuple((j, -ONE) for j in range(size)))
    best = solve_lp(program, Side.PRIMAL, guided=False, budget=budget).evidence.point
    budget.tick()
    if best is None or not any(best[:size]):
        return None
    if side is Side.DUAL:
        return best[3 * size :]
    return densify(zip(diagonal, add(best[:size], best[size : 2 * size])), homogeneous.cone.dim)
