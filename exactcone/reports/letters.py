"""Exact numbers in TeX, and the letters that stand for algebraic or long ones."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain
from typing import Any

from flint import fmpq, fmpq_poly

from ..fields import ZERO, Algebraic, NumberField, Scalar, sqrt
from ..results.numerals import tex_decimal
from .layout import CONTINUED, TRIANGLE, bracketed, combination, listing, wrapped
from .markup import Block, Display, Heading

# A letter's index is provisional until `Letters.defined` has seen which ones the text uses.
_LETTER = re.compile(r"\\(alpha|beta)_\{@(\d+)\}")
_MOST_DIGITS = 44
_CONVENTIONS = {
    "\\mathbf{e}": "Write $\\mathbf{e}_i$ for the $i$-th unit vector.",
    "\\mathbf{E}": "Write $\\mathbf{E}_{ij}$ for the matrix with 1 at $(i, j)$ and $(j, i)$, else 0.",
    TRIANGLE: f"In ${TRIANGLE}[\\dots]$ a symmetric matrix is listed by rows, each from the diagonal on.",
    CONTINUED: "A backslash at the end of a line means that a number's digits go on in the next.",
}


def digits(number: Any) -> int:
    """About how many a rational has."""
    number = fmpq(number)
    return (number.p.bit_length() + number.q.bit_length()) * 3 // 10 + 1


def identity(number: Scalar) -> Hashable:
    """Far quicker to hash than an algebraic number, which needs its minimal polynomial for that."""
    return (number.field, str(number.poly)) if isinstance(number, Algebraic) else str(number)


def power(symbol: str, exponent: int) -> str:
    return "" if not exponent else symbol if exponent == 1 else f"{symbol}^{{{exponent}}}"


def univariate(coefficients: Sequence[Any]) -> list[str]:
    """A polynomial in t with integer coefficients."""
    return combination((str(c), power("t", k)) for k, c in reversed(list(enumerate(coefficients))) if fmpq(c))


class Letters:
    """Alpha is the positive generator of a number field, and beta a number that is too long for its place."""

    def __init__(self) -> None:
        self._bases: dict[NumberField, tuple[fmpq_poly, str]] = {}
        self._fields: list[NumberField] = []
        self._numbers: list[Scalar] = []
        self._indices: dict[Hashable, int] = {}

    def _base(self, field: NumberField) -> tuple[fmpq_poly, str]:
        """A square root or a letter, and the field's generator as a polynomial in it."""
        if field.degree == 2:
            low, middle, top = map(fmpq, field.polynomial.coeffs())
            centre = -middle / (2 * top)
            surd = sqrt(centre**2 - low / top)
            assert isinstance(surd, Algebraic)
            if digits(radicand := -surd.field.polynomial[0]) <= 16:
                return fmpq_poly([centre, surd.poly[1] * (1 if field.index else -1)]), f"\\sqrt{{{radicand}}}"
        generator = fmpq_poly([0, field.generator.sign])
        if field.generator.sign < 0:
            field = NumberField.of(field.modulus(generator).numer(), len(field.conjugates) - 1 - field.index)
        if field not in self._fields:
            self._fields.append(field)
        return generator, f"\\alpha_{{@{self._fields.index(field)}}}"

    def terms(self, number: Scalar) -> list[tuple[fmpq, str]]:
        """The number as a rational combination of symbols."""
        if not isinstance(number, Algebraic):
            return [(fmpq(number), "")]
        if number.field not in self._bases:
            self._bases[number.field] = self._base(number.field)
        generator, symbol = self._bases[number.field]
        return [(c, power(symbol, k)) for k, c in enumerate(number.poly(generator).coeffs()) if c]

    def spelled(self, number: Scalar) -> list[str]:
        """The parts of the number, over one denominator."""
        terms = self.terms(number)
        common = reduce(fmpq.gcd, (c for c, _ in terms), ZERO).q
        (top, symbol), parts = terms[0], combination((str(c * common), symbol) for c, symbol in terms)
        if common == 1:
            return parts
        if len(terms) == 1 and max(digits(top.p), digits(common)) <= _MOST_DIGITS:
            return combination([(f"{'-' * (top < 0)}\\tfrac{{{abs(top.p)}}}{{{common}}}", symbol)])
        if len(terms) > 1 and digits(common) <= 20:
            return bracketed(f"\\tfrac{{1}}{{{common}}}", parts)
        return [*(bracketed("", parts) if len(terms) > 1 else parts), f"/ {common}"]

    def named(self, number: Scalar) -> str:
        size = abs(number)
        if (index := self._indices.setdefault(identity(size), len(self._numbers))) == len(self._numbers):
            self._numbers.append(size)
        return f"{'-' * (number < 0)}\\beta_{{@{index}}}"

    def defined(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """The text, with each letter and convention defined in the passage that first uses it."""
        used: dict[str, dict[str, int]] = {"alpha": {}, "beta": {}}
        conventions, text = dict(_CONVENTIONS), []

        def fresh(kind: str, passage: list[Block]) -> list[int]:
            known, before = used[kind], len(used[kind])
            for letter, index in chain.from_iterable(_LETTER.findall(str(block)) for block in passage):
                if letter == kind:
                    known.setdefault(index, len(known) + 1)
            return list(map(int, list(known)[before:]))

        for passage in _passages(blocks):
            if numbers := fresh("beta", passage):
                passage += ["Here", listing(map(self._definition, numbers))]
            passage[:0] = chain.from_iterable(map(self._root, fresh("alpha", passage)))
            met = [key for key in conventions if any(key in str(block) for block in passage)]
            text += [" ".join(map(conventions.pop, met)), *passage]

        def numbered(formula: str) -> str:
            return _LETTER.sub(
                lambda m: f"\\{m[1]}" + f"_{{{used[m[1]][m[2]]}}}" * (len(used[m[1]]) > 1), formula
            )

        for block in text:
            if isinstance(block, Display):
                yield Display(tuple(map(numbered, block.lines)))
            else:
                yield numbered(block) if isinstance(block, str) else block

    def _definition(self, index: int) -> list[str]:
        number = self._numbers[index]
        return [f"\\beta_{{@{index}}} =", *self.spelled(number), f"\\approx {tex_decimal(number, 6)}"]

    def _root(self, index: int) -> list[Block]:
        field = self._fields[index]
        count, place = len(field.conjugates), field.index + 1
        suffix = "th" if 10 < place % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
        which = (
            "only"
            if count == 1
            else {1: "smallest", count: "largest"}.get(place, f"{place}{suffix} smallest")
        )
        return [
            f"Let $\\alpha_{{@{index}}} \\approx {tex_decimal(field.generator, 30)}$ be the {which} real "
            "root of the irreducible polynomial",
            wrapped(univariate(field.polynomial.coeffs()), "."),
        ]


def _passages(blocks: Iterable[Block]) -> Iterator[list[Block]]:
    """Each heading, and each paragraph with the formulas and the rests of sentences that follow it."""
    passage: list[Block] = []
    for block in blocks:
        goes_on = isinstance(block, Display) or (isinstance(block, str) and block[:1].islower())
        if passage and (not goes_on or isinstance(passage[-1], Heading)):
            yield passage
            passage = []
        passage.append(block)
    yield passage
