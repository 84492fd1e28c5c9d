"""Replacing rounded numbers by the simple ones that they stand for. docs/rounded.md states the rules.

Nothing here is trusted: a certificate holds the problem that comes out, whatever that is.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple, Protocol, TypeVar

from flint import fmpq

from ..errors import InputError
from ..fields import ONE, ZERO, Algebraic, Scalar, approximate, field_of, sqrt
from ..linalg import SparseVector
from . import simple_numbers
from .cone_lp import Side
from .magnitudes import (
    constant_scales,
    decimal_places,
    largest,
    may_be_zero,
    row_scale,
    significant_digits,
    size_of,
)
from .simple_numbers import Datum, Match
from .statement import Snap, Statement

T = TypeVar("T")

TOLERANCE, _LEAST_TOLERANCE, _MOST_TOLERANCE = 1e-12, 1e-16, 1e-2
# About the chance that any number of a random problem is changed; a loose tolerance accepts more.
_RISK = 1e-5
# A match with a chance below this needs no rival.
_CERTAIN = 1e-9
# The degree of the field of all the surds. Beyond it, exact arithmetic is too slow.
_MOST_DEGREE = 16
# A costly search ends after so many failures in a row.
_PATIENCE = 300


class Change(Protocol):
    """Maps the numbers of one row or matrix. By default each has the scale of the largest."""

    def __call__(self, numbers: Sequence[Scalar], scales: Sequence[float] | None = None) -> list[Scalar]: ...


def tolerance_of(snap: Any) -> float | None:
    """What a user gave for `snap`: False, True or a tolerance."""
    if snap is None or isinstance(snap, bool):
        return TOLERANCE if snap else None
    with suppress(TypeError, ValueError, OverflowError):
        if _LEAST_TOLERANCE <= float(snap) <= _MOST_TOLERANCE:
            return float(snap)
    raise InputError(
        f"the tolerance for snapping must be from {_LEAST_TOLERANCE:g} to {_MOST_TOLERANCE:g}, not {snap!r}"
    )


def snapped(statement: Statement, tolerance: float = TOLERANCE) -> Statement:
    new, record = snap_numbers(lambda change: with_numbers(statement, change), tolerance)
    # A second snap must not hide that there was a first.
    return (
        statement
        if statement.snap and not record.changed
        else replace(new, snap=record.after(statement.snap))
    )


def with_numbers(statement: Statement, change: Change) -> Statement:
    """The statement with its data and its points changed."""

    def sparse(row: SparseVector, may_vanish: bool) -> SparseVector:
        numbers = [a for _, a in row]
        new = change(numbers, [row_scale(numbers)] * len(row) if may_vanish else None)
        return tuple((k, a) for (k, _), a in zip(row, new) if a)

    # On the dual side, b is the objective and c the right-hand side.
    lp, is_dual = statement.lp, statement.side is Side.DUAL
    b = change(lp.b, constant_scales(lp.b, [largest(a for _, a in row) for row in lp.rows], is_dual))
    rows = tuple(sparse(row, not constant) for row, constant in zip(lp.rows, lp.b))
    lp = replace(lp, rows=rows, b=tuple(b), cost=sparse(lp.cost, is_dual))
    points: dict[str, Any] = {k: tuple(change(v)) for k in "xyfg" if (v := getattr(statement, k)) is not None}
    return replace(statement, lp=lp, offset=changed_offset(statement.offset, change), **points)


def changed_offset(offset: Scalar, change: Change) -> Scalar:
    return change([offset], [row_scale([offset])])[0]


class _Entry(NamedTuple):
    value: float
    places: int
    scale: float
    # Whether it is as good as zero beside its neighbours.
    is_residue: bool


def snap_numbers(
    rebuild: Callable[[Change], T],
    tolerance: float,
    most_degree: int = _MOST_DEGREE,
    most_change: float | None = None,
) -> tuple[T, Snap]:
    """`rebuild` makes an object from changed numbers. It is called twice, first only to list them.

    With `most_change`, each number is its own scale, and none moves by more or becomes zero.
    """
    groups: list[list[_Entry | None]] = []

    def listed(numbers: Sequence[Scalar], scales: Sequence[float] | None = None) -> list[Scalar]:
        if most_change is None:
            groups.append(_entries(numbers, scales, tolerance))
        else:
            own, most = _entries(numbers, [0.0] * len(numbers), tolerance), most_change / tolerance
            groups.append([e and e._replace(scale=min(e.scale, most), is_residue=False) for e in own])
        return list(numbers)

    rebuild(listed)
    found, waiting = _replacements(list(filter(None, chain(*groups))), tolerance, most_degree), iter(groups)
    moves: list[float] = []
    left = zeroed = 0

    def changed(numbers: Sequence[Scalar], scales: Sequence[float] | None = None) -> list[Scalar]:
        nonlocal left, zeroed
        new = list(numbers)
        for k, entry in enumerate(next(waiting)):
            if entry is None:
                continue
            if (simple := found.get(entry)) is None:
                left += significant_digits(entry.value, entry.places) > -math.log10(tolerance)
            elif simple != new[k]:
                near = approximate(simple, 256) if isinstance(simple, Algebraic) else simple
                moves.append(size_of(near - new[k]))
                zeroed += not simple
                new[k] = simple
        return new

    result = rebuild(changed)
    return result, Snap(tolerance, len(moves), max(moves, default=0.0), left, zeroed)


def _entries(
    numbers: Sequence[Scalar], scales: Sequence[float] | None, tolerance: float
) -> list[_Entry | None]:
    """None for each number that is too short to have been rounded within the tolerance."""
    all_places = list(map(decimal_places, numbers))
    if not any(all_places):
        return []
    sizes = list(map(size_of, numbers))
    scales = [max(sizes)] * len(sizes) if scales is None else list(map(max, scales, sizes))
    ratios = [size / scale for size, scale in zip(sizes, scales) if size]
    # Where sizes fall off gradually, as in a Gaussian kernel, the small numbers are data too.
    tiny = max((r for r in ratios if r <= tolerance), default=0)
    floor = tolerance * (tiny <= math.sqrt(tolerance) * min((r for r in ratios if r > tolerance), default=1))

    def entry(number: Scalar, places: int, size: float, scale: float) -> _Entry | None:
        if 10.0**-places > 100 * tolerance * max(size, min(scale, 1)):
            return None
        digits = significant_digits(size, places)
        is_small = may_be_zero(size, tolerance) if digits > 5 else digits > 1 and size <= tolerance
        return _Entry(float(number), places, scale, is_small and size <= floor * scale)

    return [entry(*parts) if parts[1] else None for parts in zip(numbers, all_places, sizes, scales)]


def _replacements(entries: Sequence[_Entry], tolerance: float, most_degree: int) -> dict[_Entry, Scalar]:
    """Equal numbers, and opposite ones, are treated alike, on the largest of their scales."""
    data: dict[float, Datum] = {}
    for entry in entries:
        size, window = abs(entry.value), tolerance * entry.scale
        if size not in data or data[size].window < window:
            data[size] = Datum(size, window, max(10.0**-entry.places / 2, size / 2**53))
    kept = {abs(entry.value) for entry in entries if not entry.is_residue}
    risk = max(_RISK, math.sqrt(tolerance))
    found = _matches([data[size] for size in sorted(kept)], risk, most_degree)
    # A tiny number with a simple form of its own, such as 1.6e-19 * 3.1, is no residue.
    for size in data.keys() - kept:
        if (best := _best(simple_numbers.fractions(data[size]))) and best.chance < _CERTAIN:
            found[size] = best
    exact = _as_scalars(found)
    replacements = {entry: ZERO for entry in entries if entry.is_residue}
    for entry in entries:
        size = abs(entry.value)
        if size in found and _miss(data[size], found[size]) <= tolerance * entry.scale:
            replacements[entry] = exact[size] if entry.value > 0 else -exact[size]
    return replacements


def _miss(datum: Datum, match: Match) -> float:
    return abs(float(simple_numbers.approximation(match.number) - datum.exact))


def _best(matches: Iterable[Match]) -> Match | None:
    return min(matches, key=lambda match: match.chance, default=None)


def _matches(data: Sequence[Datum], risk: float, most_degree: int) -> dict[float, Match]:
    """Simple kinds of number come first, and what they find suggests denominators and roots for the rest."""
    best: dict[float, Match] = {}
    found: dict[float, Match] = {}

    def search(near: Callable[[Datum], Iterable[Match]], patience: float = math.inf) -> None:
        failures = 0
        for datum in data:
            known = best.get(datum.value)
            if failures >= patience or (known and known.chance * len(data) < _CERTAIN):
                continue
            match = _best(chain(near(datum), [known] if known else []))
            failures = 0 if match and match.chance < risk else failures + 1
            if match:
                best[datum.value] = match
        found.clear()
        found.update(_beyond_chance(best, len(data), risk))

    search(simple_numbers.fractions)
    denominator = 1
    while (larger := _common_denominator(found.values())) > denominator:
        denominator = larger
        search(partial(simple_numbers.multiples, denominator=denominator))
    rational = dict(found)
    if most_degree > 1:
        search(simple_numbers.square_roots)
        search(simple_numbers.quadratics, _PATIENCE)
        if radicands := _radicands(found.values(), most_degree):
            bases = [[d] for d in radicands] + [radicands] * (len(radicands) == 3)
            search(lambda datum: chain(*(simple_numbers.combinations(datum, b) for b in bases)), _PATIENCE)
    return rational if _radicands(found.values(), most_degree) is None else found


def _beyond_chance(best: dict[float, Match], count: int, risk: float) -> Iterator[tuple[float, Match]]:
    """Holm's rule: the risk is shared among the numbers that are not yet explained."""
    for k, (size, match) in enumerate(sorted(best.items(), key=lambda item: item[1].chance)):
        if match.chance * (count - k) > risk:
            return
        yield size, match


def _common_denominator(matches: Iterable[Match]) -> int:
    """1 if it is too long to tell anything."""
    denominator = 1
    for match in matches:
        if (denominator := math.lcm(denominator, int(match.number[0][1].q))) > 2**48:
            return 1
    return denominator


def _radicands(matches: Iterable[Match], most_degree: float) -> list[int] | None:
    """The square-free numbers above 1 whose roots lie in the matches' field; None if it is too large."""
    group = {1}
    for d in chain.from_iterable(match.radicands for match in matches):
        group |= {d * e // math.gcd(d, e) ** 2 for e in group}
        if len(group) > most_degree:
            return None
    return sorted(group)[1:]


def _as_scalars(found: dict[float, Match]) -> dict[float, Scalar]:
    roots: dict[int, Scalar] = {
        d: sqrt(fmpq(d)) for d in sorted({d for m in found.values() for d in m.radicands})
    }
    if field := field_of(roots.values()):
        roots = {d: field.element(field.coordinates(root)) for d, root in roots.items()}
    roots[1] = ONE
    return {size: sum((r * roots[d] for d, r in match.number), ZERO) for size, match in found.items()}
