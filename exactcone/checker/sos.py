"""Certificates of kind `sos`: whether a polynomial p, or p minus a constant, is a sum of squares.

docs/certificate-sos.md is the specification.
"""

from math import prod
from typing import Any, TypeAlias

from .cones.psd import PSD
from .limits import MAX_DIGITS, MAX_ORDER
from .monomials import MAX_CUTS, MAX_POWER, MAX_VARIABLES, Monomial, TooMany, packed, sufficient_basis
from .numbers import ZERO, Element, Field, Number, mapped, sign
from .reading import Node
from .solution import rounded_bounds
from .sparse import dot

CLAIMED = ("question", "sos", "status", "lower", "upper", "minpoly")
MAX_NAME = 64
_MAX_WEIGHT = 10**18

Terms: TypeAlias = dict[Monomial, Number]
Packed: TypeAlias = dict[int, Number]


def establish(node: Node) -> dict[str, Any]:
    question, evidence = node["question"].choice("sos", "bound"), node["evidence"]
    count, field, (p,) = read_polynomials(node)

    # The set of constants g for which p - g is a sum of squares holds `lower`, and nothing above `upper`.
    lower = _check_identity(p, evidence, field, count) if evidence["squares"] else None
    upper, refuted = None, False
    if evidence["point"]:
        point = [field.number(a) for a in evidence["point"].items(count)]
        upper = value_at(p, point)
    if evidence["functional"]:
        evidence.require(upper is None, "a point and a functional exclude each other")
        upper, refuted = _separate(p, evidence, field, count, question == "bound")
    refuted = refuted or (upper is not None and sign(upper) < 0)
    sos = True if lower is not None and sign(lower) >= 0 else False if refuted else None
    facts = dict.fromkeys(CLAIMED) | {"question": question, "sos": sos}
    if question == "sos":
        return facts
    digits = node["digits"].integer(0, MAX_DIGITS)
    if refuted and upper is None:
        return facts | {"status": "infeasible"}
    facts |= rounded_bounds(lower, upper, digits)
    return facts | {"status": "optimal"} if facts["minpoly"] else facts


def read_polynomials(node: Node, *others: Node) -> tuple[int, Field, list[Terms]]:
    """The number of variables, the evidence's field, and in it p and these other stated term lists."""
    names = [entry.value for entry in node["variables"].items()]
    named = all(isinstance(name, str) and 0 < len(name) <= MAX_NAME for name in names)
    node["variables"].require(named and len(set(names)) == len(names), "expected distinct short names")
    node["variables"].require(len(names) <= MAX_VARIABLES, f"more than {MAX_VARIABLES} variables")
    own = Field(node["polynomial"]["field"])
    stated = [read_terms(terms, own, len(names)) for terms in (node["polynomial"]["terms"], *others)]
    field = Field(node["evidence"]["field"], own)
    if own.degree > 1:
        stated = [{m: mapped(a, field.image) for m, a in terms.items()} for terms in stated]
    return len(names), field, stated


def read_terms(node: Node, field: Field, count: int) -> Terms:
    node.require(node, "expected a list of [exponents, number] pairs")
    terms: Terms = {}
    for entry in node.items():
        exponents, coefficient = entry.items(2)
        monomial = tuple(e.integer(0, MAX_POWER) for e in exponents.items(count))
        entry.require(monomial not in terms, "the monomial is repeated")
        terms[monomial] = field.number(coefficient)
    return {m: a for m, a in terms.items() if a}


def by_key(terms: Terms) -> Packed:
    return {packed(m): a for m, a in terms.items()}


def _power(base: Number, exponent: int) -> Number:
    return prod([base] * exponent) if isinstance(base, Element) else base**exponent


def value_at(terms: Terms, point: list[Number]) -> Number:
    return sum((prod(map(_power, point, m), start=a) for m, a in terms.items()), ZERO)


def sum_of_squares(node: Node, field: Field, count: int) -> Packed:
    """The sum of weight * polynomial^2, once no weight is seen to be negative."""
    total: Packed = {}
    for entry in node.items():
        weight = field.number(entry["weight"])
        entry["weight"].require(sign(weight) >= 0, "it is negative")
        terms = list(by_key(read_terms(entry["terms"], field, count)).items())
        square: Packed = {}
        for k, (m, a) in enumerate(terms):
            square[2 * m] = square.get(2 * m, ZERO) + a * a
            twice = 2 * a
            for n, b in terms[:k]:
                square[m + n] = square.get(m + n, ZERO) + twice * b
        for m, a in square.items():
            total[m] = total.get(m, ZERO) + weight * a
    return total


def _check_identity(p: Terms, node: Node, field: Field, count: int) -> Number:
    """The constant g, once p = g + the sum of the squares is confirmed."""
    constant = field.number(node["bound"]) if node["bound"] else ZERO
    total = sum_of_squares(node["squares"], field, count)
    total[0] = total.get(0, ZERO) + constant
    same = {m: a for m, a in total.items() if a} == by_key(p)
    node["squares"].require(same, "they do not add up to the polynomial")
    return constant


def _separate(p: Terms, node: Node, field: Field, count: int, shifted: bool) -> tuple[Number | None, bool]:
    """An upper bound on the constants g, or else True: p (if shifted, every p - g) is no sum of squares."""
    cuts = [[w.integer(-_MAX_WEIGHT, _MAX_WEIGHT) for w in cut.items(count)] for cut in node["cuts"].items()]
    node["cuts"].require(len(cuts) <= MAX_CUTS, f"more than {MAX_CUTS} cuts")
    try:
        basis = list(map(packed, sufficient_basis({*p, *[(0,) * count] * shifted}, cuts)))
    except TooMany:
        node["cuts"].reject("they leave too many monomials")
    node["cuts"].require(len(basis) <= MAX_ORDER, "they leave too many monomials")
    cone, face, coefficients = PSD(len(basis)), None, by_key(p)

    def read(step: Node) -> tuple[Packed, Number, Number]:
        values = by_key(read_terms(step, field, count))
        products = (m + n for k, m in enumerate(basis) for n in basis[k:])
        moments = {index: values[m] for index, m in enumerate(products) if m in values}
        step.require(not moments or cone.supports(face, moments), "it is negative on a square")
        return moments, dot(values, coefficients), values.get(0, ZERO) if shifted else ZERO

    for step in node["reduction"].items():
        moments, value, mass = read(step)
        step.require(not value and not mass, "it does not vanish on the polynomial")
        face = cone.cut(face, moments)
    _, value, mass = read(node["functional"])
    if mass:
        node["functional"].require(sign(mass) > 0, "it is negative at 1")
        return value / mass, False
    node["functional"].require(sign(value) < 0, "it is not negative on the polynomial")
    return None, True
