"""Certificates of kind `positivity`: bounds on a polynomial p on the region where some conditions hold.

docs/certificate-sos.md is the specification.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any

from .limits import MAX_DIGITS
from .monomials import MAX_FACTORS
from .numbers import ONE, ZERO, Field, Number, sign
from .reading import Node
from .solution import rounded_bounds
from .sos import Packed, by_key, read_polynomials, read_terms, sum_of_squares, value_at

CLAIMED = ("question", "nonnegative", "empty", "status", "lower", "upper", "minpoly")


def establish(node: Node) -> dict[str, Any]:
    question, evidence = node["question"].choice("nonnegative", "bound"), node["evidence"]
    stated, identity = node["conditions"].items(), evidence["identity"]
    is_equation = [entry["relation"].choice(">=", "=") == "=" for entry in stated]
    count, field, (p, *conditions) = read_polynomials(node, *(entry["terms"] for entry in stated))
    lower, upper, empty = None, None, None
    if identity:
        lower = _check_identity(identity, by_key(p), list(map(by_key, conditions)), is_equation, field, count)
        if identity["power"].value == 0 and not identity["denominator"].items():
            empty = True
    if evidence["point"]:
        point = [field.number(a) for a in evidence["point"].items(count)]
        for k, (g, equation) in enumerate(zip(conditions, is_equation)):
            side = sign(value_at(g, point))
            evidence["point"].require(side == 0 if equation else side >= 0, f"it violates condition {k}")
        upper, empty = value_at(p, point), False
    holds = empty or (lower is not None and sign(lower) >= 0)
    nonnegative = True if holds else False if upper is not None and sign(upper) < 0 else None
    facts = dict.fromkeys(CLAIMED) | {"question": question, "nonnegative": nonnegative, "empty": empty}
    if question == "nonnegative":
        return facts
    digits = node["digits"].integer(0, MAX_DIGITS)
    if empty:
        return facts | {"status": "empty"}
    facts |= rounded_bounds(lower, upper, digits)
    return facts | {"status": "optimal"} if facts["minpoly"] else facts


def _sum(parts: Iterable[Iterable[tuple[int, Number]]]) -> Packed:
    total: Packed = {}
    for part in parts:
        for m, a in part:
            total[m] = total.get(m, ZERO) + a
    return {m: a for m, a in total.items() if a}


def _times(left: Packed, right: Packed) -> Packed:
    return _sum(((m + n, a * b) for n, b in right.items()) for m, a in left.items())


def _check_identity(
    node: Node, p: Packed, conditions: list[Packed], is_equation: list[bool], field: Field, count: int
) -> Number:
    """The bound, once u^power + u * denominator + products + multiples = 0 is confirmed for u = bound - p.

    At a point of the region with u > 0, the first term would be positive and no other negative.
    """

    def position(entry: Node) -> int:
        entry.require(conditions, "there is no condition")
        return entry.integer(0, len(conditions) - 1)

    def products(entries: Node) -> Iterator[Packed]:
        for entry in entries.items():
            factors = [conditions[position(k)] for k in entry["conditions"].items()]
            entry["conditions"].require(len(factors) <= MAX_FACTORS, f"more than {MAX_FACTORS} factors")
            yield reduce(_times, factors, sum_of_squares(entry["squares"], field, count))

    bound = field.number(node["bound"])
    u = _sum([[(0, bound)], ((m, -a) for m, a in p.items())])
    parts = [reduce(_times, [u] * node["power"].integer(0, MAX_FACTORS), {0: ONE})]
    parts += [*(_times(u, part) for part in products(node["denominator"])), *products(node["products"])]
    for entry in node["multiples"].items():
        k = position(entry["condition"])
        entry["condition"].require(is_equation[k], "it is not an equation")
        parts.append(_times(conditions[k], by_key(read_terms(entry["terms"], field, count))))
    node.require(not _sum(part.items() for part in parts), "its terms do not add up to zero")
    return bound
