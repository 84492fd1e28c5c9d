"""From CVXPY's arrays of doubles to an exact program, and from its multipliers back."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy
from cvxpy import settings
from cvxpy.constraints import PSD, SOC, Zero

from .. import cones
from ..errors import InputError
from ..fields import ONE, ZERO, Scalar
from ..formats.model import Kind, Terms
from ..linalg import Vector
from ..models.epigraph import form_at_most
from ..models.program import Affine, Constraint, Program, mix
from .reading import Arrays

_HALF = ONE / 2


@dataclass(frozen=True)
class Translation:
    program: Program
    # How many variables are CVXPY's; a quadratic objective adds one more.
    width: int
    # For each of CVXPY's rows, by constraint id: the cone and the coordinate of its multiplier.
    places: dict[int, list[tuple[int, int]]]

    def duals(self, multipliers: Sequence[Vector]) -> dict[int, list[Scalar]]:
        multipliers = list(map(_hermitian, self.program.constraints, multipliers))
        return {key: [multipliers[k][i] for k, i in places] for key, places in self.places.items()}


def _hermitian(constraint: Constraint, multiplier: Vector) -> Vector:
    """CVXPY writes a Hermitian matrix as [[A, -B], [B, A]], and expects its multiplier in that shape too.

    The constraint is then the same after a quarter turn, so the mean of a multiplier and its turn is one.
    """
    if constraint.domain.kind is not Kind.PSD or constraint.domain.size % 2:
        return multiplier
    cone = cones.PSD(constraint.domain.size)
    half, rows = cone.size // 2, constraint.rows
    turn = [
        (
            ONE if (i < half) == (j < half) else -ONE,
            cone.index((i + half) % cone.size, (j + half) % cone.size),
        )
        for i, j in constraint.domain.entries()
    ]
    if any(row != mix([(sign, rows[k])]) for row, (sign, k) in zip(rows, turn)):
        return multiplier
    return tuple((a + sign * multiplier[k]) / 2 for a, (sign, k) in zip(multiplier, turn))


def translate(data: Mapping[str, Any], arrays: Arrays) -> Translation:
    """`arrays` holds the numbers of CVXPY's `data`."""
    problem = data[settings.PARAM_PROB]

    def row(i: int) -> Affine:
        if data[settings.B][i] == math.inf:
            raise InputError("the problem's data holds inf")
        return Affine({j: -a for j, a in arrays.rows[i].items()}, arrays.b[i])

    constraints: list[Constraint] = []
    places: dict[int, list[tuple[int, int]]] = {}
    start = 0
    for stated in problem.constraints:
        own = places[stated.id] = [(0, 0)] * stated.size
        for make, positions in _cones(stated):
            # An infinite bound, as in x <= inf, is how CVXPY's users write none.
            idle = make is Constraint.nonneg and data[settings.B][start + positions.item()] == math.inf
            constraints.append(make(Affine({}, ONE)) if idle else _built(make, positions + start, row))
            for position, coordinate in zip(positions.flat, _coordinates(constraints[-1])):
                own[position] = len(constraints) - 1, coordinate
        start += stated.size
    names = _names(problem, len(data[settings.C]))
    width, costs = len(names), arrays.costs
    if form := _symmetric(arrays.form):
        try:
            constraints.append(form_at_most(form, Affine({width: ONE})))
        except InputError as error:
            raise InputError(
                f"{error}, once its doubles are read as exact numbers. Write it with sum_squares, "
                "or pass use_quad_obj=False to solve with CVXPY's rounded Cholesky factor"
            ) from None
        names, costs = [*names, "quadratic part"], costs | {width: ONE}
    return Translation(Program(tuple(names), Affine(costs, arrays.offset), tuple(constraints)), width, places)


def _cones(stated: Any) -> Iterator[tuple[Callable[[Any], Constraint], Any]]:
    """How to make each cone of one of CVXPY's constraints, and the positions of its rows."""
    positions = numpy.arange(stated.size)
    if isinstance(stated, PSD):
        order = stated.args[0].shape[-1]
        yield from ((Constraint.psd, square) for square in positions.reshape((-1, order, order), order="F"))
    elif isinstance(stated, SOC):
        yield from ((Constraint.lorentz, line) for line in positions.reshape(stated.num_cones(), -1))
    else:
        yield from (
            (Constraint.zero if isinstance(stated, Zero) else Constraint.nonneg, k) for k in positions
        )


def _built(make: Callable[[Any], Constraint], positions: Any, row: Callable[[int], Affine]) -> Constraint:
    if positions.ndim < 2:
        return make([row(i) for i in positions] if positions.ndim else row(positions))
    # CVXPY's X >> 0 is about the symmetric part. The whole matrix arrives, so no sqrt(2) is met.
    rows = [[row(i) for i in line] for line in positions]
    return make([[mix([(_HALF, a), (_HALF, b)]) for a, b in zip(*pair)] for pair in zip(rows, zip(*rows))])


def _coordinates(constraint: Constraint) -> Iterator[int]:
    domain = constraint.domain
    if domain.kind is not Kind.PSD:
        return iter(range(domain.dim))
    index = {entry: k for k, entry in enumerate(domain.entries())}
    return (index[min(i, j), max(i, j)] for i in range(domain.size) for j in range(domain.size))


def _symmetric(rows: list[Terms]) -> dict[tuple[int, int], Scalar]:
    """The symmetric part of a matrix."""
    form: dict[tuple[int, int], Scalar] = {}
    for i, row in enumerate(rows):
        for j, a in row.items():
            for key in ((i, j), (j, i)):
                form[key] = form.get(key, ZERO) + a / 2
    return {key: a for key, a in form.items() if a}


def _names(problem: Any, width: int) -> list[str]:
    names = [""] * width
    for variable in problem.variables:
        for k in range(variable.size):
            names[problem.var_id_to_col[variable.id] + k] = variable.name() + (
                f"[{k}]" if variable.shape else ""
            )
    return names
