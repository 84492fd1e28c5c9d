"""The problem as users build it and hold it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from numbers import Integral
from typing import Any

from ..cones import BY_NAME, Cone, Product
from ..errors import InputError, placed
from ..fields import height
from ..fields.symbolic import to_scalars, to_sympy_block
from ..linalg import Vector, sparsify
from .cone_lp import ConeLP
from .printing import point_lines, problem_lines
from .snapping import TOLERANCE, snapped, tolerance_of
from .statement import Statement

# A point with a number of more bits than this prints in decimals.
_LONGEST_PRINTED = 200


class Problem:
    """min <c, x> subject to <A[i], x> = b[i], with x in the product of the cones.

    A cone is a `Cone` or a pair such as ("psd", 3). A point is a list with one block for each cone:
    a symmetric matrix for a PSD cone, a vector for the others. With a single cone the list may be left out.

    >>> Problem([("psd", 2)], c=[[1, "sqrt(2)"], ["sqrt(2)", 0]], A=[[[1, 0], [0, 1]]], b=[1])
    Problem(psd 2; 1 constraint)
    """

    statement: Statement
    # The file's own form, whose numbers are the ones to snap.
    _source: Any = None

    def __init__(self, cones: Iterable[Cone | Sequence[Any]], c: Any, A: Iterable[Any], b: Any) -> None:
        cone = to_product(cones)
        rows = tuple(sparsify(to_point(cone, row, f"A[{i}]")) for i, row in enumerate(_constraints(A)))
        cost = sparsify(to_point(cone, c, "c"))
        self.statement = Statement(ConeLP(cone, rows, to_vector(b, len(rows), "b"), cost))

    @staticmethod
    def _of(statement: Statement, source: Any = None) -> Problem:
        problem = object.__new__(Problem)
        problem.statement, problem._source = statement, source
        return problem

    def dual(self) -> Problem:
        """The same data, with the question asked about the other side."""
        return Problem._of(self.statement.dual(), self._source)

    def snap(self, tolerance: float = TOLERANCE) -> Problem:
        """The problem with its rounded numbers replaced by the simple ones that they stand for.

        >>> Problem([("nonneg", 2)], c=[1 - 1 / 3, 0.5**0.5], A=[[1, 1]], b=[1]).snap().c[0].T
        Matrix([[2/3, sqrt(2)/2]])
        """
        if (checked := tolerance_of(tolerance)) is None:
            return self
        if self._source is None:
            return Problem._of(snapped(self.statement, checked))
        source = self._source.snapped(checked)
        problem = Problem._of(source.statement(), source)
        return problem if problem.statement.side is self.statement.side else problem.dual()

    @property
    def snapped(self) -> dict[str, Any] | None:
        """What snapping did to the data: "tolerance", "changed", "zeroed", "largest_change" and "left"."""
        return None if self.statement.snap is None else asdict(self.statement.snap)

    def with_points(self, x: Any = None, y: Any = None, f: Any = None, g: Any = None) -> Problem:
        """A copy that carries these points, as a problem file may."""
        lp = self.statement.lp
        given = {"x": x, "f": f, "g": g}
        points: dict[str, Any] = {k: to_point(lp.cone, v, k) for k, v in given.items() if v is not None}
        if y is not None:
            points["y"] = to_vector(y, lp.m, "y")
        return Problem._of(replace(self.statement, **points))

    @property
    def cones(self) -> tuple[Cone, ...]:
        return self.statement.lp.cone.factors

    @property
    def c(self) -> list[Any]:
        return to_blocks(self.statement.lp.cone, self.statement.lp.c)

    @property
    def A(self) -> list[list[Any]]:
        return [to_blocks(self.statement.lp.cone, row) for row in self.statement.lp.dense_rows]

    @property
    def b(self) -> Any:
        return to_sympy_block(list(self.statement.lp.b))

    def _point(self, point: Vector | None) -> list[Any] | None:
        return None if point is None else to_blocks(self.statement.lp.cone, point)

    @property
    def x(self) -> list[Any] | None:
        return self._point(self.statement.x)

    @property
    def y(self) -> Any | None:
        return None if self.statement.y is None else to_sympy_block(list(self.statement.y))

    @property
    def f(self) -> list[Any] | None:
        return self._point(self.statement.f)

    @property
    def g(self) -> list[Any] | None:
        return self._point(self.statement.g)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self.statement == other.statement

    def __hash__(self) -> int:
        return hash(self.statement)

    def __repr__(self) -> str:
        cones = ", ".join(f"{cone.name or type(cone).__name__} {cone.size}" for cone in self.cones)
        m = self.statement.lp.m
        return f"Problem({cones}; {m} constraint{'' if m == 1 else 's'})"

    def __str__(self) -> str:
        return "\n".join([repr(self), *problem_lines(self.statement)])


class Blocks(list):
    """A point as SymPy matrices, one for each cone. It prints in decimals if its numbers are long."""

    def __init__(self, cone: Product, point: Vector, digits: int | None = None) -> None:
        """With `digits`, the point is a rounding, and its entries become floats."""
        super().__init__(to_sympy_block(block, digits) for block in cone.unflatten(point))
        self._made, self._cone, self._point, self._is_exact = tuple(self), cone, point, digits is None

    @property
    def is_unchanged(self) -> bool:
        return tuple(self) == self._made

    def __repr__(self) -> str:
        if not self.is_unchanged or (
            self._is_exact and max(map(height, self._point), default=0) <= _LONGEST_PRINTED
        ):
            return super().__repr__()
        return "\n".join(line[3:] for line in point_lines("", self._cone, self._point, self._is_exact))

    def __reduce__(self) -> tuple[type, tuple[list[Any]]]:
        return list, (list(self),)


def to_cone(entry: Cone | Sequence[Any]) -> Cone:
    if not isinstance(entry, Cone):
        is_pair = isinstance(entry, list | tuple) and len(entry) == 2 and isinstance(entry[0], str)
        if not is_pair or entry[0] not in BY_NAME:
            raise InputError(
                f"{entry!r} is not a cone: expected a pair of one of {', '.join(BY_NAME)} and a size"
            )
        name, size = entry
        entry = BY_NAME[name](int(size) if isinstance(size, Integral) and size is not True else size)
    if type(entry.size) is not int or entry.size < 1:
        raise InputError(f"the size of a cone must be a positive integer, not {entry.size!r}")
    return entry


def to_product(cones: Any) -> Product:
    """The product of a list of cones; a single cone may stand alone."""
    if isinstance(cones, Product):
        return cones
    listed = list(cones) if isinstance(cones, Iterable) and not isinstance(cones, str) else [cones]
    return Product.of(map(to_cone, [listed] if len(listed) == 2 and isinstance(listed[0], str) else listed))


def _constraints(A: Any) -> Iterable[Any]:
    # Iterating over a SymPy matrix would give its entries, not its rows.
    if hasattr(A, "toarray"):
        A = A.toarray()
    if hasattr(A, "tolist"):
        A = A.tolist()
    if not isinstance(A, Iterable) or isinstance(A, str):
        raise InputError("A: expected a list with one point for each constraint")
    return A


def _as_written(block: Any, cone: Cone) -> Any:
    """A column matrix stands for a vector, unless the cone's blocks are matrices."""
    is_column = isinstance(block, list) and all(isinstance(row, list) and len(row) == 1 for row in block)
    wants_vector = is_column and not isinstance(cone.unflatten(cone.interior_point())[0], list)
    return [row[0] for row in block] if wants_vector else block


def to_point(cone: Product, value: Any, name: str) -> Vector:
    """The coordinates of a point as users write it; `name` is its place in error messages."""
    with placed(name):
        # An Iterate hands over its point without the way through SymPy.
        blocks = value._written_blocks() if hasattr(value, "_written_blocks") else to_scalars(value)
        if not isinstance(blocks, list):
            raise InputError("expected a list of blocks, not a single number")
        if len(cone.factors) == 1:
            try:
                return cone.factors[0].flatten(_as_written(blocks, cone.factors[0]))
            except InputError:
                if len(blocks) != 1:
                    raise
        return cone.flatten(
            [_as_written(b, k) for b, k in zip(blocks, cone.factors)] + blocks[len(cone.factors) :]
        )


def to_vector(value: Any, size: int, name: str) -> Vector:
    with placed(name):
        entries = to_scalars(value)
    if isinstance(entries, list):
        entries = [a[0] if isinstance(a, list) and len(a) == 1 else a for a in entries]
    if not isinstance(entries, list) or len(entries) != size or any(isinstance(a, list) for a in entries):
        raise InputError(f"{name}: expected a vector of {size} numbers")
    return tuple(entries)


def to_blocks(cone: Product, point: Vector, digits: int | None = None) -> list[Any]:
    return Blocks(cone, point, digits)
