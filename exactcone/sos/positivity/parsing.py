"""Users' conditions, from text or from SymPy relations. Text is parsed, never evaluated."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import pairwise
from typing import Any

from ...checker.monomials import MAX_VARIABLES
from ...errors import InputError, placed
from ...fields import ONE
from ...fields.decimals import quoted
from ...fields.text import Expressions
from ...limits import require_within
from ..parsing import (
    MAX_CHARACTERS,
    natural_order,
    parse_polynomial,
    refuse_juxtaposition,
    rounding_errors,
    to_polynomial,
)
from ..polynomial import Polynomial, Terms, combination
from .region import Condition, OnRegion

MAX_CONDITIONS = 1_000
_RELATION = re.compile("([<>=!~≥≤≠⩾⩽]+)")
# The sign of left - right.
_SIGNS = {">=": 1, "≥": 1, "⩾": 1, "<=": -1, "≤": -1, "⩽": -1, "=": 0, "==": 0}
_FORMS = "write P >= Q, P <= Q or P = Q"

# The greater side, the lesser side, and whether they are equal.
_Comparison = tuple[Polynomial, Polynomial, bool]


def _parsed(text: str) -> Iterator[_Comparison]:
    """One comparison, or a chain such as 0 <= x <= 1."""
    require_within(len(text), MAX_CHARACTERS, "its length")
    parts = _RELATION.split(text)
    for symbol in parts[1::2]:
        if symbol in ("<", ">"):
            raise InputError(f"{symbol} is strict, and only closed regions are supported; write {symbol}=")
        if symbol in ("!=", "≠", "<>", "~="):
            raise InputError(f"{symbol} gives no closed region; {_FORMS}")
        if symbol not in _SIGNS:
            raise InputError(f"{quoted(symbol)} is not a relation; {_FORMS}")
    if len(parts) == 1:
        raise InputError(f"it has no relation; {_FORMS}")
    if len(parts) > 3 and re.search(r"[;&]|\band\b|,", re.sub(r",\s*[0-9]+\s*\)", "", text)):
        raise InputError("give each condition on its own")
    signs = [_SIGNS[symbol] for symbol in parts[1::2]]
    if {1, -1} <= set(signs):
        raise InputError("a chain of inequalities must run one way")
    sides = [parse_polynomial(side, f"the side {quoted(side.strip())}") for side in parts[::2]]
    for (left, right), sign in zip(pairwise(sides), signs):
        yield (right, left, False) if sign < 0 else (left, right, not sign)


def to_region(polynomial: Any, given: Any) -> tuple[OnRegion, dict[str, Any]]:
    """With the user's own symbols by name. A symbol that is declared nonnegative brings that condition."""
    p, symbols = to_polynomial(polynomial)
    comparisons: list[_Comparison] = []

    def include(g: Any, is_equation: bool, sides: tuple[Any, ...] = ()) -> None:
        """`sides` are those of the relation, which still hold its floats."""
        side, own = to_polynomial(g)
        for name, symbol in own.items():
            if symbols.setdefault(name, symbol) != symbol:
                raise InputError(f"two different symbols are called {name}; do their assumptions differ?")
        # A variable that cancels between the sides has no place in g, nor have its errors.
        kept = (s.xreplace(dict.fromkeys(s.free_symbols - g.free_symbols, g * 0)) for s in sides)
        errors = combination((ONE, rounding_errors(s, side.variables)) for s in kept)
        comparisons.append((replace(side, errors=errors), Polynomial((), {}), is_equation))

    is_listed = hasattr(given, "__iter__") and not isinstance(given, str)
    for k, condition in enumerate(given if is_listed else [] if given is None else [given]):
        with placed(f"the condition {quoted(condition) if isinstance(condition, str) else k}"):
            if isinstance(condition, str):
                comparisons += _parsed(condition)
            else:
                from ...models.expressions import relation

                for part in condition.args if type(condition).__name__ == "And" else [condition]:
                    include(*relation(part), part.args)
        require_within(len(comparisons), MAX_CONDITIONS, "the number of conditions")
    if symbols:
        from ...models.expressions import Unknowns

        unknowns = Unknowns(1)
        for name in sorted(symbols, key=natural_order):
            unknowns.polynomial(symbols[name])
        for g in unknowns.signs():
            include(g, False)
    return _joined(p, comparisons, set(symbols)), symbols


def _joined(p: Polynomial, comparisons: list[_Comparison], declared: set[str]) -> OnRegion:
    parts = [p, *(side for greater, lesser, _ in comparisons for side in (greater, lesser))]
    names = tuple(sorted({name for part in parts for name in part.variables}, key=natural_order))
    require_within(len(names), MAX_VARIABLES, "the number of variables")
    if not declared.issuperset(names):
        refuse_juxtaposition(names, "the polynomial and its conditions")
    # Refuses a common field that is too large.
    reduce(Expressions(0).join, (a for part in parts for a in part.terms.values()), None)

    def widened(part: Polynomial, terms: Terms) -> Terms:
        places = [part.variables.index(name) if name in part.variables else None for name in names]
        return {tuple(0 if k is None else m[k] for k in places): a for m, a in terms.items()}

    conditions = (
        Condition(
            combination([(ONE, widened(greater, greater.terms)), (-ONE, widened(lesser, lesser.terms))]),
            is_equation,
            widened(greater, greater.errors),
        )
        for greater, lesser, is_equation in comparisons
    )
    return OnRegion(Polynomial(names, widened(p, p.terms), widened(p, p.errors)), tuple(conditions))
