"""How a report states a cone-LP, and a value."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, groupby
from typing import Any, NamedTuple

from flint import fmpq

from ..cones import PSD, Product
from ..fields import Scalar
from ..linalg import SparseVector
from ..problem import ConeLP, Side
from ..results.numerals import bound, root_between, tex_decimal
from ..results.summary import counted
from .layout import listing, matrix, side_by_side, triangle, width, wrapped
from .letters import univariate
from .markup import Block, display
from .sides import Pair
from .typesetting import Typesetter, by_block, is_dense, rows_of, subscript


class _Cone(NamedTuple):
    symbol: str
    meaning: str
    rank: str = ""


_CONES = {
    "psd": _Cone("\\mathbb{S}_{+}^{%s}", "the cone of positive semidefinite matrices of order $n$"),
    "nonneg": _Cone(
        "\\mathbb{R}_{+}^{%s}",
        "the nonnegative orthant",
        "The rank of a nonnegative vector is the number of its nonzero entries.",
    ),
    "lorentz": _Cone(
        "\\mathbb{L}^{%s}",
        "the second-order cone, in which the first entry is at least the norm of the others",
        "In a second-order cone the rank is 0 at the origin, 2 in the interior, and otherwise 1.",
    ),
    "free": _Cone(
        "\\mathbb{R}^{%s}",
        "a block of free variables, whose dual cone is $\\{0\\}$",
        "A block of $n$ free variables counts as rank $n$, and its dual block as rank 0.",
    ),
}
_MOST_FACTORS, _WIDEST_FORM = 100, 24
# Pages of an objective are of no use without the constraints.
_MOST_TERMS = 40


def listed(numbers: Sequence[int]) -> str:
    """Ranks, one for each cone."""
    if len(numbers) > 12:
        return f"{sum(numbers)} in all"
    return str(numbers[0]) if len(numbers) == 1 else f"({', '.join(map(str, numbers))})"


def _kinds(cone: Product) -> list[_Cone]:
    return [kind for name, kind in _CONES.items() if any(factor.name == name for factor in cone.factors)]


def on_ranks(cone: Product) -> str:
    """What rank means, where the cone is not one of matrices."""
    blocks = ["Ranks are counted block by block."] * (len(cone.factors) > 1)
    return " ".join(blocks + [kind.rank for kind in _kinds(cone) if kind.rank])


def _cone(cone: Product, setter: Typesetter) -> Iterator[Block]:
    runs = [(key, len(list(run))) for key, run in groupby((c.name, c.size) for c in cone.factors)]
    meanings = "; ".join(f"${kind.symbol % 'n'}$ is {kind.meaning}" for kind in _kinds(cone))
    symbols = [(_CONES[name].symbol % size, count) for (name, size), count in runs]
    parts = ["\\times " * bool(k) + (s if n == 1 else f"({s})^{{{n}}}") for k, (s, n) in enumerate(symbols)]
    blocks = (
        " A superscript $(k)$ marks the block in the $k$-th factor, and blocks that are not shown are zero."
    ) * (len(cone.factors) > 1)
    if not runs:
        yield "The cone $K$ is $\\{0\\}$."
    elif setter.first(runs, _MOST_FACTORS)[1]:
        setter.shortened = True
        yield f"The cone $K$ is a product of {len(cone.factors)} cones; see `problem.cones`.{blocks}"
    elif len(runs) <= 3:
        yield f"The cone is $K = {' '.join(parts)}$, where {meanings}.{blocks}"
    else:
        yield from ("The cone is", wrapped(["K =", *parts], ","), f"where {meanings}.{blocks}")


def _form(cone: Product, row: SparseVector) -> Iterator[tuple[Scalar, str]]:
    """The terms of <row, x>."""
    for raised, factor, entries in by_block(cone, row):
        for k, a in entries.items():
            twice = isinstance(factor, PSD) and len(set(factor.position(k))) == 2
            yield 2 * a if twice else a, f"x{raised}{subscript(factor, k)}"


def _equations(lp: ConeLP, setter: Typesetter) -> Iterator[Block]:
    yield f"The {'equation $Ax = b$ is' if lp.m == 1 else 'equations $Ax = b$ are'}"
    sides = ((setter.linear(_form(lp.cone, row)), setter.exact(b)) for row, b in zip(lp.rows, lp.b))
    yield listing(
        [
            f"({i})\\quad" * (lp.m > 1),
            *left[:-1],
            *([f"{left[-1]} = {b}"] if width(left[-1] + b) < 40 else [left[-1], f"= {b}"]),
        ]
        for i, (left, b) in enumerate(sides, 1)
    )


def _slack(pair: Pair, setter: Typesetter) -> Iterator[Block]:
    lp, sign = pair.lp, -1 if pair.is_turned else 1
    terms = defaultdict(list, {k: [(sign * a, "")] for k, a in lp.cost})
    for i, row in enumerate(lp.rows, 1):
        for k, a in row:
            terms[k].append((-sign * a, f"y_{{{i}}}"))
    shown: list[Block] = []
    is_listed = False
    for raised, factor, entries in by_block(lp.cone, sorted(terms.items())):
        forms, whole = {k: setter.linear(form) for k, form in entries.items()}, None
        if isinstance(factor, PSD) and factor.dim > 1 and is_dense(factor, len(forms)):
            rows = rows_of(factor, cells := {k: " ".join(form) for k, form in forms.items()})
            is_short = max(map(width, cells.values())) <= _WIDEST_FORM
            whole = matrix(f"z{raised} =", rows) or (triangle(f"z{raised} =", rows) if is_short else None)
        is_listed |= whole is None and factor.dim > 1 and (len(forms) < factor.dim or isinstance(factor, PSD))
        shown.append(whole or listing([f"z{raised}{subscript(factor, k)} =", *f] for k, f in forms.items()))
    rest = " (entries that are not listed are zero, or follow by symmetry)" * is_listed
    yield f"The slack $z = {pair.slack('y')}$ is{rest}"
    yield from side_by_side(shown) or [display("z = 0")]


def problem(pair: Pair, setter: Typesetter, place: str = "problem") -> Iterator[Block]:
    """The stated side in general terms, and then written out in its own variables."""
    lp, side, offset = pair.lp, pair.stated.side, pair.stated.offset
    primal = side is Side.PRIMAL
    setter.has_other_signs |= pair.is_turned
    yield pair.program(side)
    yield from _cone(lp.cone, setter)
    terms = (
        list(_form(lp.cone, lp.cost)) if primal else [(a, f"y_{{{i}}}") for i, a in enumerate(lp.b, 1) if a]
    )
    numbers = [*(lp.b if primal else (a for _, a in lp.cost)), *(a for _, a in chain(*lp.rows))]
    is_written = setter.fits(numbers)
    if setter.fits(a for a, _ in terms) and (is_written or len(terms) <= _MOST_TERMS):
        yield (
            f"The objective has the constant $\\omega {setter.equals(offset)}$, and"
            if offset
            else "The objective is"
        )
        yield wrapped([pair.value(side, "x" if primal else "y") + " =", *setter.linear(terms)], ".")
    else:
        yield f"The objective has the constant $\\omega {setter.equals(offset)}$." * bool(offset)
        yield setter.omitted("the objective", (a for a, _ in terms), place)
    if not is_written:
        subject = (
            f"the {counted(lp.m, 'equation')}" if primal else f"the slack, in {counted(lp.m, 'variable')}"
        )
        yield setter.omitted(subject, numbers, place)
    elif primal:
        yield from _equations(lp, setter) if lp.m else ["There are no equations."]
    else:
        yield from _slack(pair, setter)
    trace = " Matrices are symmetric, and $\\langle u, v \\rangle = \\operatorname{tr} uv$ for them."
    yield (
        "As usual, $K^\\ast$ is the dual cone and $A^\\ast$ the adjoint: $\\langle x, A^\\ast y \\rangle = "
        "y^{T} Ax$." + trace * any(isinstance(factor, PSD) for factor in lp.cone.factors)
    )


def outward(end: str, upward: bool, places: int) -> str:
    """A rational bound as a decimal that is still a bound."""
    number = fmpq(end)
    if (excess := len(str(abs(number).floor())) - 20) > 0:
        return f"{bound(number / fmpq(10) ** excess, upward, places)} \\cdot 10^{{{excess}}}"
    if 0 < abs(number) < fmpq(1, 10**6):
        shift = len(str((1 / abs(number)).floor()))
        return f"{bound(number * fmpq(10) ** shift, upward, places)} \\cdot 10^{{-{shift}}}"
    return bound(number, upward, places)


def value(symbol: str, proved: Mapping[str, Any], digits: int, setter: Typesetter) -> Iterator[Block]:
    """What the checker's "lower", "upper" and "minpoly" say about a quantity."""
    lower, upper, minpoly = (proved[key] for key in ("lower", "upper", "minpoly"))
    fits = bool(minpoly) and setter.fits(map(fmpq, minpoly))
    if fits and (root := root_between(minpoly, lower, upper)) is not None:
        setter.claimed.append(root)
        text = setter.exact(root)
        rounded = f" \\approx {tex_decimal(root, 12)}" if "sqrt" in text else ""
        yield display(f"{symbol} = {text}{rounded}.")
        return
    places = digits + 5 if setter.full else min(digits + 5, 35)
    ends = (("\\ge", lower, False), ("\\le", upper, True))
    yield listing([symbol, sign, outward(end, up, places)] for sign, end, up in ends if end is not None)
    setter.shortened |= places < digits + 5
    more = f" The certificate has {digits} digits." * (places < digits + 5)
    yield f"where the last digit is rounded outward.{more}"
    if fits:
        yield from (f"The minimal polynomial of ${symbol}$ is", wrapped(univariate(minpoly), "."))
    elif minpoly:
        subject = f"the minimal polynomial of ${symbol}$, of degree {len(minpoly) - 1}"
        yield setter.omitted(subject, map(fmpq, minpoly), "claim")
