"""Reports of kinds `face` and `diagnosis`."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..certify.decoding import decode_problem
from ..problem import Side
from .argument import Argument
from .markup import Block, Heading
from .problems import listed, on_ranks, problem
from .sides import Pair
from .solution import claim, kind_of
from .typesetting import Typesetter

_GAPS = {
    "positive": "The duality gap is positive: the bounds on $p^\\ast$ and $d^\\ast$ do not overlap.",
    "infinite": "The duality gap is infinite: one problem is infeasible, and the other is not unbounded.",
    None: "The duality gap is not decided.",
}


def _rank_of_a_face(pair: Pair) -> str:
    rule = "The rank of a face is that of the points in its relative interior."
    return f"{rule} {on_ranks(pair.lp.cone)}".rstrip()


def _minimal_face(
    pair: Pair,
    side: Side,
    evidence: Mapping[str, Any],
    proved: Mapping[str, Any],
    setter: Typesetter,
    root: str,
    earlier: Mapping[str, Any],
) -> Iterator[Block]:
    """`earlier` is evidence that has been printed already."""
    # The checker reads no other part, so no other may be presented as verified.
    ending = "point" if evidence.get("farkas") is None else "farkas"
    checked = {key: evidence.get(key) for key in ("field", "reduction", ending)}
    argument = Argument(pair, side, {"evidence": checked}, setter, root, optimum="")
    for key, words in (("reduction", "facial reduction"), (ending, "feasible point")):
        if (
            evidence.get(key)
            and key != "farkas"
            and all(evidence.get(k) == earlier.get(k) for k in (key, "field"))
        ):
            yield f"Take the {words} above."
        else:
            yield from argument.steps(key)
    element = "$\\bar x$" if side is Side.PRIMAL else "$\\bar z$"
    if proved["feasible"] is False:
        yield "So the problem is infeasible, and its minimal face is empty. $\\square$"
    elif proved["face_ranks"] is None:
        inside = "The face $F$ is proper, so no point is strictly feasible. " * (proved["interior"] is False)
        yield f"{inside}The certificate does not determine the minimal face."
    elif proved["interior"]:
        yield (
            f"Since {element} has full rank, the problem is strictly feasible, and the minimal face is the "
            "whole cone. $\\square$"
        )
    else:
        yield (
            f"Both $F$ and {element} have rank {listed(proved['face_ranks'])}, so {element} lies in the "
            "relative interior of $F$, and $F$ is the minimal face. It is proper, so no point is strictly "
            "feasible. $\\square$"
        )


def face(document: Mapping[str, Any], proved: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    pair = Pair(decode_problem(document["problem"]))
    side = pair.stated.side
    yield Heading(f"The minimal face of a {kind_of(pair)}", 1)
    yield Heading("Problem")
    yield from problem(pair, setter)
    yield Heading("Claim")
    subject = (
        "$K$ that contains every feasible $x$"
        if side is Side.PRIMAL
        else "$K^\\ast$ that contains every feasible slack $z$"
    )
    if proved["feasible"] is False:
        yield "The problem is infeasible."
    elif proved["face_ranks"] is None:
        yield f"The certificate does not determine the smallest face of {subject}."
    else:
        rank = listed(proved["face_ranks"])
        yield f"The smallest face of {subject} has rank {rank}. {_rank_of_a_face(pair)}"
    yield Heading("Proof")
    yield from _minimal_face(pair, side, document["evidence"], proved, setter, "evidence", {})


def _zero_gap(sides: list[Mapping[str, Any]]) -> str:
    if any(side["interior"] for side in sides):
        return "one problem is strictly feasible, so Slater's theorem applies"
    if any(side["status"] == "unbounded" for side in sides):
        return (
            "one problem is unbounded, so by weak duality the other is infeasible, and both values are the "
            "same infinity"
        )
    if any(side["proof"] == "isolated" for side in sides):
        return "the box contains a complementary pair of feasible points"
    if len(sides[0]["minpoly"]) == 2:
        return "$p^\\ast = d^\\ast$"
    return "both values are roots of one polynomial, which has only one root between their bounds"


def diagnosis(document: Mapping[str, Any], proved: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    pair = Pair(decode_problem(document["problem"]))
    stated = pair.stated.side
    yield Heading(f"A {kind_of(pair)} and its dual", 1)
    yield Heading("Problem")
    yield from problem(pair, setter)
    yield "The dual problem is"
    yield pair.program(stated.opposite)
    if any(proved[key]["face_ranks"] is not None for key in ("stated", "dual")):
        yield (
            "A problem's minimal face is the smallest face of its cone that contains all its feasible "
            f"$x$, or all its feasible slacks $z$. {_rank_of_a_face(pair)}"
        )
    for key, side, symbol in (("stated", stated, "p^\\ast"), ("dual", stated.opposite, "d^\\ast")):
        part, own = document[key], proved[key]
        yield Heading(f"The {key} problem: claim")
        yield from claim(pair.maximises(side), own, part["digits"], setter, symbol)
        yield Heading(f"The {key} problem: proof")
        yield from Argument(pair, side, part, setter, f"{key}.evidence", symbol).proof(own)
        if own["status"] != "infeasible":
            yield Heading(f"The {key} problem: minimal face")
            yield from _minimal_face(pair, side, part["face"], own, setter, f"{key}.face", part["evidence"])
        if own["attained"] and own["status"] != "optimal":
            yield (
                "This problem is feasible and the other strictly so. By Slater's theorem its optimum is "
                "attained."
            )
    yield Heading("The duality gap")
    sides = [proved["stated"], proved["dual"]]
    yield _GAPS.get(proved["gap"]) or f"There is no duality gap: {_zero_gap(sides)}."
