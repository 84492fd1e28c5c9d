"""Exact linear algebra on lists of rows."""

from functools import reduce
from typing import TypeAlias

from flint import fmpq_mat, fmpq_poly, fmpz, fmpz_poly, nmod_mat

from .definite import definite_order, negative_vector
from .modular import PRIME, column_basis, integer_rows
from .numbers import ZERO, Element, Field, Number, enclose, field_of, height, polynomial, sign

Rows: TypeAlias = list[list[Number]]
_LONG_BITS = 20_000
# With less rank than this to each degree of the field, elimination is quicker than expanding over Q.
_RANK_A_DEGREE = 2


def _is_rational(*matrices: Rows) -> bool:
    return not any(Element in map(type, row) for rows in matrices for row in rows)


def transpose(rows: Rows) -> Rows:
    return [list(column) for column in zip(*rows)]


def multiply(left: Rows, right: Rows) -> Rows:
    """The product; the inner dimension must not be 0 unless `left` has no rows."""
    if left and _is_rational(left, right):
        return (fmpq_mat(left) * fmpq_mat(right)).tolist()
    columns = transpose(right)
    return [[sum((a * b for a, b in zip(row, c) if a and b), ZERO) for c in columns] for row in left]


def echelon(rows: Rows) -> dict[int, list[Number]]:
    """The nonzero rows of the reduced echelon form, by pivot column."""
    if rows and _is_rational(rows):
        matrix, rank = fmpq_mat(rows).rref()
        return {next(k for k, a in enumerate(row) if a): row for row in matrix.tolist()[:rank]}
    done: dict[int, list[Number]] = {}
    for row in rows:
        for column, other in done.items():
            row = _eliminate(row, other, column)
        pivot = next((k for k, a in enumerate(row) if a), None)
        if pivot is not None:
            row = [a / row[pivot] for a in row]
            done = {column: _eliminate(other, row, pivot) for column, other in done.items()} | {pivot: row}
    return done


def _eliminate(row: list[Number], by: list[Number], column: int) -> list[Number]:
    return [a - row[column] * b for a, b in zip(row, by)] if row[column] else row


def least_rank(rows: Rows) -> int:
    """The rank modulo a prime, where it can only fall, and seldom does."""
    if (field := field_of(a for row in rows for a in row)) is None:
        return nmod_mat(integer_rows(rows), PRIME).rank()
    try:
        return nmod_mat([list(map(field.residue, row)) for row in rows], field.prime).rank()
    except ZeroDivisionError:
        return 0


def rank(rows: Rows) -> int:
    full = min(len(rows), len(rows[0])) if rows else 0
    if not full or least_rank(rows) == full:
        return full
    return integer_rows(rows).rank() if _is_rational(rows) else len(echelon(rows))


def semidefinite_rank(rows: Rows) -> int | None:
    """The rank of a symmetric matrix if it is PSD, and None if it is not.

    `definite` decides it, whole or on a basis of its columns. Small matrices, and irrational singular
    ones that this leaves open, go to exact elimination, which is in Z[t] if the entries are long.
    """
    rational = _is_rational(rows)
    if len(rows) <= (10 if rational else 2):
        return _rank_by_elimination(rows)
    # A point that was rounded inside the cone is about as near to its boundary as its entries are long.
    longest = max(height(row[i]) for i, row in enumerate(rows))
    bits = max(160, longest + 32) if longest < 400 else 160
    if (leading := definite_order(rows, enclose, bits)) == len(rows):
        return leading
    field = field_of(a for row in rows for a in row)
    if field is None or field.degree * _RANK_A_DEGREE <= least_rank(rows) < len(rows):
        # A symmetric matrix is congruent to its principal submatrix on spanning columns, plus zeros.
        basis = column_basis(rows) if field is None else _spanning_columns(rows, field)
        rows = [[rows[i][j] for j in basis] for i in basis]
        if all(i < leading for i in basis) or definite_order(rows, enclose, bits) == len(rows):
            return len(rows)
    # A rational matrix is nonsingular by now. Enough bits decide any nonsingular one.
    nonsingular = rational or least_rank(rows) == len(rows)
    while not negative_vector(rows, enclose, bits):
        if not nonsingular or len(rows) <= 10:
            return _rank_by_elimination(rows)
        if definite_order(rows, enclose, bits := 2 * bits) == len(rows):
            return len(rows)
    return None


def _spanning_columns(rows: Rows, field: Field) -> list[int]:
    """The columns whose multiples by powers of the generator give a basis over Q."""
    powers = [fmpq_poly([0] * k + [1]) for k in range(field.degree)]
    expanded: Rows = []
    for row in rows:
        multiples = [polynomial(a) * power % field.modulus for a in row for power in powers]
        expanded += ([multiple[k] for multiple in multiples] for k in range(field.degree))
    return sorted({column // field.degree for column in column_basis(expanded)})


def _rank_by_elimination(rows: Rows) -> int | None:
    found = 0
    while rows:
        (pivot, *head), *rest = rows
        if isinstance(pivot, Element) and len(rows) <= 5 * pivot.field.degree and height(pivot) > _LONG_BITS:
            rank = _rank_by_minors(rows, pivot.field)
            return None if rank is None else found + rank
        if sign(pivot) < 0 or (not pivot and any(head)):
            return None
        if not pivot:
            rows = [row[1:] for row in rest]
        else:
            head = [b / pivot for b in head]
            rows = [[a - row[0] * b for a, b in zip(row[1:], head)] for row in rest]
        found += bool(pivot)
    return found


def _rank_by_minors(rows: Rows, field: Field) -> int | None:
    """Bareiss's elimination in Z[t], which needs no inverse in the field, and no gcd.

    The entries are minors: at alpha, the Schur complement times a positive number.
    """
    scale = reduce(fmpz.lcm, (polynomial(a).denom() for row in rows for a in row))
    upper = [[(polynomial(a) * scale).numer() for a in row[i:]] for i, row in enumerate(rows)]
    found, previous = 0, fmpz_poly([1])
    while upper:
        (pivot, *head), *upper = upper
        positive = sign(field.element(fmpq_poly(pivot)))
        if positive < 0 or (not positive and any(field.element(fmpq_poly(a)) for a in head)):
            return None
        if positive:
            upper = [
                [(pivot * a - head[i] * b) // previous for a, b in zip(row, head[i:])]
                for i, row in enumerate(upper)
            ]
            found, previous = found + 1, pivot
    return found
