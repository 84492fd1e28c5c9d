"""Exactly feasible points on a given face, near an approximate one."""

from collections import defaultdict
from collections.abc import Iterator

from flint import arb, arb_mat, ctx

from ..checker.precision import workprec
from ..cones import ProductFace
from ..fields import ONE, ZERO, Scalar, ball, to_dyadic
from ..linalg import SparseVector, Vector, add, appended, scale, subtract, unit
from ..linalg.systems import System
from ..linalg.vectors import sum_of_products
from ..numeric.arithmetic import log2
from ..numeric.space import depth
from ..problem import ConeLP, Side
from .rounding import on_grid, size_of

# Beyond this many free parameters, a least-squares fit costs more than the rest together.
_MOST_FITTED = 120
# Beyond this dimension the exact test for the cone is slow, so it is left to the checker.
_MOST_TESTED = 120


def point_on_face(lp: ConeLP, side: Side, face: ProductFace, near: Vector, bits: int) -> Vector | None:
    """A short feasible witness whose point is in the face, and not zero if the problem is homogeneous."""
    pivots, model = face.pivots(), face.model()
    if side is Side.PRIMAL:
        start = tuple(near[k] for k in pivots)
        equations = [appended(face.pair_sparse(row), len(start), -b) for row, b in zip(lp.rows, lp.b)]
    else:
        start, equations = near, _slack_equations(lp, face)
    system, homogeneous = System(equations, len(start) + 1), not any(lp.b) and not lp.cost
    if not system.is_solvable or (homogeneous and not system.free):
        return None

    def on_model(solution: Vector) -> Vector:
        if side is Side.PRIMAL:
            return solution[:-1]
        return tuple(map(lp.slack(solution[:-1], solution[-1]).__getitem__, pivots))

    parameters, count = tuple(start[k] for k in system.free), len(system.free)
    if 0 < count <= _MOST_FITTED and _is_off(equations, start, bits):
        target = on_model((*start, ONE))
        choices = [(*parameters, ONE), *(unit(count + 1, k) for k in range(count))]
        point, *slopes = map(on_model, system.completed(choices))
        parameters = add(parameters, _least_squares(slopes, subtract(target, point), bits))
    for rounded in _roundings(parameters, bits, homogeneous):
        (solution,) = system.completed([(*rounded, ONE)])
        point = on_model(solution)
        if (any(point) or not homogeneous) and (
            model.contains(point) if model.dim <= _MOST_TESTED else depth(model, point, 128) is not None
        ):
            if any(sum_of_products((a, solution[k]) for k, a in row) for row in equations):
                return None
            return face.embed(solution[:-1]) if side is Side.PRIMAL else solution[:-1]
    return None


def _slack_equations(lp: ConeLP, face: ProductFace) -> list[SparseVector]:
    """Forms in (y, w) that vanish when w c - A^T y is in the face's span."""
    columns = defaultdict(list)
    for i, row in enumerate((*lp.rows, [(k, -a) for k, a in lp.cost])):
        for k, a in row:
            columns[k].append((i, a))
    equations = []
    for line in face.equations:
        form: dict[int, Scalar] = {}
        for k, factor in line:
            for i, a in columns[k]:
                form[i] = form[i] + factor * a if i in form else factor * a
        equations.append(tuple((i, a) for i, a in form.items() if a))
    return equations


def _is_off(equations: list[SparseVector], start: Vector, bits: int) -> bool:
    """Whether the start misses an equation by more than its own error explains."""
    with workprec(bits + 32):
        point, size = [ball(a, bits) for a in (*start, ONE)], size_of(start)
        for row in equations:
            terms = [(ball(a, bits), point[k]) for k, a in row]
            if (
                terms
                and log2(sum((a * b for a, b in terms), arb(0)).mid())
                > size + max(log2(a) for a, _ in terms) - bits / 2
            ):
                return True
    return False


def _least_squares(columns: list[Vector], target: Vector, bits: int) -> Vector:
    with workprec(2 * bits + 64):
        matrix = arb_mat([[ball(a, ctx.prec) for a in column] for column in columns])
        right = matrix * arb_mat(len(target), 1, [ball(a, ctx.prec) for a in target])
        try:
            return tuple(
                map(to_dyadic, (matrix * matrix.transpose()).solve(right, algorithm="approx").entries())
            )
        except ZeroDivisionError:
            return (ZERO,) * len(columns)


def _roundings(parameters: Vector, bits: int, homogeneous: bool) -> Iterator[Vector]:
    if not any(parameters):
        yield parameters
        return
    if homogeneous:
        parameters = scale(1 / max(map(abs, parameters)), parameters)
    kept = 1
    while kept < 2 * bits:
        yield on_grid(parameters, size_of(parameters) - kept + 1)
        kept *= 2
