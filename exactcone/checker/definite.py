"""A quick verdict on a large symmetric matrix M. Enough bits give one, unless M is singular and PSD.

Powers of two bring the diagonal of S = D M D near 4^bits. A factor of S is guessed, and integers confirm it.
"""

from collections.abc import Callable, Sequence
from functools import cache
from math import isqrt
from operator import mul
from typing import Any

from flint import arb, arb_mat, fmpq, fmpz, fmpz_mat

from .precision import workprec

# Gives a ball round an irrational entry, of this relative accuracy.
Enclose = Callable[[Any, int], arb]
Symmetric = Sequence[Sequence[Any]]
_PANEL = 40


def shows_definite(rows: Symmetric, enclose: Enclose, bits: int) -> bool:
    """Whether S = L L^T + margin * I + E, where no row of E has absolute values that sum to the margin."""
    margin = 64 * len(rows) << bits
    _, failed, error = _cholesky(rows, enclose, bits, margin)
    return failed is None and len(rows) * error < margin


def negative_vector(rows: Symmetric, enclose: Enclose, bits: int) -> list[fmpq] | None:
    """A v with v^T M v < 0, if one is found."""
    lower, failed, _ = _cholesky(rows, enclose, bits, -64 * len(rows) << bits)
    if failed is None:
        return None
    v = [a * fmpq(2) ** e for a, e in zip(_descent(lower, failed, bits), _exponents(rows, enclose, bits))]
    v += [fmpq(0)] * (len(rows) - len(v))
    with workprec(2 * bits + 32):
        balls = arb_mat([[a if isinstance(a, fmpq) else enclose(a, 2 * bits) for a in row] for row in rows])
        column = arb_mat(len(v), 1, v)
        return v if (column.transpose() * (balls * column))[0, 0] < 0 else None


def _cholesky(rows: Symmetric, enclose: Enclose, bits: int, margin: int) -> tuple[list, list | None, int]:
    """The rows of L, the unfinished row if it breaks down, and otherwise a bound on the entries of E.

    L grows by a panel of columns at a time. Later panels are zero in this one's rows, so they leave
    these columns of E as they are.
    """
    exponents, power = _exponents(rows, enclose, bits), cache(fmpq(2).__pow__)
    lower: list[list[fmpz]] = [[] for _ in rows]
    error = 0
    for start in range(0, len(rows), _PANEL):
        panel = slice(start, start + _PANEL)
        near = fmpz_mat(
            [
                [_whole(a * power(e + f), enclose) if a else 0 for a, f in zip(row[panel], exponents[panel])]
                for row, e in zip(rows[start:], exponents[start:])
            ]
        )
        for k in range(width := near.ncols()):
            near[k, k] -= margin
        rest = near - fmpz_mat(lower[start:]) * fmpz_mat(lower[panel]).transpose()
        new, failed = _guessed_panel(rest, bits)
        for row, more in zip(lower[start:], new):
            row += more
        if failed is not None:
            return lower[: start + len(new)], lower[start + len(new)] + failed, 0
        rest -= fmpz_mat(new) * fmpz_mat(new[:width]).transpose()
        error = max(error, 2 + max(map(abs, rest.entries())))
    return lower, None, error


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


def _guessed_panel(rest: fmpz_mat, bits: int) -> tuple[list[list], list | None]:
    """A row for each of `rest`, or those before a breakdown and the unfinished one."""
    width, corner = rest.ncols(), []
    for i in range(width):
        new: list[int] = []
        for j, earlier in enumerate(corner):
            new.append((int(rest[i, j]) - sum(map(mul, new, earlier))) // earlier[j])
        if (square := int(rest[i, i]) - sum(map(mul, new, new))) <= 0:
            return corner, new
        corner.append([*new, isqrt(square)] + [0] * (width - i - 1))
    if rest.nrows() == width:
        return corner, None
    shift = 2 * bits + 8
    with workprec(2 * shift):
        inverse = arb_mat(corner).solve(arb_mat(width, width, 1 << shift), algorithm="approx")
    below = rest * fmpz_mat(width, width, list(map(_floor, inverse.transpose().entries())))
    return corner + [[a >> shift for a in row] for row in below.tolist()[width:]], None


def _descent(lower: list[list], failed: list, bits: int) -> list[int]:
    """The direction of the breakdown: a multiple of (-L^-T failed, 1)."""
    v, right = [1 << bits], [-a << bits for a in failed]
    for row in reversed(lower):
        v.append(right.pop() // row[len(right)])
        right = [a - v[-1] * b for a, b in zip(right, row)]
    return v[::-1]
