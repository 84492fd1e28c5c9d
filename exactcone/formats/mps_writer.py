"""Writing MPS files. Fields go in the fixed columns where they fit, so most files suit both dialects.

If some do not fit, spaces in names become "_". The bounds and ranges of an MPS source stay as they are.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import InputError
from ..fields import ONE, ZERO, Scalar
from ..fields.decimals import quoted
from .lines import decimal, sparse
from .model import Domain, Kind, Model, Terms, spans
from .mps_reader import INFINITE_BOUND

_FREE, _NONNEG = Domain(Kind.INTERVAL, 1), Domain(Kind.INTERVAL, 1, ZERO)
# The largest size at which each cone is a polyhedron.
_POLYHEDRAL = {Kind.LORENTZ: 2, Kind.ROTATED: 2, Kind.PSD: 1}
# What readers would take for a separator, a comment or a marker.
_UNSAFE = re.compile(r"^[$*'\"]|^(?i:MARKER)$|^$|^ | $|[^\S ]|[\x00-\x1f\x7f\ud800-\udfff]")


class _Row(NamedTuple):
    name: str
    domain: Domain
    terms: Terms
    constant: Scalar


def write(model: Model) -> tuple[str, int]:
    """The text, and how many names had to be changed."""
    columns, rows = _linear(model)
    wanted = [row.name for row in rows] + [model.objective_name or "COST"], model.column_names
    for spaces in (True, False):
        row_names, column_names = (_usable(names, spaces) for names in wanted)
        cards = list(_cards(model, columns, rows, row_names, column_names))
        # Only the fixed dialect can have spaces in names.
        fits = all(len(a.encode()) <= 8 and len(b.encode()) <= 8 and len(c) <= 12 for _, a, b, c in cards)
        if fits or not any(" " in name for name in row_names + column_names):
            break
    lines = [f"NAME          {' '.join(model.title.split()) or 'PROBLEM'}"]
    lines += ["OBJSENSE", "    MAX"] * model.maximise
    lines += [f" {k:2} {a:8}  {b:8}  {c:>12}".rstrip() if a else k for k, a, b, c in cards]
    changed = sum(a != b for a, b in zip(wanted[0][:-1], row_names))
    return "\n".join(lines) + "\n", changed + sum(a != b for a, b in zip(wanted[1], column_names))


def _usable(names: list[str], spaces: bool) -> list[str]:
    """Distinct names that MPS can hold; those that it can hold already come first in the choice."""
    cleaned = [_UNSAFE.sub("_", name if spaces else name.replace(" ", "_")) for name in names]
    taken: set[str] = set()
    tries: Counter[str] = Counter()
    for k in sorted(range(len(names)), key=lambda k: cleaned[k] != names[k]):
        stem = cleaned[k]
        while cleaned[k] in taken:
            tries[stem] += 1
            cleaned[k] = f"{stem}_{tries[stem]}"
        taken.add(cleaned[k])
    return cleaned


def _linear(model: Model) -> tuple[list[Domain], list[_Row]]:
    """An interval for each column, and rows in intervals."""
    columns: list[Domain] = []
    rows: list[_Row] = []
    for domain, span in spans(model.constraints):
        interval = _interval(domain, model.row_names, span)
        own = [
            _Row(model.row_names[i], interval or _FREE, model.rows.get(i, {}), model.constants.get(i, ZERO))
            for i in span
        ]
        rows += own if interval else _wedge(*own)
    for domain, span in spans(model.columns):
        interval = _interval(domain, model.column_names, span)
        columns += [interval or _FREE] * len(span)
        if not interval:
            rows += _wedge(*(_Row(model.column_names[j], _FREE, {j: ONE}, ZERO) for j in span))
    return columns, rows


def _interval(domain: Domain, names: list[str], span: range) -> Domain | None:
    """The interval that states the domain; None for the second-order cone of the plane."""
    if domain.kind is Kind.INTERVAL:
        return domain
    if domain.size > _POLYHEDRAL[domain.kind]:
        raise InputError(
            f"{quoted(names[span[0]])} to {quoted(names[span[-1]])} lie in a {domain.kind.value} cone "
            f"of size {domain.size}, and MPS holds only linear programs; JSON, CBF and SDPA can hold it"
        )
    return None if domain.kind is Kind.LORENTZ and domain.size == 2 else _NONNEG


def _wedge(head: _Row, tail: _Row) -> Iterator[_Row]:
    """head >= |tail| as two inequalities."""
    for name, sign in ((head.name, 1), (tail.name, -1)):
        support = head.terms.keys() | tail.terms.keys()
        terms = {j: head.terms.get(j, ZERO) + sign * tail.terms.get(j, ZERO) for j in support}
        yield _Row(name, _NONNEG, terms, head.constant + sign * tail.constant)


def _cards(
    model: Model, columns: list[Domain], rows: list[_Row], row_names: list[str], column_names: list[str]
) -> Iterator[tuple[str, str, str, str]]:
    """The first four fields of each line; a header has only the first."""
    objective = row_names[-1]
    entries: defaultdict[int, list[tuple[str, Scalar]]] = defaultdict(list)
    for name, terms in ((objective, model.objective), *zip(row_names, (row.terms for row in rows))):
        for j, a in sparse(terms):
            entries[j].append((name, a))
    kinds, sides, ranges = [("N", objective, "", "")], [(objective, -model.offset)], []
    for name, row in zip(row_names, rows):
        lower, upper = row.domain.lower, row.domain.upper
        kind = "N" if row.domain.is_free else "E" if row.domain.is_fixed else "L" if lower is None else "G"
        kinds.append((kind, name, "", ""))
        if (end := upper if lower is None else lower) is not None:
            sides.append((name, side := end - row.constant))
            _require_finite(name, side if kind == "G" else None, side if kind == "L" else None)
        if kind == "G" and upper is not None:
            _require_finite(name, None, upper - end)
            ranges.append(("", "RNG", name, decimal(upper - end)))
    sections = {
        "ROWS": kinds,
        "COLUMNS": [
            ("", column, name, decimal(a))
            for j, column in enumerate(column_names)
            for name, a in entries[j] or [(objective, ZERO)]
        ],
        "RHS": [("", "RHS", name, decimal(a)) for name, a in sides if a],
        "RANGES": ranges,
        "BOUNDS": [card for name, domain in zip(column_names, columns) for card in _bounds(name, domain)],
        "ENDATA": [],
    }
    for header, cards in sections.items():
        if cards or header not in ("RANGES", "BOUNDS"):
            yield header, "", "", ""
            yield from cards


def _require_finite(name: str, lower: Scalar | None, upper: Scalar | None) -> None:
    if upper == INFINITE_BOUND or lower == -INFINITE_BOUND:
        raise InputError(f"the bound of {quoted(name)} is 1e30 in size, which in MPS means no bound")


def _bounds(name: str, domain: Domain) -> Iterator[tuple[str, str, str, str]]:
    lower, upper = domain.lower, domain.upper
    if domain.is_free or domain.is_fixed:
        yield ("FR", "BND", name, "") if lower is None else ("FX", "BND", name, decimal(lower))
        return
    _require_finite(name, lower, upper)
    if lower is None:
        yield "MI", "BND", name, ""
    elif lower or (upper is not None and upper < 0):
        yield "LO", "BND", name, decimal(lower)
    if upper is not None:
        yield "UP", "BND", name, decimal(upper)
