"""Particular solutions of a large linear system over Q or a number field, without its echelon form."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from heapq import heapify, heappop, heappush

from ..fields import ONE, ZERO, Algebraic, Scalar, degree_of, height
from .matrix import Matrix
from .modular import leading_independent
from .vectors import SparseVector, Vector, densify, sum_of_products

Row = dict[int, Scalar]
# Pivots that update up to so many entries cost less than their share of the work modulo a prime, and of a
# dense solve.
_TRIVIAL_PIVOT, _CHEAP_PIVOT = 40, 400
# Past this share of nonzero entries, FLINT's dense solve beats elimination in Python.
_DENSE = 0.3
# So it does at any density up to this many equations over Q.
_SMALL_CORE = 400
# Pivots this many bits longer than the data show that entries swell, which p-adic lifting avoids.
_SWELL = 256


class System:
    """The vectors v with row . v = 0 for each sparse row. The last coordinate is to stay free.

    The rows are chosen modulo a prime. An unlucky prime drops one too many, so check what `completed` gives.
    """

    def __init__(self, rows: Iterable[SparseVector], size: int) -> None:
        self._size, last = size, size - 1
        self._steps: list[tuple[int, Row]] = []
        self._core: list[Row] = []
        self._bound: list[int] = []
        # The prime's work is cubic, so trivial pivots go first. Of what is left, it drops the long rows.
        rest = [tuple(row.items()) for row in sorted(self._eliminate(rows, _TRIVIAL_PIVOT, 0), key=len)]
        # Where the rows force the last coordinate to vanish, its unit vector depends on them.
        *kept, final = leading_independent([*rest, ((last, ONE),)])
        self.is_solvable = final == len(rest)
        if self.is_solvable:
            is_small = len(kept) * degree_of(a for i in kept for _, a in rest[i]) <= _SMALL_CORE
            self._core = self._eliminate((rest[i] for i in kept), _CHEAP_PIVOT, 0 if is_small else _DENSE)
            self._bound = self._short_basis()
            self.is_solvable = len(self._bound) == len(self._core)
        self.free = sorted(set(range(last)) - {*self._bound, *(k for k, _ in self._steps)})

    def _eliminate(self, given: Iterable[SparseVector], most: int, density: float) -> list[Row]:
        """Pivots that update at most so many entries, or in rows up to this density. Returns the rest."""
        rows = dict(enumerate(map(dict, given)))
        holders: dict[int, set[int]] = defaultdict(set)
        for i, row in rows.items():
            for k in row:
                holders[k].add(i)
        longest = _SWELL + max((height(a) for row in rows.values() for a in row.values()), default=0)
        waiting = [(len(row), i) for i, row in rows.items()]
        heapify(waiting)
        while waiting:
            length, i = heappop(waiting)
            row = rows.get(i, {})
            columns = [k for k in row if k != self._size - 1]
            if len(row) != length or not columns:
                continue
            # The pivots end up in the denominators of the solution, so short ones come before sparse ones.
            column = min(columns, key=lambda k: (_length(row[k]), len(holders[k])))
            is_dense = length > density * len(holders)
            is_dear = length * (len(holders[column]) - 1) > most
            if height(row[column]) > longest or (is_dense and is_dear):
                continue
            del rows[i]
            for k in row:
                holders[k].discard(i)
            factor = -1 / row.pop(column)
            row = {k: a * factor for k, a in row.items()}
            self._steps.append((column, row))
            for j in holders.pop(column):
                other = rows[j]
                multiple = other.pop(column)
                for k, a in row.items():
                    if entry := other.get(k, ZERO) + multiple * a:
                        other[k] = entry
                        holders[k].add(j)
                    else:
                        del other[k]
                        holders[k].discard(j)
                heappush(waiting, (len(other), j))
        return list(filter(None, rows.values()))

    def _short_basis(self) -> list[int]:
        """Columns on which the core is regular, with a short determinant."""
        columns = defaultdict(list)
        for i, row in enumerate(self._core):
            for k, a in row.items():
                columns[k].append((i, a))
        columns.pop(self._size - 1, None)
        order = sorted(columns, key=lambda k: sum(1 + _length(a) for _, a in columns[k]))
        return [order[j] for j in leading_independent([tuple(columns[k]) for k in order])]

    def completed(self, choices: Sequence[Vector]) -> list[Vector]:
        """The solutions that have these values at `free`, and then at the last coordinate."""
        places = (*self.free, self._size - 1)
        solutions = [{k: a for k, a in zip(places, choice) if a} for choice in choices]
        if self._core:
            square = Matrix([row.get(k, ZERO) for k in self._bound] for row in self._core)
            right = Matrix([-_product(row, solution) for solution in solutions] for row in self._core)
            for solution, column in zip(solutions, square.divide(right).columns):
                solution.update(zip(self._bound, column))
        for solution in solutions:
            for k, row in reversed(self._steps):
                solution[k] = _product(row, solution)
        return [densify(solution.items(), self._size) for solution in solutions]


def _length(a: Scalar) -> int:
    """About the bits of the number's norm."""
    if isinstance(a, Algebraic):
        return a.field.degree * (1 + a.poly.numer().height_bits())
    return a.p.bit_length()


def _product(row: Row, values: Row) -> Scalar:
    return sum_of_products((a, values[k]) for k, a in row.items() if k in values)
