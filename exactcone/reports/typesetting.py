"""Points and linear combinations in TeX: exact if they are short enough, otherwise rounded or left out."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import groupby
from typing import TypeVar

from flint import fmpq

from ..cones import PSD, Cone, Free, Product
from ..fields import ZERO, Algebraic, Scalar, height
from ..linalg import SparseVector
from ..results.numerals import tex_decimal
from ..results.summary import counted
from .layout import (
    bracketed,
    combination,
    enumerated,
    matrix,
    separated,
    side_by_side,
    triangle,
    width,
    wrapped,
)
from .letters import Letters, digits, identity, power
from .markup import Block, Display, display

T = TypeVar("T")
# In characters: about three pages for one object, and some lines for one number in a sentence.
_MOST, _MOST_FOR_ONE = 10_000, 600
_MOST_ROUNDED = 120
# The widest number that is written in place, and the widest irrational entry of a vector or matrix.
_WIDEST, _WIDEST_ENTRY = 50, 28
_NAME = re.compile(r"(?:([A-Za-z]{1,12})|([δεζηθκλμνξρστφχψω]))_?([0-9]{0,6})")


def monomial(exponents: Sequence[int], names: Sequence[str]) -> str:
    return " ".join(power(name, e) for name, e in zip(names, exponents) if e)


def plain_names(names: Sequence[str]) -> list[str] | None:
    """Users' names as symbols, if all are letters with an optional index and stay distinct.

    A name of several letters is upright, so that it does not read as a product.
    """
    symbols = []
    for name in names:
        if not (match := _NAME.fullmatch(name)):
            return None
        latin, greek, index = match.groups()
        if greek:
            latin = "\\" + unicodedata.name(greek).split()[-1].lower().replace("lamda", "lambda")
        symbols.append(
            (latin if greek or len(latin) == 1 else f"\\mathrm{{{latin}}}") + f"_{{{index}}}" * bool(index)
        )
    return symbols if len(set(symbols)) == len(symbols) else None


def by_block(cone: Product, entries: Iterable[tuple[int, T]]) -> Iterator[tuple[str, Cone, dict[int, T]]]:
    """The blocks that have entries: the superscript of each, its cone, and its entries by their own index."""
    for k, run in groupby(entries, lambda entry: bisect_right(cone.offsets, entry[0]) - 1):
        raised = f"^{{({k + 1})}}" * (len(cone.factors) > 1)
        yield raised, cone.factors[k], {index - cone.offsets[k]: a for index, a in run}


def subscript(cone: Cone, index: int) -> str:
    place = cone.position(index) if isinstance(cone, PSD) else (index,)
    return "_{" + ("," * (cone.size > 9)).join(str(i + 1) for i in place) + "}" if cone.dim > 1 else ""


def is_dense(cone: Cone, count: int) -> bool:
    return cone.dim <= max(10, 4 * count)


def rows_of(cone: PSD, cells: Mapping[int, str]) -> list[list[str]]:
    return [[cells.get(cone.index(i, j), "0") for j in range(cone.size)] for i in range(cone.size)]


class Typesetter:
    """Remembers the numbers that it has named, and whether it has shortened anything."""

    def __init__(self, full: bool = False) -> None:
        self.full, self.shortened, self.letters = full, False, Letters()
        self.has_other_signs = False
        # Values as the claim writes them, which may be in a smaller field than the proof's.
        self.claimed: list[Scalar] = []

    def fits(self, numbers: Iterable[Scalar], most: int = _MOST) -> bool:
        if self.full:
            return True
        seen: set[object] = set()
        for a in numbers:
            most -= 6 if isinstance(a, Algebraic) else 3 + digits(a)
            if isinstance(a, Algebraic):
                for key, poly in ((a.field, a.field.modulus), (identity(a), a.poly)):
                    most -= 0 if key in seen else sum(3 + digits(c) for c in poly.numer().coeffs() if c)
                    seen.add(key)
            if most < 0:
                return False
        return True

    def first(self, items: Sequence[T], most: int) -> tuple[Sequence[T], Sequence[T]]:
        """Those to print, and the rest."""
        return (items, ()) if self.full else (items[:most], items[most:])

    def exact(self, number: Scalar, widest: int = _WIDEST) -> str:
        """The number, or a letter for it."""
        text = " ".join(self.letters.spelled(number))
        return text if width(text) <= widest and "/" not in text else self.letters.named(number)

    def equals(self, number: Scalar) -> str:
        """ "= number", or a marked approximation."""
        if same := [known for known in self.claimed if known == number]:
            return f"= {self.exact(same[0])}"
        if self.fits([number], _MOST_FOR_ONE):
            return f"= {self.exact(number)}"
        self.shortened = True
        return f"\\approx {tex_decimal(number, 20)}"

    def _entry(self, number: Scalar) -> str:
        if isinstance(number, Algebraic):
            return self.exact(number, _WIDEST_ENTRY)
        return str(number) if fmpq(number).q == 1 else self.exact(number)

    def _factored(self, numbers: Sequence[Scalar]) -> tuple[str, list[str]]:
        """The common denominator as a factor, and the numbers without it, unless that makes them longer."""
        parts = [c for a in numbers for c, _ in self.letters.terms(a)]
        common = fmpq(reduce(fmpq.gcd, parts, ZERO).q)
        if len(numbers) > 1 and 5 * sum(c.q > 1 for c in parts) >= len(parts):
            scaled = [a * common for a in numbers]
            if sum(digits(c * common) for c in parts) <= 1.5 * sum(map(digits, parts)) + len(parts):
                cells = list(map(self._entry, scaled))
                if not any("beta" in cell for cell in cells):
                    return f"\\tfrac{{1}}{{{self.exact(common, 36)}}}", cells
        return "", list(map(self._entry, numbers))

    def linear(self, terms: Iterable[tuple[Scalar, str]]) -> list[str]:
        """The summands of a linear combination of symbols."""
        kept = [(a, symbol) for a, symbol in terms if a]
        numbers = [a for a, _ in kept]
        fractions = sum(any(c.q > 1 for c, _ in self.letters.terms(a)) for a in numbers)
        factor, cells = self._factored(numbers) if fractions > 2 else ("", list(map(self._entry, numbers)))
        parts = combination(zip(cells, (symbol for _, symbol in kept)))
        return bracketed(factor, parts) if factor else parts

    def table(self, values: Mapping[str, Scalar]) -> Display | None:
        """Equations "symbol = number", or None if they are too long."""
        if not self.fits(values.values()):
            return None
        return enumerated("", (f"{symbol} = {self.exact(a)}" for symbol, a in values.items()))

    def omitted(self, subject: str, numbers: Iterable[Scalar], place: str) -> str:
        self.shortened, nonzero = True, [a for a in numbers if a]
        size = counted(max(map(height, nonzero), default=0) * 30103 // 100000 + 1, "digit")
        degree = max((a.field.degree for a in nonzero if isinstance(a, Algebraic)), default=0)
        field = f" in a number field of degree {degree}, with coefficients" * bool(degree)
        return (
            f"Not printed here: {subject} ({counted(len(nonzero), 'nonzero number')}{field} of up to about "
            f"{size}). See `{place}` in the certificate."
        )

    def point(
        self, symbol: str, space: Product | int, x: SparseVector, place: str, rounded: bool = False
    ) -> Iterator[Block]:
        """A point of a cone's space, or a plain vector of this length. The space may be far larger than x."""
        cone, numbers = Product.of([Free(space)]) if isinstance(space, int) else space, [a for _, a in x]
        exact = self.full or (not rounded and self.fits(numbers))
        if not x:
            yield display(f"{symbol} = 0")
        elif exact or len(x) <= _MOST_ROUNDED:
            blocks = by_block(cone, x)
            yield from side_by_side(
                self._block(symbol + k, factor, part, exact) for k, factor, part in blocks
            )
        if x and not exact:
            yield self.omitted("the exact " * (len(x) <= _MOST_ROUNDED) + f"${symbol}$", numbers, place)

    def _block(self, name: str, cone: Cone, entries: Mapping[int, Scalar], exact: bool) -> Display:
        numbers, lead = list(entries.values()), f"{name} =" if exact else f"{name} \\approx"
        factor, cells = self._factored(numbers) if exact else ("", list(map(tex_decimal, numbers)))
        if cone.dim == 1:
            return wrapped([lead, *cells])
        dense = is_dense(cone, len(entries))
        if (
            dense
            and isinstance(cone, PSD)
            and (shown := matrix(f"{lead} {factor}", rows_of(cone, dict(zip(entries, cells)))))
        ):
            return shown
        # Irrational entries that recur get letters.
        irrational = [
            identity(abs(a))
            for a, cell in zip(numbers, cells)
            if isinstance(a, Algebraic) and width(cell) > 8
        ]
        if exact and irrational and 2 * len(set(irrational)) <= len(irrational):
            factor, cells = (
                "",
                [self.exact(a, 6) if isinstance(a, Algebraic) else self._entry(a) for a in numbers],
            )
        known = dict(zip(entries, cells))
        if dense and isinstance(cone, PSD):
            rows = rows_of(cone, known)
            return matrix(f"{lead} {factor}", rows) or triangle(f"{lead} {factor}", rows)
        if dense:
            return wrapped([lead, *bracketed(factor, separated(known.get(k, "0") for k in range(cone.dim)))])
        unit = "\\mathbf{E}" if isinstance(cone, PSD) else "\\mathbf{e}"
        parts = combination((cell, unit + subscript(cone, k)) for k, cell in known.items())
        return wrapped([lead, *(bracketed(factor, parts) if factor else parts)])
