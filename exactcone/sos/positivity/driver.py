"""From a polynomial on a region to a checked certificate, within the limits."""

from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

from ...budget import TIME_IS_UP, Budget, OutOfTime, stop_reason
from ...certify.certificate import Certificate
from ...errors import InputError
from ...solver import Options
from ..polynomial import Polynomial, total_degree
from .proof import Proof, certify
from .region import OnRegion

# The hierarchy has no end, so this is the time limit unless the user gives another.
DEFAULT_SECONDS = 45


@dataclass(frozen=True)
class Answer:
    stated: OnRegion
    proof: Proof
    certificate: Certificate
    # Why less was proved than was asked for, or None.
    reason: str | None

    @property
    def decided(self) -> bool:
        proved = self.certificate.proved
        if proved["question"] == "bound":
            return proved["status"] != "undecided"
        return proved["nonnegative"] is not None


def require_order(order: Any, polynomial: Polynomial) -> int | None:
    if order is None:
        return None
    if not isinstance(order, Integral) or isinstance(order, bool) or int(order) < 0:
        raise InputError(f"the order must be a nonnegative integer, not {order!r}")
    if 2 * int(order) < (degree := total_degree(polynomial.terms)):
        raise InputError(f"the order {order} is less than half the degree {degree} of the polynomial")
    return int(order)


def answer(stated: OnRegion, bound: Options | None, order: int | None, budget: Budget) -> Answer:
    """Whether p is nonnegative on the region; or, given the options for it, its minimum."""
    from .coordinates import convenient
    from .search import Goal, Search

    digits = bound.digits if bound else None
    try:
        coordinates = convenient(stated, budget)
    except (OutOfTime, KeyboardInterrupt) as stopped:
        return Answer(stated, Proof(), certify(stated, Proof(), digits), stop_reason(stopped))
    search = Search(coordinates.restate(stated), Goal(bound, order), budget)
    try:
        search.run()
        stop = (
            "higher degrees are beyond the limits" if order is None else "the order allows no higher degree"
        )
    except (OutOfTime, KeyboardInterrupt) as stopped:
        stop = stop_reason(stopped)
        stop += ", and a longer one may help" * (stop == TIME_IS_UP)
    proof = coordinates.lift(search.proof)
    found = Answer(stated, proof, certify(stated, proof, digits), None)
    if found.decided:
        is_short = bound and bound.exact and found.certificate.proved["status"] == "bracketed"
        return replace(found, reason="the minimum could not be named exactly") if is_short else found
    if search.looks_unbounded:
        return replace(found, reason="the polynomial seems to have no lower bound, which is not proved")
    if search.looks_unattained:
        return replace(
            found, reason="the infimum seems to be approached only at infinity, which is not proved"
        )
    if search.highest_degree is None:
        return replace(found, reason=f"no identity was tried to the end: {stop}")
    missing = "closes the bounds" if bound else "was found, and no negative point"
    return replace(found, reason=f"no identity of degree up to {search.highest_degree} {missing}: {stop}")
