"""The public functions about a region, and their answer in SymPy objects."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from ...fields.symbolic import to_sympy
from ...solver import Options
from ...worker import supervised
from ..result import PolynomialResult
from ..rounding import doubt_about_region
from .driver import DEFAULT_SECONDS, Answer, answer, require_order
from .parsing import to_region
from .proof import Summand
from .summary import summarise


class PositivityResult(PolynomialResult):
    """Everything here that is a claim has passed the checker. docs/sos.md lists the attributes.

    With u = bound - polynomial, the sum of u**power, u * `denominator`, `squares` and `multiples` is zero.
    """

    _verdict = "nonnegative"
    _summarise = staticmethod(summarise)

    def __init__(self, found: Answer, symbols: dict[str, Any]) -> None:
        super().__init__(found.stated.polynomial, found.proof.point, found.certificate, found.reason, symbols)
        self._conditions, self._identity = found.stated.conditions, found.proof.identity
        self.nonnegative: bool | None = found.certificate.proved["nonnegative"]
        self.empty: bool | None = found.certificate.proved["empty"]
        self.power: int | None = self._identity.power if self._identity else None

    @cached_property
    def conditions(self) -> list[tuple[Any, str]]:
        """Pairs (g, ">=") and (g, "="), each of which compares g with 0."""
        return [(self._expression(g.terms), g.relation) for g in self._conditions]

    @property
    def bound(self) -> Any:
        """The constant of the identity, exactly. If the status is "optimal", it is the minimum."""
        return to_sympy(self._identity.bound) if self._identity and not self.empty else None

    def _triples(self, summands: tuple[Summand, ...]) -> list[tuple[Any, Any, Any]]:
        import sympy

        return [
            (
                to_sympy(s.weight),
                self._expression(s.terms),
                sympy.Mul(*(self.conditions[k][0] for k in part.conditions)),
            )
            for part in summands
            for s in part.squares
        ]

    @cached_property
    def squares(self) -> list[tuple[Any, Any, Any]] | None:
        """Triples (weight, q, g) for the terms weight * q**2 * g, where g is a product of conditions."""
        return self._triples(self._identity.products) if self._identity else None

    @cached_property
    def denominator(self) -> list[tuple[Any, Any, Any]] | None:
        """Triples as in `squares`."""
        return self._triples(self._identity.denominator) if self._identity else None

    @cached_property
    def multiples(self) -> list[tuple[Any, Any]] | None:
        """Pairs (q, h) for the terms q * h, where h = 0 is a condition."""
        if self._identity is None:
            return None
        return [(self._expression(terms), self.conditions[k][0]) for k, terms in self._identity.multiples]


def _result(
    polynomial: Any,
    given: Any,
    bound: Options | None,
    order: int | None,
    time_limit: float | None,
    progress: Callable[[str], None] | None,
) -> PositivityResult:
    stated, symbols = to_region(polynomial, given)
    work = partial(answer, stated, bound, require_order(order, stated.polynomial))
    found = supervised(work, time_limit, progress)
    doubt = doubt_about_region(stated, found.proof, found.certificate.proved)
    return PositivityResult(found, symbols)._warn(doubt)


def nonnegative(
    polynomial: Any,
    given: Any = (),
    *,
    order: int | None = None,
    time_limit: float | None = DEFAULT_SECONDS,
    progress: Callable[[str], None] | None = None,
) -> PositivityResult:
    """Decide whether a polynomial is nonnegative where the conditions, in text or SymPy, hold.

    >>> nonnegative("x - x^2", ["0 <= x <= 1"]).squares
    [(1, 1, x*(1 - x))]
    """
    return _result(polynomial, given, None, order, time_limit, progress)


def minimum(
    polynomial: Any,
    given: Any = (),
    *,
    order: int | None = None,
    digits: int = 30,
    exact: bool = False,
    time_limit: float | None = DEFAULT_SECONDS,
    progress: Callable[[str], None] | None = None,
) -> PositivityResult:
    """The least value of a polynomial where the conditions hold, with a point that attains it.

    >>> result = minimum("x + y", "x^2 + y^2 = 2")
    >>> result.status, result.bound, result.point
    ('optimal', -2, {x: -1, y: -1})
    """
    return _result(polynomial, given, Options(digits=digits, exact=exact), order, time_limit, progress)
