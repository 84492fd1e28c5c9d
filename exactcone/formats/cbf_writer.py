"""Writing the Conic Benchmark Format.

Cones stay as they are, and bounds other than 0 become constraints.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeAlias

from ..fields import ONE, ZERO, Scalar
from .cbf_reader import CONES, COORDINATES
from .lines import decimal, sparse
from .model import Domain, Kind, Model, Terms, spans

_NAMES = {shape: name for name, shape in CONES.items()}
_SECTIONS = {groups: keyword for keyword, groups in COORDINATES.items()}

# A row or column as CBF addresses it: its group, its index there, and its row and column in a matrix.
_Address: TypeAlias = tuple[str | None, tuple[int, ...], tuple[int, ...]]
_NOWHERE: _Address = (None, (), ())


def write(model: Model) -> str:
    columns = [_cone_around(domain) for domain in model.columns]
    blocks = list(_constraints(model, columns))
    constraints = [domain for domain, _ in blocks]
    sections = {"VER": ["1"], "OBJSENSE": ["MAX" if model.maximise else "MIN"]}
    sections |= _structure(columns, "VAR") | _structure(constraints, "CON")

    addresses = list(_addresses(columns, "VAR"))
    entries: dict[str, list[str]] = {keyword: [] for keyword in COORDINATES}

    def add(row: _Address, column: _Address, value: Scalar) -> None:
        mirrored = len(set(column[2])) == 2
        fields = (*row[1], *column[1], *row[2], *column[2], decimal(value / 2 if mirrored else value))
        entries[_SECTIONS[row[0], column[0]]].append(" ".join(map(str, fields)))

    for j, a in sparse(model.objective):
        add(_NOWHERE, addresses[j], a)
    rows = (row for _, block in blocks for row in block)
    for address, (terms, constant) in zip(_addresses(constraints, "CON"), rows):
        for j, a in sparse(terms):
            add(address, addresses[j], a)
        if constant:
            add(address, _NOWHERE, constant)
    for keyword, lines in entries.items():
        if lines:
            sections[keyword] = [str(len(lines)), *lines]
        if keyword == "OBJACOORD" and model.offset:
            sections["OBJBCOORD"] = [decimal(model.offset)]
    return "\n".join("\n".join([keyword, *lines, ""]) for keyword, lines in sections.items())


def _cone_around(domain: Domain) -> Domain:
    """The domain without the bounds that are not 0."""
    lower, upper = (ZERO if end == 0 else None for end in (domain.lower, domain.upper))
    return replace(domain, lower=lower, upper=upper)


def _constraints(model: Model, columns: list[Domain]) -> Iterator[tuple[Domain, list[tuple[Terms, Scalar]]]]:
    """The rows in cones: the model's own, then the bounds that `columns` leave out."""
    for domain, span in spans(model.constraints):
        rows = [(model.rows.get(i, {}), model.constants.get(i, ZERO)) for i in span]
        yield from _shifted(domain, rows)
    for (domain, span), cone in zip(spans(model.columns), columns):
        if domain != cone:
            rest = replace(domain, lower=domain.lower or None, upper=domain.upper or None)
            yield from _shifted(rest, [({j: ONE}, ZERO) for j in span])


def _shifted(
    domain: Domain, rows: list[tuple[Terms, Scalar]]
) -> Iterator[tuple[Domain, list[tuple[Terms, Scalar]]]]:
    """An interval as the cones that start at its ends."""
    if domain.lower is None and domain.upper is None:
        yield domain, rows
    ends = [("L=", domain.lower)] if domain.is_fixed else [("L+", domain.lower), ("L-", domain.upper)]
    for name, end in ends:
        if end is not None:
            kind, lower, upper = CONES[name]
            yield Domain(kind, domain.size, lower, upper), [(terms, a - end) for terms, a in rows]


def _structure(domains: list[Domain], group: str) -> dict[str, list[str]]:
    orders = [str(domain.size) for domain in domains if domain.kind is Kind.PSD]
    cones: list[tuple[str, int]] = []
    for domain in domains:
        if domain.kind is not Kind.PSD:
            name = _NAMES[domain.kind, domain.lower, domain.upper]
            merges = domain.kind is Kind.INTERVAL and cones and cones[-1][0] == name
            cones.append((name, domain.size + (cones.pop()[1] if merges else 0)))
    sections = {f"PSD{group}": [str(len(orders)), *orders]} if orders else {}
    if cones:
        total = sum(size for _, size in cones)
        sections[group] = [f"{total} {len(cones)}", *(f"{name} {size}" for name, size in cones)]
    return sections


def _addresses(domains: list[Domain], group: str) -> Iterator[_Address]:
    scalars = matrices = 0
    for domain in domains:
        if domain.kind is Kind.PSD:
            yield from ((f"PSD{group}", (matrices,), (j, i)) for i, j in domain.entries())
            matrices += 1
        else:
            yield from ((group, (k,), ()) for k in range(scalars, scalars + domain.size))
            scalars += domain.size
