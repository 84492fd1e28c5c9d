"""Reports of kind `solve`: the problem and the claim. The proof is in `argument`."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..certify.decoding import decode_problem
from .argument import Argument
from .markup import Block, Heading
from .problems import problem, value
from .sides import Pair
from .typesetting import Typesetter

_PROGRAMS = {(): "linear", ("lorentz",): "second-order cone", ("psd",): "semidefinite"}


def claim(
    maximise: bool, proved: Mapping[str, Any], digits: int, setter: Typesetter, symbol: str = "p^\\ast"
) -> Iterator[Block]:
    status, best = proved["status"], "supremum" if maximise else "infimum"
    if status == "infeasible":
        yield "The problem is infeasible."
    elif status == "unbounded":
        way, sign = ("above", "+") if maximise else ("below", "-")
        yield f"The problem is feasible, and its objective is unbounded {way}: ${symbol} = {sign}\\infty$."
    elif proved["lower"] is None and proved["upper"] is None:
        yield "The certificate proves nothing about the problem's feasibility or value."
    else:
        yield {
            "optimal": f"The {'maximum' if maximise else 'minimum'} ${symbol}$ is attained, and",
            "unattained": f"No feasible point attains the {best} ${symbol}$ of the objective, and",
            "bracketed": f"The problem is feasible, and the {best} ${symbol}$ of its objective satisfies",
            "undecided": (
                f"The {best} ${symbol}$ of the objective, taken as ${'-' if maximise else '+'}\\infty$ if no "
                "point is feasible, satisfies"
            ),
        }[status]
        yield from value(symbol, proved, digits, setter)


def kind_of(pair: Pair) -> str:
    names = {factor.name for factor in pair.lp.cone.factors} - {"nonneg", "free"}
    return f"{_PROGRAMS.get(tuple(names), 'conic')} program"


def sections(document: Mapping[str, Any], proved: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    pair = Pair(decode_problem(document["problem"]))
    yield Heading(f"An exact proof about a {kind_of(pair)}", 1)
    yield Heading("Problem")
    yield from problem(pair, setter)
    yield Heading("Claim")
    yield from claim(pair.stated.maximise, proved, document["digits"], setter)
    yield Heading("Proof")
    yield from Argument(pair, pair.stated.side, document, setter).proof(proved)
