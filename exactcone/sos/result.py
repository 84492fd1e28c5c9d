"""The public functions, and their answer in SymPy objects."""

import html
import os
import warnings
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any, Self

from flint import fmpq

from ..certify.certificate import Certificate
from ..errors import InputWarning, RoundedDataWarning
from ..fields import ONE
from ..fields.symbolic import to_sympy
from ..linalg import Vector
from ..results.storage import save_certificate
from ..results.summary import labelled
from ..solver import Options
from ..worker import supervised
from .driver import Answer, answer
from .names import mistakable
from .parsing import to_polynomial
from .polynomial import Polynomial, Terms, graded
from .rounding import doubt_about_squares
from .summary import functional_of, summarise


class PolynomialResult:
    """What the answers about a polynomial share."""

    # The attribute that holds the answer, and the lines that describe a certificate.
    _verdict: str
    _summarise: Callable[..., Iterator[str]]

    def __init__(
        self,
        stated: Polynomial,
        point: Vector | None,
        certificate: Certificate,
        reason: str | None,
        symbols: dict[str, Any],
    ) -> None:
        self._stated, self._point, self._proved, self._symbols = stated, point, certificate.proved, symbols
        self.status: str | None = certificate.proved["status"]
        self.reason: str | None = reason
        self.certificate: dict[str, Any] = certificate.document
        self.warnings: list[str] = []

    def _warn(self, rounding: str | None) -> Self:
        """For the helper of a public function. A SymPy symbol is a variable on purpose, whatever its name."""
        from_text = (name for name in self._stated.variables if name not in self._symbols)
        doubts = [InputWarning(text) for text in mistakable(from_text)]
        for doubt in doubts + ([RoundedDataWarning(rounding)] if rounding else []):
            self.warnings.append(str(doubt))
            warnings.warn(doubt, stacklevel=4)
        return self

    @cached_property
    def variables(self) -> tuple[Any, ...]:
        import sympy

        names = self._stated.variables
        return tuple(self._symbols[name] if name in self._symbols else sympy.Symbol(name) for name in names)

    def _expression(self, terms: Terms) -> Any:
        import sympy

        return sympy.Add(*(sympy.Mul(to_sympy(a), *map(pow, self.variables, m)) for m, a in terms.items()))

    @cached_property
    def polynomial(self) -> Any:
        return self._expression(self._stated.terms)

    def _end(self, key: str) -> Any:
        text = self._proved[key]
        return None if text is None else to_sympy(fmpq(text))

    @property
    def lower(self) -> Any:
        return self._end("lower")

    @property
    def upper(self) -> Any:
        """No identity gives a bound above this. Without a `point`, the minimum may be higher."""
        return self._end("upper")

    @property
    def point(self) -> dict[Any, Any] | None:
        """Where the evidence has the polynomial's value at a point: that point."""
        return None if self._point is None else dict(zip(self.variables, map(to_sympy, self._point)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate."""
        save_certificate(self.certificate, path)

    def __bool__(self) -> bool:
        raise TypeError(
            f"this {type(self).__name__} has no truth value: "
            f"use its attribute {self._verdict}, which is None if undecided"
        )

    def __str__(self) -> str:
        lines = list(self._summarise(self._proved, self.certificate))
        return "\n".join(lines + ([labelled("Reason", self.reason)] if self.reason else []))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.status or f'{self._verdict}={self._proved[self._verdict]}'}>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


class SOSResult(PolynomialResult):
    """Everything here that is a claim has passed the checker. docs/sos.md lists the attributes."""

    _verdict = "sos"
    _summarise = staticmethod(summarise)

    def __init__(self, found: Answer, symbols: dict[str, Any]) -> None:
        super().__init__(found.polynomial, found.proof.point, found.certificate, found.reason, symbols)
        self._proof = found.proof
        self.sos: bool | None = found.certificate.proved["sos"]

    @cached_property
    def squares(self) -> list[tuple[Any, Any]] | None:
        """Pairs (weight, q): the polynomial is the sum of weight * q**2, plus `bound` if there is one."""
        squares = self._proof.squares
        return None if squares is None else [(to_sympy(s.weight), self._expression(s.terms)) for s in squares]

    @property
    def bound(self) -> Any:
        """The constant of the identity, exactly: a lower bound on the polynomial."""
        return None if self._proof.bound is None else to_sympy(self._proof.bound)

    @cached_property
    def functional(self) -> dict[Any, Any] | None:
        """Its values by monomial."""
        values = functional_of(self._stated, self._proof)
        return values and {self._expression({m: ONE}): to_sympy(values[m]) for m in graded(values)}


def _result(
    polynomial: Any, bound: Options | None, time_limit: float | None, progress: Callable[[str], None] | None
) -> SOSResult:
    stated, symbols = to_polynomial(polynomial)
    found = supervised(partial(answer, stated, bound), time_limit, progress)
    return SOSResult(found, symbols)._warn(doubt_about_squares(stated, found.proof, found.certificate.proved))


def decompose(
    polynomial: Any, *, time_limit: float | None = None, progress: Callable[[str], None] | None = None
) -> SOSResult:
    """Decide whether a polynomial, in text or SymPy, is a sum of squares of real polynomials.

    >>> decompose("x^2 - 2*x*y + 3*y^2").squares
    [(1, x - y), (2, y)]
    """
    return _result(polynomial, None, time_limit, progress)


def lower_bound(
    polynomial: Any,
    *,
    digits: int = 30,
    exact: bool = False,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> SOSResult:
    """The greatest g for which the polynomial minus g is a sum of squares.

    >>> lower_bound("x^4 - 3*x^2 + 1").bound
    -5/4
    """
    return _result(polynomial, Options(digits=digits, exact=exact), time_limit, progress)
