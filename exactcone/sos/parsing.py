"""Users' polynomials, from text or from SymPy. Text is parsed, never evaluated."""

import re
import reprlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from typing import Any

from ..checker.monomials import MAX_POWER, MAX_VARIABLES
from ..checker.sos import MAX_NAME
from ..errors import InputError
from ..fields import ONE, ZERO, Scalar, height
from ..fields.decimals import quoted
from ..fields.symbolic import to_scalar
from ..fields.text import STEP_COST, Expressions, Parser
from ..limits import LimitError, require_within
from ..problem.magnitudes import RESIDUE_BITS
from .names import FUNCTIONS, NAME
from .polynomial import Polynomial, Terms, combination

MAX_CHARACTERS = 2**24
MAX_TERMS = 100_000
_TOKEN = re.compile(rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|{NAME.pattern}|\*\*|\S")
# The exponents of a monomial are the digits of an integer in this base, so their sum is a remainder.
_BASE = MAX_POWER + 2
# A few dozen operations can spoil so many of a float's last bits.
_SPOILT_BITS = 7


class _PolynomialParser(Parser):
    """The grammar of numbers, with variables. Digit 0 of a monomial belongs to the t of root(...)."""

    def __init__(self, text: str) -> None:
        super().__init__("", Expressions(len(text)))
        self.position = 0
        self.tokens = (self._seen(match) for match in _TOKEN.finditer(text.replace("\N{MINUS SIGN}", "-")))
        self.names: dict[str, int] = {}
        self.in_root = False
        self.take()

    def _seen(self, match: re.Match[str]) -> str:
        self.position = match.start() + 1
        return match[0]

    def variable(self, name: str) -> dict[int, Scalar]:
        require_within(len(name), MAX_NAME, f"the length of the name {quoted(name)}")
        place = self.names.setdefault(name, len(self.names) + 1)
        require_within(place, MAX_VARIABLES, "the number of variables")
        return {_BASE**place: ONE}

    def constant(self, poly: dict[int, Scalar]) -> Scalar:
        if any(poly):
            raise InputError("a variable cannot stand in a divisor, an exponent or a root")
        return poly.get(0, ZERO)

    def times(self, left: dict[int, Scalar], right: dict[int, Scalar]) -> dict[int, Scalar]:
        degrees = (max((m % (_BASE - 1) for m in poly), default=0) for poly in (left, right))
        require_within(sum(degrees), MAX_POWER, "the degree")
        total: dict[int, Scalar] = {}
        field = reduce(self.numbers.join, (*left.values(), *right.values()), None)
        size = STEP_COST + sum(max(map(height, poly.values()), default=0) for poly in (left, right))
        self.numbers.charge(len(left) * len(right) * size * (field.degree if field else 1))
        for m, a in left.items():
            for n, b in right.items():
                total[m + n] = total.get(m + n, ZERO) + a * b
            require_within(len(total), MAX_TERMS, "the number of terms")
        return {m: a for m, a in total.items() if a}

    def expect(self, token: str) -> None:
        if self.ahead != token and (self.ahead == "(" or self.ahead[:1].isalnum()):
            raise InputError(f"expected an operator such as * before {quoted(self.ahead)}")
        super().expect(token)

    def atom(self) -> dict[int, Scalar]:
        name, outer = self.ahead, self.in_root
        if name in FUNCTIONS or not NAME.fullmatch(name) or (outer and name == "t"):
            self.in_root = outer or name == "root"
            value = super().atom()
            self.in_root = outer
            return value
        if outer:
            raise InputError("the polynomial of root(...) must be in t alone")
        if name in ("pi", "π", "inf", "nan", "oo"):
            raise InputError(f"{name} is not a real algebraic number")
        self.take()
        if self.ahead == "(":
            raise InputError(f"{quoted(name)} is not a known function; write * for a product")
        return self.variable(name)

    def expression(self, value: Any, read: Callable[[Any], Scalar] = to_scalar) -> dict[int, Scalar]:
        """The same for a SymPy expression, so that it is expanded within the same limits."""
        if not value.free_symbols:
            return {0: number} if (number := read(value)) else {}
        if value.is_Symbol:
            return self.variable(value.name)
        total = {} if value.is_Add else {0: ONE}
        if value.is_Pow and value.exp.is_Integer and value.exp >= 0:
            require_within(int(value.exp), MAX_POWER, "the degree")
            parts = [self.expression(value.base, read)] * int(value.exp)
        elif value.is_Add or value.is_Mul:
            parts = [self.expression(part, read) for part in value.args]
        else:
            raise InputError(f"{quoted(str(value))} is not a polynomial")
        for part in parts:
            if value.is_Add:
                for m, a in part.items():
                    self.add_term(total, m, a)
            else:
                total = self.times(total, part)
        return total

    def polynomial(self, poly: dict[int, Scalar]) -> Polynomial:
        require_within(len(poly), MAX_TERMS, "the number of terms")
        reduce(self.numbers.join, poly.values(), None)  # Refuses a common field that is too large.
        names = sorted(self.names, key=natural_order)
        units = [_BASE ** self.names[name] for name in names]
        return Polynomial(tuple(names), {tuple(m // u % _BASE for u in units): a for m, a in poly.items()})


def natural_order(name: str) -> list[str | int]:
    """x2 comes before x10."""
    return [int(part) if k % 2 else part for k, part in enumerate(re.split("([0-9]+)", name))]


def refuse_juxtaposition(names: tuple[str, ...], subject: str) -> None:
    """Beside x and y, "xy" surely means their product; as a third variable it would change the answer."""
    for name in names:
        # The shortest way to write each beginning of the name with other names.
        ways: dict[int, list[str]] = {0: []}
        for start in range(len(name)):
            for other in names if start in ways else ():
                if other != name and name.startswith(other, start):
                    ways.setdefault(start + len(other), [*ways[start], other])
        if len(name) in ways:
            raise InputError(
                f"{subject}: {quoted(name)} is ambiguous: write {'*'.join(ways[len(name)])} "
                "for the product, or give the variable another name"
            )


def parse_polynomial(text: str, subject: str = "the polynomial") -> Polynomial:
    require_within(len(text), MAX_CHARACTERS, "the length of the polynomial")
    parser = _PolynomialParser(text)
    try:
        poly = parser.sum()
        parser.expect("")
        polynomial = parser.polynomial(poly)
    except InputError as error:
        place = f"near character {parser.position}" if parser.ahead else "at its end"
        where = f"{subject} is too large" if isinstance(error, LimitError) else f"{subject}, {place}"
        raise type(error)(f"{where}: {error}") from None
    refuse_juxtaposition(polynomial.variables, subject)
    return polynomial


def to_polynomial(value: Any) -> tuple[Polynomial, dict[str, Any]]:
    """From text, a number, or a SymPy expression or Poly; with the user's own symbols by name."""
    if isinstance(value, str):
        return parse_polynomial(value), {}
    if not hasattr(value, "free_symbols"):
        return Polynomial((), {(): number} if (number := to_scalar(value)) else {}), {}
    import sympy

    expression = value.as_expr() if isinstance(value, sympy.Poly) else value
    if not isinstance(expression, sympy.Expr) or expression.is_Matrix or not expression.is_commutative:
        raise InputError(f"{reprlib.repr(value)} is not a polynomial")
    symbols = {symbol.name: symbol for symbol in expression.free_symbols}
    if len(symbols) < len(expression.free_symbols) or "" in symbols:
        raise InputError("each symbol of the polynomial needs a name of its own")
    parser = _PolynomialParser("")
    polynomial = parser.polynomial(parser.expression(expression))
    return replace(polynomial, errors=rounding_errors(expression, polynomial.variables)), symbols


def rounding_errors(expression: Any, names: tuple[str, ...]) -> Terms:
    """How far the floats of a SymPy polynomial may move each coefficient, in these variables."""
    import sympy

    def size(number: Any) -> Scalar:
        return abs(to_scalar(number))

    def raised(number: Any) -> Scalar:
        return size(number) * (1 + max(map(_relative_error, number.atoms(sympy.Float)), default=ZERO))

    def expanded(read: Callable[[Any], Scalar]) -> Terms:
        parser = _PolynomialParser("")
        for name in names:
            parser.variable(name)
        return parser.polynomial(parser.expression(expression, read)).terms

    if any(map(_relative_error, expression.atoms(sympy.Float))):
        # Without cancellation the expansion may be too large, which is no fault of the input.
        with suppress(InputError):
            return combination([(ONE, expanded(raised)), (-ONE, expanded(size))])
    return {}


def _relative_error(number: Any) -> Scalar:
    """Of a SymPy Float. It is 0 for a short binary fraction or an integer such as 1e20."""
    _, _, exponent, bits = number._mpf_
    precision = min(number._prec, 53)
    if bits <= RESIDUE_BITS and exponent < -40:
        # What is left of a cancellation, as in 0.1 + 0.2 - 0.3, may well stand for 0.
        return 2 * ONE
    is_exact = bits <= precision // 2 or (exponent >= 0 and bits <= precision - 4)
    return ZERO if is_exact else ONE / 2 ** max(0, precision - _SPOILT_BITS)
