"""The moves of the paper's method between points that are defined by rational choices and held in balls.

What must be zero is zero by construction, and a ball shows what must not be.
A point U S U^T is inside its face when the pivots of S are positive. A step is found by interval Newton
on the Schur complement of all lines of S but one, on x_0^2 - |tail|^2, or on one coordinate. A positive
Gram determinant shows a point to be basic or nondegenerate, and a ray to be extreme.
docs/certificate-trace.md is the specification.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from flint import arb, arb_mat, ctx

from .balls import Balls, accuracy, along, are_independent, beside, column, falling_root, require, solve, take
from .cones.base import BallFace, Entering, Placed, Vector
from .matrices import echelon, transpose
from .numbers import ZERO, enclose
from .precision import workprec
from .problem import Problem
from .reading import Node
from .sparse import rank_of

_GUARD_BITS = 128


@dataclass(frozen=True)
class Point:
    """A vector, as coordinates in one face of each cone."""

    blocks: tuple[Placed, ...]

    @property
    def faces(self) -> list[BallFace]:
        return [face for face, _ in self.blocks]

    @property
    def ranks(self) -> list[int]:
        return [face.rank for face in self.faces]

    def entries(self) -> Balls:
        return [a for face, s in self.blocks for a in face.embed(s)]

    def is_interior(self) -> bool:
        return all(face.is_interior(s) for face, s in self.blocks)


@dataclass(frozen=True)
class Move:
    """`end` is the start plus `step` times `direction`. In a pivot, `entering` has the blocks of h."""

    direction: Point
    step: arb
    end: Point
    entering: tuple[Placed | None, ...] = ()


def in_balls(problem: Problem, x: Vector, bits: int) -> Point:
    blocks = problem.cone.split(x)
    with workprec(bits):
        return Point(tuple(cone.in_balls(blocks[k]) for k, cone in enumerate(problem.cone.factors)))


class Mover:
    """Takes the moves of one problem, in balls of at most `bits` bits."""

    def __init__(self, problem: Problem, bits: int) -> None:
        self.problem, self.bits, self._m = problem, bits, len(problem.A)
        self._cost = {k: enclose(a, bits) for k, a in problem.cone.weighted(problem.c).items()}
        self._bases: dict[tuple[int, ...], list[int]] = {}

    @cached_property
    def _rows(self) -> list[tuple[list[int], arb_mat]]:
        """For each cone: the coordinates that A uses, and A on them."""
        cone, found = self.problem.cone, []
        rows = [cone.split(cone.weighted(row)) for row in self.problem.A]
        for k in range(len(cone.factors)):
            used = sorted({index for row in rows for index in row.get(k, ())})
            matrix, place = arb_mat(self._m, len(used)), {index: j for j, index in enumerate(used)}
            for i, row in enumerate(rows):
                for index, a in row.get(k, {}).items():
                    matrix[i, place[index]] = enclose(a, self.bits)
            found.append((used, matrix))
        return found

    def precision(self, point: Point) -> AbstractContextManager[Any]:
        """Bits that have been lost are not carried along."""
        with workprec(self.bits):
            known = accuracy(point.entries())
        return workprec(min(self.bits, max(known, 0) + _GUARD_BITS))

    def objective(self, point: Point) -> arb:
        x = point.entries()
        return sum((a * x[k] for k, a in self._cost.items()), arb(0))

    def is_basic(self, point: Point) -> bool:
        """Whether Theorem 3.2(2) is shown."""
        faces = point.faces
        return sum(face.dim for face in faces) <= self._m and are_independent(lambda: self._on(faces))

    def is_nondegenerate(self, point: Point) -> bool:
        """Whether Definition 3.6 is shown."""
        rows = self._row_basis(tuple(range(self.problem.cone.dim)))
        return are_independent(lambda: self._on_tangent(point, rows))

    def is_optimal_vertex(self, point: Point) -> bool:
        """Whether just one slack is in the span of the conjugate face, and is shown to be inside it."""
        cone, rows = self.problem.cone, self._row_basis(tuple(range(self.problem.cone.dim)))
        matrix, right = self._on_tangent(point, rows), []
        if matrix.nrows() != len(rows):
            return False
        for face, (start, end) in zip(point.faces, pairwise(cone.offsets)):
            cost = column([self._cost.get(k, arb(0)) for k in range(start, end)])
            right += (face.tangent(range(end - start)).transpose() * cost).entries()
        # For z in the span of the conjugate face, x + z is interior just if z is inside that face.
        total = point.entries()
        for factor, row in zip((-1, *solve(matrix, column(right)).entries()), (None, *rows)):
            for k, a in (self.problem.c if row is None else self.problem.A[row]).items():
                total[k] -= factor * enclose(a, ctx.prec)
        return all(
            f.whole().is_interior(total[a:b]) for f, (a, b) in zip(point.faces, pairwise(cone.offsets))
        )

    def purification(self, point: Point, node: Node) -> Move:
        """One round of Algorithm 1."""
        point, entering = self._chosen(point, node)
        node.require(not any(entering), "nothing enters in Algorithm 1")
        node["trim"].require(not node["trim"], "only a pivot has a trim")
        direction = self._direction(point.faces, node["direction"])
        falls = self.objective(direction) <= 0
        require(falls or self._is_level(direction), "the objective is not shown not to rise")
        return self._finished(point, direction, node)

    def pivot(self, point: Point, node: Node) -> Move:
        """Steps 3 and 4 from a basic solution."""
        joined, splits = self._chosen(point, node)
        direction = self._direction(joined.faces, node["direction"])
        if trim := node["trim"]:
            k = trim["exit"].integer(0, len(splits) - 1)
            trim["exit"].require(not point.faces[k].rank, "x is not zero in this cone")
            direction = _advanced(direction, self._direction(joined.faces, trim["direction"]), trim)[1]
            face = direction.faces[k]
            joined = Point((*joined.blocks[:k], (face, [arb(0)] * face.dim), *joined.blocks[k + 1 :]))
            splits[k] = (lambda d: (face, d)) if face.rank else None
        h = tuple(split and split(d) for split, (_, d) in zip(splits, direction.blocks))
        require(all(face.is_interior(s) for face, s in filter(None, h)), "h is not shown to be in the cone")
        require(self.objective(direction) < 0, "the ray is not shown to improve")

        def all_but_one() -> arb_mat:
            both = beside([self._on([part and part[0] for part in h]), self._on(point.faces)], self._m)
            return take(both, range(self._m), range(1, both.ncols()))

        # The pair itself is a null vector, so this leaves just its line.
        require(any(h) and are_independent(all_but_one), "the ray is not shown to be extreme")
        return self._finished(joined, direction, node, h)

    def _chosen(self, point: Point, node: Node) -> tuple[Point, list[Entering]]:
        parts = [
            face.chosen(s, n) for (face, s), n in zip(point.blocks, node["faces"].items(len(point.blocks)))
        ]
        return Point(tuple((face, s) for face, s, _ in parts)), [split for _, _, split in parts]

    def _direction(self, faces: list[BallFace], node: Node) -> Point:
        """The one vector of N(A) in the span of the faces that has the coordinates that are not null."""
        blocks = node.items(len(faces))
        moving = [face if block else None for face, block in zip(faces, blocks)]
        given = [entry for face, block in zip(moving, blocks) if face for entry in block.items(face.dim)]
        unknown = [k for k, entry in enumerate(given) if not entry]
        rows = self._row_basis(self.support(moving))
        node.require(len(unknown) == len(rows), f"expected {len(rows)} nulls")
        matrix, d = self._on(moving), [arb(entry.rational() if entry else 0) for entry in given]
        right = take(-(matrix * column(d)), rows, [0])
        for k, a in zip(unknown, solve(take(matrix, rows, unknown), right).entries()):
            d[k] = a
        entries = iter(d)
        return Point(
            tuple(
                (face, [next(entries) if moves else arb(0) for _ in range(face.dim)])
                for face, moves in zip(faces, moving)
            )
        )

    def _finished(
        self, point: Point, direction: Point, node: Node, h: tuple[Placed | None, ...] = ()
    ) -> Move:
        step, end = _advanced(point, direction, node)
        if not end.is_interior():
            # The equations may force more to zero than the block that was named.
            zeros = self.problem.cone.split(dict.fromkeys(self._forced_zeros(end.faces), ZERO))
            end = Point(tuple(face.without(s, set(zeros[k])) for k, (face, s) in enumerate(end.blocks)))
            require(end.is_interior(), "the new point is not shown to be inside its face")
        return Move(direction, step, end, h)

    def _on(self, faces: Sequence[BallFace | None]) -> arb_mat:
        """A on the span of the faces."""
        return beside([a * face.basis(used) for face, (used, a) in zip(faces, self._rows) if face], self._m)

    def _on_tangent(self, point: Point, rows: list[int]) -> arb_mat:
        matrix = beside([a * face.tangent(used) for face, (used, a) in zip(point.faces, self._rows)], self._m)
        return take(matrix, rows, range(matrix.ncols())).transpose()

    # Balls cannot show a dependence. Those that hold on whole coordinates are found exactly.

    def support(self, faces: Sequence[BallFace | None]) -> tuple[int, ...]:
        return tuple(
            start + k for face, start in zip(faces, self.problem.cone.offsets) if face for k in face.support
        )

    def _row_basis(self, support: tuple[int, ...]) -> list[int]:
        if support not in self._bases:
            rows = [[row.get(k, ZERO) for k in support] for row in self.problem.A]
            self._bases[support] = sorted(echelon(transpose(rows)))
        return self._bases[support]

    def _is_level(self, direction: Point) -> bool:
        """Whether <c, d> = 0 for all d in N(A) that move no other coordinates than this direction may."""
        support = self.support(
            [None if all(a.is_zero() for a in s) else face for face, s in direction.blocks]
        )
        rows = [{k: row[k] for k in support if k in row} for row in (*self.problem.A, self.problem.c)]
        return rank_of(rows) == len(self._row_basis(support))

    def _forced_zeros(self, faces: list[BallFace]) -> Iterator[int]:
        """The coordinates that vanish in every solution of A x = b with this support."""
        support, problem = self.support(faces), self.problem
        rows = [
            [*(row.get(k, ZERO) for k in support), problem.b.get(i, ZERO)] for i, row in enumerate(problem.A)
        ]
        return (support[k] for k, row in echelon(rows).items() if sum(map(bool, row)) == 1)


def _advanced(start: Point, direction: Point, node: Node) -> tuple[arb, Point]:
    """The step that takes the block "exit" to its boundary, and the end, in faces yet to be confirmed."""
    k, guess = node["exit"].integer(0, len(start.blocks) - 1), arb(node["step"].rational()).mid()
    (face, s), d = start.blocks[k], direction.blocks[k][1]
    node["exit"].require(face.dim, "this block is zero")
    wall = face.wall(along(s, d, guess))
    step = falling_root(lambda length: wall.margin(along(s, d, length), d), guess)
    blocks = [(own, along(a, b, step)) for (own, a), (_, b) in zip(start.blocks, direction.blocks)]
    blocks[k] = wall.face(blocks[k][1])
    return step, Point(tuple(blocks))
