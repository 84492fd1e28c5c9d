"""A problem in the general form of MPS and CBF: variables in domains, and affine rows in domains."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import TypeAlias

from ..cones.psd import triangular
from ..fields import ZERO, Scalar

# Plain coefficients by column. An off-diagonal entry of a matrix variable is one column.
Terms: TypeAlias = dict[int, Scalar]


class Kind(Enum):
    INTERVAL = "interval"
    LORENTZ = "second-order"
    ROTATED = "rotated second-order"
    PSD = "semidefinite"


@dataclass(frozen=True, slots=True)
class Domain:
    """Where some consecutive columns or rows must lie. Intervals bound each of them; None is infinite."""

    kind: Kind
    size: int
    lower: Scalar | None = None
    upper: Scalar | None = None

    @property
    def dim(self) -> int:
        return triangular(self.size) if self.kind is Kind.PSD else self.size

    @property
    def is_free(self) -> bool:
        return self.kind is Kind.INTERVAL and self.lower is None and self.upper is None

    @property
    def is_fixed(self) -> bool:
        return self.lower is not None and self.upper is not None and self.lower == self.upper

    def entries(self) -> Iterator[tuple[int, int]]:
        """The row and column of each coordinate of a matrix."""
        return ((i, j) for i in range(self.size) for j in range(i, self.size))


@dataclass
class Model:
    """Optimise objective.x + offset, with x in `columns` and rows[i].x + constants[i] in `constraints`."""

    columns: list[Domain] = field(default_factory=list)
    constraints: list[Domain] = field(default_factory=list)
    rows: defaultdict[int, Terms] = field(default_factory=lambda: defaultdict(dict))
    constants: Terms = field(default_factory=dict)
    objective: Terms = field(default_factory=dict)
    offset: Scalar = ZERO
    maximise: bool = False
    column_names: list[str] = field(default_factory=list)
    row_names: list[str] = field(default_factory=list)
    title: str = ""
    objective_name: str = ""
    # By row, the largest of the file's numbers that were added to others. It gives the row's scale.
    summands: dict[int, float] = field(default_factory=dict)

    def negated(self) -> Model:
        """The same solutions, with the other sense and the value negated."""
        objective = {j: -a for j, a in self.objective.items()}
        return replace(self, objective=objective, offset=-self.offset, maximise=not self.maximise)


def spans(domains: Iterable[Domain]) -> Iterator[tuple[Domain, range]]:
    """Each domain with the columns or rows that it covers."""
    start = 0
    for domain in domains:
        yield domain, range(start, start := start + domain.dim)


def default_names(domains: Iterable[Domain], letter: str) -> list[str]:
    """As CBF counts: x0, x1, ... for scalars, and X0[i,j] for the lower triangle of a matrix."""
    names: list[str] = []
    scalars = matrices = 0
    for domain in domains:
        if domain.kind is Kind.PSD:
            names += [f"{letter.upper()}{matrices}[{j},{i}]" for i, j in domain.entries()]
            matrices += 1
        else:
            names += [f"{letter}{k}" for k in range(scalars, scalars + domain.size)]
            scalars += domain.size
    return names
