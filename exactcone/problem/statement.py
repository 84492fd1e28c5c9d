"""A problem as its author states it: which side of a cone-LP, in which sense, under which names."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from ..fields import ZERO, Scalar
from ..linalg import SparseVector, Vector
from .cone_lp import ConeLP, Side


@dataclass(frozen=True)
class Variable:
    """One of the author's quantities, as an affine function of a witness (no weights apply)."""

    name: str
    terms: SparseVector
    constant: Scalar = ZERO

    def at(self, witness: Vector) -> Scalar:
        return sum((a * witness[k] for k, a in self.terms), self.constant)


@dataclass(frozen=True)
class Snap:
    """What snapping did to the author's numbers."""

    tolerance: float
    changed: int
    largest_change: float
    # The numbers that are long enough to have been rounded, and match nothing simple.
    left: int
    # Those of the changed numbers that became 0.
    zeroed: int = 0

    def after(self, earlier: Snap | None) -> Snap:
        """The record of both."""
        if earlier is None:
            return self
        tolerance, change = (
            max(self.tolerance, earlier.tolerance),
            max(self.largest_change, earlier.largest_change),
        )
        return Snap(
            tolerance, self.changed + earlier.changed, change, self.left, self.zeroed + earlier.zeroed
        )


@dataclass(frozen=True)
class Statement:
    """Minimise `offset` + v, or maximise `offset` - v, where v is the value of a witness of `side`."""

    lp: ConeLP
    side: Side = Side.PRIMAL
    maximise: bool = False
    offset: Scalar = ZERO
    # Functions of a witness of `side`, and of one of the opposite side.
    variables: tuple[Variable, ...] = ()
    multipliers: tuple[Variable, ...] = ()
    # The optional points of a problem file.
    x: Vector | None = None
    y: Vector | None = None
    f: Vector | None = None
    g: Vector | None = None
    # Set if the data are not the author's own, but snapped.
    snap: Snap | None = field(default=None, compare=False)

    def dual(self) -> Statement:
        return replace(
            self,
            side=self.side.opposite,
            maximise=not self.maximise,
            variables=self.multipliers,
            multipliers=self.variables,
        )

    def primal(self) -> Statement:
        """The question about (P), whichever side is stated."""
        return self if self.side is Side.PRIMAL else self.dual()

    def stated(self, value: Scalar) -> Scalar:
        """The author's objective at a witness of this value."""
        return self.offset - value if self.maximise else self.offset + value
