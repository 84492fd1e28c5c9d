"""Which numbers of a problem look rounded, and by how much their last digits may be off."""

from __future__ import annotations

import math
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from flint import fmpq

from ..fields import ZERO, Scalar
from ..problem import Side, Statement, simple_numbers
from ..problem.magnitudes import (
    RESIDUE_BITS,
    decimal_places,
    is_dust,
    largest,
    significant_bits,
    significant_digits,
    size_of,
)
from ..problem.snapping import TOLERANCE, with_numbers

# With fewer digits a decimal is exact. From _LONG on it is rounded, and between them it needs a further sign.
_SHORT, _UNIFORM, _LONG = 6, 10, 13
# Doubles are printed with so many digits.
_DOUBLE_DIGITS = range(15, 22)
# The relative error of a double after a few dozen operations.
_DOUBLE_NOISE = 2.0**-46
# The same for single precision, after a few operations.
_SINGLE_BITS, _SINGLE_NOISE = 24, 2.0**-22
# The most that cancellation leaves of doubles of up to a million.
_MOST_LEFTOVER = 1e-10
_RISK = 1e-3


@dataclass(frozen=True)
class Noise:
    # The error of each rounded number, by its absolute value.
    errors: dict[float, float]
    # Those that may be nothing but error, as 0.1 + 0.2 - 0.3 and cos(pi/2) are.
    residues: frozenset[float] = frozenset()

    @staticmethod
    def of(statement: Statement) -> Noise | None:
        """None if no number looks rounded."""
        errors = dict(_errors(statement.lp.numbers))
        residues = {size for size in errors if _is_leftover(size) or is_dust(size)}
        if residues:
            meant = residues.difference(_outside_small_units(statement))
            residues -= meant
            errors = {size: e for size, e in errors.items() if not (size in meant and _is_leftover(size))}
        return Noise(errors, frozenset(residues)) if errors else None

    def with_lost_bits(self) -> Noise | None:
        """The errors if trailing zero bits come from single precision or cancellation; None if no larger."""
        errors = {size: max(error, _lost(size)) for size, error in self.errors.items()}
        # Among n doubles, one ends in about log2(n) zeros by chance.
        chance = 16 * len(errors) * math.ulp(1)
        return larger if (larger := Noise(errors)).level > max(self.level, chance) else None

    @cached_property
    def level(self) -> float:
        """The largest relative error."""
        return max(error / size for size, error in self.errors.items())

    @property
    def tolerance(self) -> float:
        """A power of ten with which snapping would reach these numbers."""
        return min(max(TOLERANCE, 10.0 ** math.ceil(math.log10(self.level))), 1e-2)

    def error(self, number: Scalar) -> float:
        return self.errors.get(size_of(number), 0.0) if _is_fraction(number) else 0.0

    def cleared(self, statement: Statement) -> Statement:
        """The problem with 0 for each residue."""

        def kept(number: Scalar) -> Scalar:
            return ZERO if _is_fraction(number) and size_of(number) in self.residues else number

        return with_numbers(statement, lambda numbers, scales=None: list(map(kept, numbers)))

    def perturbed(self, statement: Statement, direction: int) -> Statement:
        """The problem with other last digits.

        Numbers that agree up to a sign and a power of two still do, since they were not rounded separately.
        """

        def moved(number: Scalar) -> Scalar:
            if not (error := self.error(number)):
                return number
            draw = zlib.crc32(math.frexp(size_of(number))[0].hex().encode())
            step = (128 + draw % 128) * fmpq(2) ** (math.frexp(error)[1] - 8)
            return number + step * (direction if (number > 0) == bool(draw & 256) else -direction)

        return with_numbers(statement, lambda numbers, scales=None: list(map(moved, numbers)))


def _is_fraction(number: Scalar) -> bool:
    return isinstance(number, fmpq) and number.q != 1


def _is_leftover(size: float) -> bool:
    return size <= _MOST_LEFTOVER and significant_bits(size) <= RESIDUE_BITS


def _lost(size: float) -> float:
    if (bits := significant_bits(size)) <= RESIDUE_BITS:
        return 0.0
    return size * _SINGLE_NOISE if bits <= _SINGLE_BITS else math.ldexp(2, math.frexp(size)[1] - bits)


def _outside_small_units(statement: Statement) -> Iterator[float]:
    """The sizes of the numbers, except in constraints that are tiny on both sides and yet no dust."""
    lp = statement.lp
    columns: defaultdict[int, list[Scalar]] = defaultdict(list)
    for k, a in chain(*lp.rows):
        columns[k].append(a)
    if statement.side is Side.PRIMAL:
        objective = [a for _, a in lp.cost]
        # A slack's coefficient says nothing of the units.
        rows = ([a for k, a in row if len(columns[k]) > 1 or a not in (1, -1)] for row in lp.rows)
        constraints = list(zip(rows, lp.b))
    else:
        objective, constraints = list(lp.b), [(columns[k], a) for k, a in enumerate(lp.c)]
    yield from map(size_of, objective)
    for row, constant in constraints:
        size = largest(numbers := [*row, constant])
        if not (row and constant) or is_dust(size) or size > math.sqrt(TOLERANCE):
            yield from map(size_of, numbers)


def _errors(numbers: Sequence[Scalar]) -> Iterator[tuple[float, float]]:
    medium: dict[float, tuple[int, int]] = {}
    fractions: dict[float, fmpq] = {size_of(a): a for a in numbers if _is_fraction(a)}
    for size, number in fractions.items():
        if not (places := decimal_places(number)) or (digits := significant_digits(size, places)) < _SHORT:
            continue
        is_binary = not number.q & (number.q - 1)
        if is_binary and significant_bits(size) <= RESIDUE_BITS and size > _MOST_LEFTOVER and places <= 40:
            continue
        if digits < _LONG:
            medium[size] = digits, places
        elif is_binary or digits in _DOUBLE_DIGITS:
            yield size, size * _DOUBLE_NOISE
        elif digits < 100:
            yield size, 10.0**-places * (1 if digits < _DOUBLE_DIGITS[0] else 100)
    # A program that prints with a fixed precision gives most numbers the same length.
    lengths = Counter(digits for digits, _ in medium.values())
    most = max(lengths, default=0)
    is_uniform = most >= _UNIFORM and lengths[most] >= max(5, len(medium) / 2)
    for size, (digits, places) in medium.items():
        unit = 10.0**-places
        if (is_uniform and digits == most) or _is_cut_short(size, unit, len(medium)):
            yield size, unit


def _is_cut_short(size: float, unit: float, count: int) -> bool:
    """Whether it begins a simple number whose digits go on, as 0.333333 and 0.707107 do."""
    datum = simple_numbers.Datum(size, unit, unit / 2)
    return any(
        match.chance * count <= _RISK and (match.radicands or 10**20 % match.number[0][1].q)
        for match in chain(simple_numbers.fractions(datum), simple_numbers.square_roots(datum))
    )
