"""Reports of kind `trace`: a run of the paper's method."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from flint import fmpq

from ..certify.decoding import Decoder, decode_problem
from ..linalg.vectors import negated
from ..results.summary import counted
from .layout import bracketed, listing, separated, side_by_side
from .markup import Block, Display, Heading
from .problems import listed, on_ranks, outward, problem
from .sides import Pair
from .typesetting import Typesetter

_PLACES, _MOST_MOVES = 12, 12
PAPER = (
    "Terms and theorem numbers are those of G. Pataki, *Cone-LP's and Semidefinite Programs: Geometry and "
    "a Simplex-type Method*. A feasible $x$ is basic if it is an extreme point of the feasible set. With "
    "$F$ the smallest face of $K$ that contains $x$, and $\\operatorname{lin} F$ its span, $D_F$ is the "
    "cone of pairs $(f, #)$ with $f \\in \\operatorname{lin} F$, $# \\in K$ and $A(f + #) = 0$."
)
_IMPLICIT = (
    "**Steps that are defined implicitly.** Such a step from $x$ is given by rational choices: a face $J$ "
    "that contains $F$, and all but a few coordinates of a direction $d$ in $\\operatorname{lin} J$. The "
    "other coordinates solve $Ad = 0$, a system that interval arithmetic shows to be nonsingular. The "
    "length $t$ is a simple root at which one block of $x + t d$ loses rank, and the interval Newton "
    "method encloses it. The other eigenvalues of the new point on $J$ are shown to be positive. So that "
    "point is feasible, its rank is known, and no longer step is feasible. The intervals enclose these "
    "exact points."
)
_PROOF = (
    "**The rays are extreme.** In a pivot the direction is $d = f + h$, with $(f, h) \\in D_F$, and it "
    "improves the objective. Let $G$ be the smallest face that contains $h$. A rank computation shows that "
    "the pairs in $\\operatorname{lin} F \\times \\operatorname{lin} G$ whose sum $A$ sends to 0 form a line "
    "(free variables apart), so $(f, h)$ is an extreme ray of $D_F$. In a purification step "
    "$d \\in \\operatorname{lin} F$, and the objective gets no worse.",
    "**The iterates are basic.** At the end of each purification, a rank computation shows that $A$ is "
    "injective on $\\operatorname{lin} F$ (Theorem 3.2). A point from which a purification step starts is "
    "not basic, since that step's direction is in $\\operatorname{lin} F$. $\\square$",
)


def sections(document: Mapping[str, Any], proved: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    pair, run = Pair(decode_problem(document["problem"])), document["run"]
    yield Heading("A run of the simplex method", 1)
    yield from opening(pair, run, setter)
    yield Heading("Claim")
    if proved["ranks"] is None:
        yield "The start is feasible. No pivot is taken."
    else:
        count, lower, upper = proved["not_basic"], proved["lower"], proved["upper"]
        ends = (
            f"In {count} of them the step ends at a point that is not"
            if count
            else "Every step ends at a point that is"
        )
        pivots = (
            "Each takes the longest step along an improving extreme ray $(f, h)$ of $D_F$, and then "
            f"purifies. {ends} basic. "
        ) * bool(proved["pivots"])
        low, high = outward(lower, False, _PLACES), outward(upper, True, _PLACES)
        objective = f"is ${low}$" if low == high else f"lies between ${low}$ and ${high}$ (rounded outward)"
        yield (
            "Purification takes the start to a basic solution, and the run has "
            f"{counted(proved['pivots'], 'pivot')}. {pivots}The last iterate has rank "
            f"{listed(proved['ranks'])}, and its objective {objective}."
        )
        yield from _table(proved["steps"])
    yield from _endings(pair, run, setter)
    yield from proof(pair, run, setter)


def opening(pair: Pair, run: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    yield Heading("Problem")
    yield from problem(pair, setter)
    yield (
        f"{PAPER.replace('#', 'h')} Purification (Algorithm 1) moves within $F$ until the point is basic. "
        f"{on_ranks(pair.lp.cone)} The run starts from"
    )
    yield from setter.point("x", pair.lp.cone, Decoder(run.get("field")).sparse(run["start"]), "run.start")


def _endings(pair: Pair, run: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    sparse = Decoder(run.get("field")).sparse
    if run.get("y") is not None:
        yield (
            f"**The last point is optimal.** For the $y$ below, ${pair.slack('y')}$ is in $K^\\ast$ and "
            "orthogonal to it."
        )
        y = sparse(run["y"])
        yield from setter.point("y", pair.lp.m, negated(y) if pair.negates_y else y, "run.y")
    if run.get("vertex"):
        yield (
            "**The last point is optimal.** Just one dual slack lies in the span of the face conjugate to "
            "its own, and interval arithmetic shows that slack to be inside the conjugate face."
        )
    if run.get("ray") is not None:
        yield "**The problem is unbounded.** The ray $r \\in K$ has $Ar = 0$ and improves the objective."
        yield from setter.point("r", pair.lp.cone, sparse(run["ray"]), "run.ray")


def proof(pair: Pair, run: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    moves = [("Purification step", move) for move in run.get("purification") or ()]
    for k, pivot in enumerate(run.get("pivots") or (), 1):
        moves += [(f"Pivot {k}", pivot), *(("Purification step", m) for m in pivot.get("purification") or ())]
    written = [(name, move) for name, move in moves if move.get("faces") is None]
    implicit, decoder = moves[len(written) :], Decoder(run.get("field"))
    yield Heading("Proof")
    yield "The start is feasible, by exact arithmetic." + (
        " Each step below takes $x$ to $x + t d \\in K$, where $d = f + h$ in a pivot and $d = f$ in a "
        "purification step. It is the longest, since $d$ is not in the span of the new point's smallest face."
    ) * bool(written)
    shown, rest = setter.first(written, _MOST_MOVES)
    for name, move in shown:
        yield f"{name}, with $t {setter.equals(decoder.number(move['step']))}$:"
        keys = "fh" if name.startswith("Pivot") else "f"
        yield from side_by_side(
            b for k in keys for b in setter.point(k, pair.lp.cone, decoder.sparse(move[k]), "run")
        )
    if implicit:
        yield _IMPLICIT
    if setter.full:
        yield from _choices(implicit, [factor.name for factor in pair.lp.cone.factors], setter)
    elif left := len(rest) + len(implicit):
        setter.shortened = True
        steps = counted(left, "further step" if shown else "step")
        yield f"Not printed here: {steps}. See `run` in the certificate."
    yield from _PROOF


def _choices(moves: Sequence[tuple[str, Any]], cones: Sequence[str], setter: Typesetter) -> Iterator[Block]:
    def nested(part: Any) -> list[str]:
        if isinstance(part, list):
            items = list(map(nested, part)) or [[""]]
            commas = [[*item[:-1], separated([item[-1], ""])[0]] for item in items[:-1]]
            return bracketed("", [piece for item in (*commas, items[-1]) for piece in item])
        return ["\\ast" if part is None else "\\text{all}" if part == "all" else setter.exact(fmpq(part))]

    if moves:
        yield (
            "The choices follow, in the terms of the specification of `trace` certificates: for each "
            "block, `enter` and `view` give $J$ and its coordinates, and `direction` gives those of $d$, "
            "with $\\ast$ for an unknown. Indices count from 0 there, as does `exit`, the block that loses "
            "rank."
        )
    for name, move in moves:
        parts = [
            (f"\\text{{{key}}}^{{({k})}}", face[key])
            for k, (cone, face) in enumerate(zip(cones, move["faces"]), 1)
            for key in ("enter", "view")[: 1 + (cone == "psd")]
            if face and face.get(key)
        ]
        for prefix, step in (("", move), ("trim.", move.get("trim"))):
            parts += [
                (f"\\text{{{prefix}{key}}}", step[key]) for key in ("direction", "exit", "step") if step
            ]
        yield from (f"{name}:", listing([f"{key} =", *nested(part)] for key, part in parts))


def _table(steps: Sequence[Mapping[str, Any]]) -> Iterator[Block]:
    head = " && ".join(
        f"\\text{{{word}}}" for word in ("pivot", "objective", "rank", "ray's rank", "step ends")
    )
    rows = [
        f"&{k} && {outward(step['lower'], False, _PLACES)} && \\text{{{listed(step['ranks'])}}} && "
        f"\\text{{{listed(step['ray_ranks'])}}} && \\text{{{'' if step['landed_basic'] else 'not '}basic}}"
        for k, step in enumerate(steps, 1)
    ]
    if rows:
        yield "The table has a lower bound on the objective, and the rank, at the start of each pivot."
        yield Display(("&" + head, *rows))
