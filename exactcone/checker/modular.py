"""Ranks of rational matrices from their images modulo primes, where rank can only fall."""

from collections.abc import Iterator
from itertools import count

from flint import fmpq_mat, fmpz, fmpz_mat, fmpz_poly, nmod, nmod_mat, nmod_poly

PRIME = 2**61 - 1


def primes() -> Iterator[int]:
    """Each exceeds 2^61."""
    return (n for n in count(2**62 - 1, -2) if fmpz(n).is_prime())


def root_modulo(poly: fmpz_poly, prime: int) -> nmod | None:
    """None also if the prime lowers the degree."""
    image, t = nmod_poly(poly, prime), nmod_poly([0, 1], prime)
    if image.degree() != poly.degree():
        return None
    # The product of the linear factors is far quicker to find than a factorisation.
    linear = image.gcd(t.pow_mod(prime, image) - t)
    return linear.roots()[0][0] if linear.degree() > 0 else None


def integer_rows(rows: list[list]) -> fmpz_mat:
    """Each row times its common denominator, which keeps the relations among the columns."""
    return fmpz_mat([fmpq_mat([row]).numer_denom()[0].entries() for row in rows])


def leads(reduced: fmpz_mat | nmod_mat, rank: int) -> list[int]:
    columns = iter(range(reduced.ncols()))
    return [next(j for j in columns if reduced[i, j] != 0) for i in range(rank)]


def column_basis(square: list[list]) -> list[int]:
    """The indices of a basis of the columns."""
    matrix = integer_rows(square)
    basis = leads(*nmod_mat(matrix, PRIME).rref())
    if len(basis) == len(square):
        return basis
    if len(basis) > 30:
        # Hadamard: every minor of order len(basis) + 1 is below 2^bits.
        rows = matrix.tolist()
        norms = sorted(sum(a * a for a in row).bit_length() // 2 + 1 for row in rows)
        bits = sum(norms[-len(basis) - 1 :])
        if _relation_bits(rows, basis) > bits // 8 and _minors_vanish(matrix, len(basis), bits):
            return basis
    reduced, _, rank = matrix.rref()
    return leads(reduced, rank)


def _relation_bits(rows: list[list[fmpz]], basis: list[int]) -> int:
    """A forecast of the length of the entries of the echelon form, which is quick only if they are short."""
    other = max(set(range(len(rows))) - set(basis))
    core = fmpz_mat([[rows[i][j] for j in basis] for i in basis])
    try:
        relation = core.solve(fmpz_mat([[rows[i][other]] for i in basis]))
    except ZeroDivisionError:
        return 0
    return max(a.height_bits() for a in relation.entries())


def _minors_vanish(matrix: fmpz_mat, rank: int, bits: int) -> bool:
    """A minor below 2^bits is zero if primes with a larger product divide it."""
    return all(nmod_mat(matrix, p).rank() <= rank for _, p in zip(range(bits // 61 + 1), primes()))
