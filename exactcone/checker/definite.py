"""A quick verdict on a large symmetric matrix M. Enough bits give one, unless M is singular and PSD.

Powers of two bring the diagonal of S = D M D near 4^bits. A factor L is guessed, and integers bound the
E of S = L L^T + margin * I + E.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import isqrt
from operator import mul
from typing import Any, NamedTuple

from flint import arb, arb_mat, fmpq, fmpz, fmpz_mat

from .precision import workprec

# Gives a ball round an irrational entry, of this relative accuracy.
Enclose = Callable[[Any, int], arb]
Symmetric = Sequence[Sequence[Any]]
_PANEL = 40


class _Panel(NamedTuple):
    """Some columns from the diagonal down."""

    # Of S - margin * I less what the earlier columns of L take, each entry to within 2.
    rest: fmpz_mat
    # Those of L are 2^shift times `new`. After a breakdown, `new` ends before the unfinished row, `failed`.
    shift: int
    new: list[list[Any]]
    failed: list[int] | None


def definite_order(rows: Symmetric, enclose: Enclose, bits: int) -> int:
    """The order of a leading principal submatrix that is proved positive definite.

    There margin * I + E has a strictly dominant diagonal. A panel's columns of E are final, because the
    later panels of L are zero in its rows.
    """
    margin, order = 64 * len(rows) << bits, 0
    for rest, shift, new, failed in _panels(rows, enclose, bits, margin):
        if failed is not None:
            kept = range(len(new))
            rest = fmpz_mat([[rest[i, j] for j in kept] for i in kept])
            new = [row[: len(kept)] for row in new]
        errors = rest - _gram(new, rest.ncols(), shift)
        if len(rows) * (2 + max(map(abs, errors.entries()), default=0)) >= margin:
            break
        order += rest.ncols()
    return order


def negative_vector(rows: Symmetric, enclose: Enclose, bits: int) -> list[fmpq] | None:
    """A v with v^T M v < 0, if one is found."""
    if (guess := _descent(list(_panels(rows, enclose, bits, -64 * len(rows) << bits)), bits)) is None:
        return None
    v = [a * fmpq(2) ** e for a, e in zip(guess + [0] * len(rows), _exponents(rows, enclose, bits))]
    with workprec(2 * bits + 32):
        balls = arb_mat([[a if isinstance(a, fmpq) else enclose(a, 2 * bits) for a in row] for row in rows])
        column = arb_mat(len(v), 1, v)
        return v if (column.transpose() * (balls * column))[0, 0] < 0 else None


def _panels(rows: Symmetric, enclose: Enclose, bits: int, margin: int) -> Iterator[_Panel]:
    exponents, power = _exponents(rows, enclose, bits), cache(fmpq(2).__pow__)
    # L L^T is a sum over the columns of L. Here they are without their shifts, which keeps products short.
    by_shift: defaultdict[int, list[list[Any]]] = defaultdict(lambda: [[] for _ in rows])
    for start in range(0, len(rows), _PANEL):
        panel = slice(start, start + _PANEL)
        rest = fmpz_mat(
            [
                [_whole(a * power(e + f), enclose) if a else 0 for a, f in zip(row[panel], exponents[panel])]
                for row, e in zip(rows[start:], exponents[start:])
            ]
        )
        for k in range(rest.ncols()):
            rest[k, k] -= margin
        for shift, lower in by_shift.items():
            rest -= _gram(lower[start:], _PANEL, shift)
        shift, new, failed = _guessed(rest, bits)
        yield _Panel(rest, shift, new, failed)
        if failed is not None:
            return
        for row, more in zip(by_shift[shift][start:], new):
            row += more


def _gram(rows: list[list[Any]], width: int, shift: int) -> fmpz_mat:
    """The first columns of R R^T, where R is the rows times 2^shift."""
    product = fmpz_mat(rows) * fmpz_mat(rows[:width]).transpose()
    return product * 4**shift if shift else product


def _whole(number: Any, enclose: Enclose) -> fmpz:
    """An integer within 2 of the number."""
    if isinstance(number, fmpq):
        return number.floor()
    bits = 384
    while not (ball := enclose(number, bits)).rad() < 1:
        bits *= 2
    return _floor(ball)


def _floor(ball: arb) -> fmpz:
    mantissa, exponent = ball.mid().man_exp()
    return mantissa << int(exponent) if exponent >= 0 else mantissa >> int(-exponent)


# Nothing below is trusted: it only guesses.


def _exponents(rows: Symmetric, enclose: Enclose, bits: int) -> list[int]:
    balls = (arb(a) if isinstance(a := row[i], fmpq) else enclose(a, 8) for i, row in enumerate(rows))
    return [bits - (m.bit_length() + int(e)) // 2 for m, e in (ball.mid().man_exp() for ball in balls)]


def _guessed(rest: fmpz_mat, bits: int) -> tuple[int, list[list[int]], list[int] | None]:
    width, corner = rest.ncols(), list[list[int]]()
    # The smaller the pivots, the coarser the columns can be for the same error.
    shift = max(0, bits - max(rest[i, i] for i in range(width)).bit_length() // 2) // 16 * 16
    for i in range(width):
        new: list[int] = []
        for j, earlier in enumerate(corner):
            new.append(((int(rest[i, j]) >> 2 * shift) - sum(map(mul, new, earlier))) // earlier[j])
        if (square := (int(rest[i, i]) >> 2 * shift) - sum(map(mul, new, new))) <= 0:
            return shift, corner, new
        corner.append([*new, isqrt(square)] + [0] * (width - i - 1))
    if rest.nrows() > width:
        longest = min(max(map(abs, rest.entries())).bit_length(), 2 * bits) + 8
        with workprec(longest + 64):
            scaled = arb_mat(width, width, fmpq(2) ** (longest - 2 * shift))
            try:
                inverse = arb_mat(corner).solve(scaled, algorithm="approx").transpose()
            except ZeroDivisionError:
                return shift, corner[:-1], corner[-1][:-1]
        below = rest * fmpz_mat(width, width, list(map(_floor, inverse.entries())))
        corner += [[a >> longest for a in row] for row in below.tolist()[width:]]
    return shift, corner, None


def _descent(panels: list[_Panel], bits: int) -> list[int] | None:
    """The direction of a breakdown: a multiple of (-L^-T l, 1), where l is the unfinished row."""
    if not panels or (failed := panels[-1].failed) is None:
        return None
    v, last = [1 << bits], panels[-1].new
    for lines, width in [([*last, failed], len(last)), *((p.new, _PANEL) for p in panels[-2::-1])]:
        for j in reversed(range(width)):
            v.insert(0, -sum(a * row[j] for a, row in zip(v, lines[j + 1 :])) // lines[j][j])
    return v
