"""Snapping a file's own numbers, before the translation to the standard form combines them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..fields import Scalar
from ..problem import Snap
from ..problem.magnitudes import constant_scales, largest, row_scale
from ..problem.snapping import Change, changed_offset, snap_numbers
from .model import Domain, Kind, Model, Terms, spans


def snapped_model(model: Model, tolerance: float) -> tuple[Model, Snap]:
    return snap_numbers(lambda change: _with_numbers(model, change), tolerance)


def changed_together(
    rows: list[Terms], change: Change, constants: Iterable[Scalar | None] | None = None, least: float = 0.0
) -> tuple[list[Terms], float]:
    """Rows that share one scale of at least `least`, as the entries of a matrix do, and their size.

    Constraints come with their `constants`. An objective has none, and never vanishes as a whole.
    """
    numbers = [a for row in rows for a in row.values()]
    size = max(largest(numbers), least)
    scale = size if constants is None else max(size, row_scale(numbers, constants))
    new = iter(change(numbers, [scale] * len(numbers)))
    return [{j: a for j in row if (a := next(new))} for row in rows], size


def _groups(domains: list[Domain]) -> Iterator[tuple[Domain, range]]:
    for domain, span in spans(domains):
        groups = (range(i, i + 1) for i in span) if domain.kind is Kind.INTERVAL else [span]
        yield from ((domain, group) for group in groups)


def _with_numbers(model: Model, change: Change) -> Model:
    rows: defaultdict[int, Terms] = defaultdict(dict)
    sizes: dict[int, float] = {}
    for domain, group in _groups(model.constraints):
        own = [domain.lower, domain.upper, *map(model.constants.get, group)]
        least = model.summands.get(group.start, 0.0)
        new, size = changed_together([model.rows.get(i, {}) for i in group], change, own, least)
        rows.update((i, row) for i, row in zip(group, new) if row)
        sizes.update(dict.fromkeys(group, size))
    # Constants and the ends of intervals are all right-hand sides; a column is a row of size 1.
    sides: list[tuple[Scalar, float]] = [(a, sizes[i]) for i, a in model.constants.items()]
    domains = [(domain, 1.0) for domain in model.columns]
    domains += [(domain, sizes.get(span.start, 0.0)) for domain, span in spans(model.constraints)]
    sides += [(end, size) for domain, size in domains for end in (domain.lower, domain.upper) if end]
    numbers = [a for a, _ in sides]
    ends = iter(change(numbers, constant_scales(numbers, [size for _, size in sides])))
    constants = {i: next(ends) for i in model.constants}
    moved = [replace(d, lower=d.lower and next(ends), upper=d.upper and next(ends)) for d, _ in domains]
    return replace(
        model,
        columns=moved[: len(model.columns)],
        constraints=moved[len(model.columns) :],
        rows=rows,
        constants=constants,
        objective=changed_together([model.objective], change)[0][0],
        offset=changed_offset(model.offset, change),
    )
