"""Linear, norm and matrix constraints in SymPy, real or complex, as constraints over real cones."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..cones import PSD
from ..errors import InputError
from ..fields import ONE, ZERO
from ..fields.symbolic import to_sympy, to_sympy_block
from ..linalg import Matrix, Vector
from .expressions import Polynomial, Unknowns, relation, to_expression, to_rows
from .program import Affine, Constraint, mix

_NOTHING = Affine({})


class Part(NamedTuple):
    """The cone constraints that one of the author's becomes."""

    constraints: list[Constraint]
    # From their multipliers, one after another, to the author's.
    multiplier: Callable[[Vector], Any]


@dataclass(frozen=True)
class NormBound:
    entries: tuple[Any, ...]
    bound: Any


def norm_at_most(vector: Any, bound: Any) -> NormBound:
    """The constraint that the Euclidean norm of the entries is at most the bound."""
    return NormBound(tuple(a for row in to_rows(vector) for a in row), to_expression(bound))


def symmetric(name: str, order: int) -> Any:
    """A symmetric matrix of real symbols, called name[i,j] with i <= j."""
    import sympy

    if type(order) is not int or order < 1:
        raise InputError(f"the order must be a positive integer, not {order!r}")
    return sympy.ImmutableMatrix(
        order, order, lambda i, j: sympy.Symbol(f"{name}[{min(i, j)},{max(i, j)}]", real=True)
    )


def hermitian(name: str, order: int) -> Any:
    """A Hermitian matrix of real symbols, called Re name[i,j] with i <= j, and Im name[i,j] with i < j."""
    import sympy

    above = symmetric(f"Im {name}", order).upper_triangular(1)
    return symmetric(f"Re {name}", order) + sympy.I * (above - above.T)


class _Complex(NamedTuple):
    real: Affine
    imaginary: Affine

    @property
    def conjugate(self) -> _Complex:
        return _Complex(self.real, _negated(self.imaginary))


def _negated(function: Affine) -> Affine:
    return mix([(-ONE, function)])


def _affine(polynomial: Polynomial) -> Affine:
    return Affine({key[0]: a for key, a in polynomial.items() if key}, polynomial.get((), ZERO))


def affine(unknowns: Unknowns, expression: Any) -> Affine:
    return _affine(unknowns.polynomial(expression))


def _entries(unknowns: Unknowns, rows: Iterable[Iterable[Any]]) -> list[list[_Complex]]:
    return [[_Complex(*map(_affine, unknowns.complex_polynomial(a))) for a in row] for row in rows]


def _is_real(entries: list[list[_Complex]]) -> bool:
    return all(a.imaginary == _NOTHING for row in entries for a in row)


def _why_not_hermitian(entries: list[list[_Complex]]) -> str | None:
    if any(len(row) != len(entries) for row in entries):
        return f"the matrix is {len(entries)} by {len(entries[0])}, not square"
    wanted, fault = ("symmetric", "differ") if _is_real(entries) else ("Hermitian", "are not conjugate")
    for i, row in enumerate(entries):
        for j in range(i + 1):
            if row[j] != entries[j][i].conjugate:
                which = (
                    f"entries [{i}][{j}] and [{j}][{i}] {fault}" if j < i else f"entry [{i}][{i}] is not real"
                )
                return f"the matrix is not {wanted}: {which}"
    return None


def _hermitian_entries(unknowns: Unknowns, matrix: Any) -> list[list[_Complex]]:
    entries = _entries(unknowns, to_rows(matrix))
    if cause := _why_not_hermitian(entries):
        raise InputError(cause)
    return entries


def affine_matrix(unknowns: Unknowns, matrix: Any) -> list[list[Affine]]:
    """Of a real symmetric matrix."""
    if not _is_real(entries := _hermitian_entries(unknowns, matrix)):
        raise InputError("the matrix is not real")
    return [[a.real for a in row] for row in entries]


def _shown(real: Matrix, imaginary: Matrix) -> Any:
    import sympy

    return to_sympy_block(list(real.rows)) + sympy.I * to_sympy_block(list(imaginary.rows))


def _semidefinite(entries: list[list[_Complex]]) -> Part:
    """A + iB is positive semidefinite when [[A, -B], [B, A]] is."""
    order, real = len(entries), [[a.real for a in row] for row in entries]
    if _is_real(entries):
        return Part([Constraint.psd(real)], lambda point: to_sympy_block(PSD(order).unflatten(point)))
    upper = [[*own, *(_negated(a.imaginary) for a in row)] for own, row in zip(real, entries)]
    lower = [[*(a.imaginary for a in row), *own] for own, row in zip(real, entries)]

    def multiplier(point: Vector) -> Any:
        take, first, second = PSD(2 * order).matrix(point).take, range(order), range(order, 2 * order)
        return _shown(
            take(first, first).plus(take(second, second)), take(second, first).plus(take(first, second), -ONE)
        )

    return Part([Constraint.psd(upper + lower)], multiplier)


def _split(entries: list[list[_Complex]]) -> tuple[list[Affine], Callable[[Vector], list[Matrix]]]:
    """The real parts, then the nonzero imaginary ones; and the way back from a number for each."""
    flat, width = [a for row in entries for a in row], len(entries[0])
    places = [k for k, a in enumerate(flat) if a.imaginary != _NOTHING]

    def joined(point: Vector) -> list[Matrix]:
        given = dict(zip(places, point[len(flat) :]))
        parts = point[: len(flat)], tuple(given.get(k, ZERO) for k in range(len(flat)))
        return [Matrix(part[k : k + width] for k in range(0, len(flat), width)) for part in parts]

    return [a.real for a in flat] + [flat[k].imaginary for k in places], joined


def _equations(entries: list[list[_Complex]], is_matrix: bool) -> Part:
    rows, joined = _split(entries)
    is_hermitian = _why_not_hermitian(entries) is None

    def multiplier(point: Vector) -> Any:
        shown = _shown(*joined(point))
        # Each equation off the diagonal is then stated twice, and the two share its multiplier.
        shown = ((shown + shown.H) / 2).expand() if is_hermitian else shown
        return shown if is_matrix else shown[0]

    return Part(list(map(Constraint.zero, rows)), multiplier)


def part_of(unknowns: Unknowns, constraint: Any) -> Part:
    if isinstance(constraint, NormBound):
        affine(unknowns, constraint.bound)
        rows, joined = _split(_entries(unknowns, ([a] for a in (constraint.bound, *constraint.entries))))
        return Part([Constraint.lorentz(rows)], lambda point: _shown(*joined(point)))
    if len(getattr(constraint, "shape", ())) == 2:
        return _semidefinite(_hermitian_entries(unknowns, constraint))
    difference, is_equation = relation(constraint)
    is_matrix = getattr(difference, "is_Matrix", False)
    if is_equation:
        return _equations(_entries(unknowns, to_rows(difference) if is_matrix else [[difference]]), is_matrix)
    return Part([Constraint.nonneg(affine(unknowns, difference))], lambda point: to_sympy(point[0]))
