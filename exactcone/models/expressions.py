"""SymPy expressions and relations as polynomials of low degree with exact coefficients."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from numbers import Complex, Real
from typing import Any, TypeAlias

from ..errors import InputError
from ..fields import ZERO, Scalar
from ..fields.symbolic import to_scalar, to_sympy

# A monomial is the ascending tuple of its variables' positions.
Polynomial: TypeAlias = dict[tuple[int, ...], Scalar]

_DEGREES = {1: "linear", 2: "of degree at most 2"}
# What these assumptions of a symbol say cannot be a closed convex constraint.
_REFUSED = ("integer", "rational", "irrational", "transcendental", "imaginary", "nonzero", "infinite")


def to_expression(value: Any) -> Any:
    """A SymPy scalar. Text is read as a number, never evaluated."""
    import sympy

    if isinstance(value, sympy.Poly):
        return value.as_expr()
    if isinstance(value, Complex) and not isinstance(value, Real):
        return to_expression(value.real) + sympy.I * to_expression(value.imag)
    if getattr(value, "is_Matrix", False):
        if value.shape != (1, 1):
            raise InputError(f"expected a scalar, not a {value.shape[0]} by {value.shape[1]} matrix")
        return value[0, 0]
    return value if isinstance(value, sympy.Expr) else to_sympy(to_scalar(value))


def to_rows(matrix: Any) -> list[list[Any]]:
    """The entries of a SymPy or NumPy matrix, or of nested lists. A flat list is a column."""
    if hasattr(matrix, "as_explicit"):
        matrix = matrix.as_explicit()
    rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    if not isinstance(rows, list | tuple) or not rows:
        raise InputError(f"expected a matrix with entries, not {reprlib.repr(matrix)}")
    return [[to_expression(a) for a in (row if isinstance(row, list | tuple) else [row])] for row in rows]


def listed(constraints: Any) -> list[Any]:
    """A single constraint may stand alone; a matrix is one constraint, not a list of entries."""
    alone = (
        hasattr(constraints, "shape") or isinstance(constraints, str) or not isinstance(constraints, Iterable)
    )
    return [constraints] if alone else list(constraints)


def relation(constraint: Any) -> tuple[Any, bool]:
    """g and whether it is an equation, for a relation that says g >= 0 or g = 0. g may be a matrix."""
    import sympy

    if isinstance(constraint, bool):
        raise InputError(f"got {constraint}: Python's == compares expressions; write Eq(a, b)")
    if constraint is sympy.true or constraint is sympy.false:
        return sympy.Integer(0 if constraint else -1), bool(constraint)
    if isinstance(constraint, sympy.StrictLessThan | sympy.StrictGreaterThan):
        raise InputError(f"{constraint} is strict; only <= and >= give a closed set")
    if isinstance(constraint, sympy.Eq):
        return exact(constraint.lhs) - exact(constraint.rhs), True
    if isinstance(constraint, sympy.LessThan | sympy.GreaterThan):
        return exact(constraint.gts) - exact(constraint.lts), False
    raise InputError(f"{reprlib.repr(constraint)} is not a constraint; write a <= b, a >= b or Eq(a, b)")


def exact(expression: Any) -> Any:
    """With floats as their binary values, so that no later arithmetic rounds."""
    import sympy

    floats = expression.atoms(sympy.Float)
    return expression.xreplace({a: sympy.Rational(a) for a in floats}) if floats else expression


@dataclass(frozen=True)
class Auxiliary:
    """An unknown that the author did not name."""

    name: str


def _real_and_imaginary(number: Any) -> tuple[Scalar, Scalar]:
    if not number.is_real:
        with suppress(InputError):
            real, imaginary = map(to_scalar, number.as_real_imag())
            return real, imaginary
    return to_scalar(number), ZERO


class Unknowns:
    """The symbols of a model, numbered as they are met."""

    def __init__(self, degree: int) -> None:
        self._degree = degree
        self.positions: dict[Any, int] = {}
        self._taken: set[str] = set()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(symbol.name for symbol in self.positions)

    def auxiliary(self, name: str) -> int:
        return self.positions.setdefault(Auxiliary(name), len(self.positions))

    def polynomial(self, expression: Any) -> Polynomial:
        real, imaginary = self.complex_polynomial(expression)
        if imaginary:
            raise InputError(f"{reprlib.repr(expression)} is not real; sympy.re gives its real part")
        return real

    def complex_polynomial(self, expression: Any) -> tuple[Polynomial, Polynomial]:
        """Its real and imaginary parts. The unknowns are real."""
        import sympy

        symbols = sorted(expression.free_symbols, key=sympy.default_sort_key)
        for symbol in symbols:
            self._meet(symbol)
        parts: tuple[Polynomial, Polynomial] = {}, {}
        for term in sympy.Add.make_args(exact(expression).expand()):
            monomial: list[int] = []
            constants = []
            for factor in sympy.Mul.make_args(term):
                base, power = factor.as_base_exp()
                if not factor.free_symbols:
                    constants.append(factor)
                elif base.is_Symbol and power.is_Integer and 0 < power <= self._degree - len(monomial):
                    monomial += [self.positions[base]] * int(power)
                elif isinstance(base, sympy.conjugate | sympy.re | sympy.im) and base.args[0].is_Symbol:
                    raise InputError(
                        f"{base} leaves open whether {base.args[0]} is real; "
                        "declare it real=True, or write a complex unknown as a + I*b"
                    )
                else:
                    raise InputError(f"the term {term} is not {_DEGREES[self._degree]}")
            key = tuple(sorted(monomial))
            for part, a in zip(parts, _real_and_imaginary(sympy.Mul(*constants))):
                part[key] = part.get(key, ZERO) + a
        real, imaginary = ({key: a for key, a in part.items() if a} for part in parts)
        return real, imaginary

    def _meet(self, symbol: Any) -> None:
        if symbol in self.positions:
            return
        if not symbol.is_Symbol or getattr(symbol, "is_Matrix", False):
            raise InputError(f"{symbol} is not a plain symbol; symmetric(name, order) makes a matrix of them")
        if refused := next((key for key in _REFUSED if symbol.assumptions0.get(key)), None):
            what = "positive" if symbol.is_positive else "negative" if symbol.is_negative else refused
            raise InputError(
                f"the symbol {symbol} is declared {what}, which is no closed convex condition; "
                "real, nonnegative and nonpositive are"
            )
        if symbol.name in self._taken:
            raise InputError(f"two different symbols are called {symbol}; do their assumptions differ?")
        self.positions[symbol] = len(self.positions)
        self._taken.add(symbol.name)

    def signs(self) -> list[Any]:
        """What the symbols' assumptions make nonnegative. There SymPy turns `x >= 0` into True."""
        symbols = [s for s in self.positions if not isinstance(s, Auxiliary)]
        return [s for s in symbols if s.is_nonnegative] + [-s for s in symbols if s.is_nonpositive]
