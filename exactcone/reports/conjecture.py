"""Reports of kind `conjecture`: one step of the simplex method, and where it ends."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from ..certify.decoding import Decoder, decode_problem
from ..checker.conjecture import INFINITE, NOT_BASIC, NOT_EXTREME, TRIVIAL
from ..checker.sparse import combine
from ..fields import ONE
from ..linalg import SparseVector
from ..problem import Statement
from ..results.summary import counted
from . import trace
from .layout import side_by_side
from .markup import Block, Heading
from .problems import listed, on_ranks, problem
from .sides import Pair
from .typesetting import Typesetter

_CLAIMS = {
    "counterexample": "This step is a counterexample: $x$ is basic, $(f, g)$ is a nontrivial extreme ray of "
    "$D_F$, and the new point is not basic.",
    "holds": (
        "The conjecture holds for this step: $x$ is basic, $(f, g)$ is a nontrivial extreme ray of $D_F$, "
        "and the new point is basic."
    ),
}
_FAILURES = {
    NOT_BASIC: (
        "One of $Ax = b$, $x \\in K$ and the injectivity of $A$ on the span of the smallest face of $x$ "
        "fails, so $x$ is not a basic feasible solution."
    ),
    NOT_EXTREME: (
        "One of $f \\in \\operatorname{lin} F$, $g \\in K$ and $A(f + g) = 0$ fails, or else the pairs in "
        "$\\operatorname{lin} F \\times \\operatorname{lin} G$ with $A(f + g) = "
        "0$, where $G$ is the smallest face of $g$, do not form a line. So the pair is not an extreme ray."
    ),
    TRIVIAL: "But $f + g = 0$: the ray is trivial, and does not move $x$.",
    INFINITE: "But $f + g$ is a nonzero point of $K$, so the step never ends.",
}
_CONJECTURE = (
    "The paper conjectures that the longest feasible step from a basic $x$ along an extreme ray of $D_F$ "
    "ends at a basic point."
)
# For each further fact: its words, and the symbol and key of the vector that shows it.
_EXTRAS = {
    "nondegenerate": (
        "The point $x$ is nondegenerate (Definition 3.6): the range of $A^\\ast$ meets the span of the face "
        "conjugate to $F$ only in 0. That face is the smallest one of $K^\\ast$ that contains",
        "z",
        "complement",
    ),
    "strictly_feasible": (
        "The problem is strictly feasible, since this feasible point is interior to $K$:",
        "u",
        "interior",
    ),
    "bounded": (
        "The feasible set is bounded: $\\langle x, -A^\\ast y \\rangle$ is constant on it, and "
        "$-A^\\ast y$ is in the relative interior of $K^\\ast$, for",
        "y",
        "enclosure",
    ),
}


def sections(document: Mapping[str, Any], proved: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    # The question is about min <c, x>, whatever the problem's side and sense.
    pair = Pair(Statement(decode_problem(document["problem"]).lp))
    return (_on_step if document.get("run") is None else _on_run)(pair, document, proved, setter)


def _on_run(
    pair: Pair, document: Mapping[str, Any], proved: Mapping[str, Any], setter: Typesetter
) -> Iterator[Block]:
    yield Heading("Steps along extreme rays", 1)
    yield from trace.opening(pair, document["run"], setter)
    if document.get("cost") is not None:
        yield "The run minimises with $\\tilde c$ in place of $c$, which has no bearing on the claim:"
        cost = Decoder(document["problem"].get("field")).sparse(document["cost"])
        yield from setter.point("\\tilde c", pair.lp.cone, cost, "cost")
    yield Heading("Claim")
    yield _CONJECTURE
    if proved["verdict"] == "holds":
        yield (
            f"In each of {counted(proved['steps'], 'pivot')}, the longest step from a basic point along an "
            "extreme ray ends at a basic point."
        )
    else:
        yield (
            "One pivot is a counterexample to it. From a basic point of rank "
            f"{listed(proved['ranks'])}, the longest step along an extreme ray whose $h$ has rank "
            f"{listed(proved['ray_ranks'])} ends at a point of rank {listed(proved['new_ranks'])} that is "
            "not basic."
        )
    yield from trace.proof(pair, document["run"], setter)


def _on_step(
    pair: Pair, document: Mapping[str, Any], proved: Mapping[str, Any], setter: Typesetter
) -> Iterator[Block]:
    lp, step = pair.lp, document["steps"][0]
    decoder = Decoder(step.get("field"))
    x, f, g = (decoder.sparse(step[key]) for key in "xfg")

    def shown(points: Mapping[str, SparseVector]) -> list[Block]:
        return side_by_side(chain(*(setter.point(k, lp.cone, v, "steps[0]") for k, v in points.items())))

    yield Heading("A step along an extreme ray", 1)
    yield Heading("Problem")
    yield from problem(pair, setter)
    yield f"{trace.PAPER.replace('#', 'g')} {_CONJECTURE} {on_ranks(lp.cone)} The point and the pair are"
    yield from shown({"x": x, "f": f, "g": g})
    yield Heading("Claim")
    reason = proved["reason"]
    why = (reason or "").replace("x is", "$x$ is")
    yield _CLAIMS.get(proved["verdict"], f"The conjecture does not apply to this step: {why}.")
    yield Heading("Proof")
    if reason != NOT_BASIC:
        yield (
            f"**The start is basic.** $Ax = b$ and $x \\in K$, with rank {listed(proved['ranks'])}. The map "
            "$A$ is injective on $\\operatorname{lin} F$, so $x$ is basic by Theorem 3.2."
        )
    if reason not in (NOT_BASIC, NOT_EXTREME):
        free = " (apart from the pairs $(-h, h)$ of free variables)" * any(
            k.name == "free" for k in lp.cone.factors
        )
        yield (
            "**The ray is extreme.** $f \\in \\operatorname{lin} F$ and $A(f + g) = 0$, and $g \\in K$ has "
            f"rank {listed(proved['ray_ranks'])}. Let $G$ be the smallest face of $g$. The smallest face of "
            "$D_F$ that contains $(f, g)$ spans the pairs in $\\operatorname{lin} F \\times "
            "\\operatorname{lin} G$ whose sum $A$ sends to 0. A rank computation shows that these form a "
            f"line{free}, so that face is a ray."
        )
    if reason:
        yield _FAILURES[reason] + " $\\square$"
    else:
        length = decoder.number(step["length"])
        yield (
            f"**The step.** For $t {setter.equals(length)}$ the point $x' = x + t(f + g)$ is in $K$, with "
            f"rank {listed(proved['new_ranks'])}. The direction $f + g$ is not in the span of the smallest "
            "face of $x'$, so no longer step is feasible."
        )
        new = combine((ONE, dict(x)), (length, dict(f)), (length, dict(g)))
        yield from shown({"{x'}": tuple(sorted(new.items()))})
        if proved["verdict"] == "holds":
            yield "**The new point is basic.** $A$ is injective on the span of its smallest face. $\\square$"
        else:
            yield "**The new point is not basic.** It is the midpoint of these two feasible points:"
            yield from shown({f"u_{k}": decoder.sparse(e) for k, e in enumerate(step["ends"], 1)})
            yield "They differ, so $x'$ is not an extreme point. $\\square$"
    remarks: list[Block] = ["The step improves the objective: $\\langle c, f + g \\rangle < 0$."] * bool(
        proved["improving"]
    )
    for fact, (text, symbol, key) in _EXTRAS.items():
        if proved.get(fact):
            space = lp.m if symbol == "y" else lp.cone
            remarks += [
                text,
                *setter.point(symbol, space, decoder.sparse(step.get(key) or []), f"steps[0].{key}"),
            ]
    if proved["steps"] > 1:
        further = counted(proved["steps"] - 1, "further step")
        remarks.append(f"The certificate has {further} for the same problem, for which the conjecture holds.")
    for k, other in enumerate(document["steps"][1:] if setter.full else (), 2):
        decoder = Decoder(other.get("field"))
        remarks.append(f"Step {k} has $t {setter.equals(decoder.number(other['length']))}$, and")
        remarks += shown({key: decoder.sparse(other[key]) for key in "xfg"})
    if remarks:
        yield Heading("Also verified")
        yield from remarks
