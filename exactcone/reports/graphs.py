"""Reports of kinds `theta` and `maxcut`."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from flint import fmpq

from ..certify.decoding import Decoder
from ..models.cuts import MaxCutModel
from ..models.graphs import Graph
from ..models.lovasz import ThetaModel
from ..results.summary import counted
from .argument import Argument
from .layout import enumerated, side_by_side
from .markup import Block, Heading, display
from .sides import Pair
from .solution import claim
from .typesetting import Typesetter


def _described(graph: Graph, setter: Typesetter) -> Iterator[Block]:
    yield Heading("Graph")
    yield (
        f"The graph $\\Gamma$ has {counted(len(graph.vertices), 'vertex', 'vertices')}, "
        f"numbered from 1 (the certificate counts from 0), and {counted(len(graph.edges), 'edge')}."
    )
    weights = {f"W_{{{i + 1},{j + 1}}}": weight for i, j, weight in graph.edges}
    if not setter.fits(weights.values(), 2000):
        setter.shortened = True
        yield "Not printed here: the edges. See `graph.edges` in the certificate."
    elif any(weight != 1 for weight in weights.values()):
        yield enumerated("", (f"{symbol} = {setter.exact(weight)}" for symbol, weight in weights.items()))
    elif graph.edges:
        yield enumerated("E(\\Gamma):", (f"({i + 1}, {j + 1})" for i, j, _ in graph.edges))


def theta(document: Mapping[str, Any], proved: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    graph = Graph.decoded(document["graph"])
    pair, symbol = Pair(ThetaModel(graph, False).statement), "\\vartheta(\\Gamma)"
    yield Heading("An exact proof about the Lovász number of a graph", 1)
    yield from _described(graph, setter)
    yield "Its Lovász number $\\vartheta(\\Gamma)$ is the value of the semidefinite program"
    yield display(
        "\\text{maximise}\\ \\sum_{i,j} x_{ij} \\quad \\text{subject to}\\quad \\operatorname{tr} x = 1,\\ "
        "x_{ij} = 0 \\text{ on the edges},\\ x \\succeq 0."
    )
    yield Heading("Claim")
    yield from claim(True, proved, document["digits"], setter, symbol)
    yield Heading("Proof")
    yield (
        "Let $K = K^\\ast$ be the positive semidefinite cone, with "
        "$\\langle u, v \\rangle = \\operatorname{tr} uv$, and $c$ the matrix of ones. Write the "
        "equations as $Ax = b = (1, 0, \\dots, 0)$, so that $A^\\ast y$ has $y_1$ all along its diagonal, "
        "$y_{k+1}$ in the two places of the $k$-th edge, and 0 elsewhere."
    )
    yield from Argument(pair, pair.stated.side, document, setter, optimum=symbol).proof(proved)
    for key, title, pairs, value in (
        (
            "representation",
            "An optimal orthonormal representation of the graph",
            "not adjacent",
            "\\max_i 1 / \\cos^2(h, u_i)",
        ),
        (
            "complement_representation",
            "An orthonormal representation of its complement",
            "adjacent",
            "\\sum_i \\cos^2(h, u_i)",
        ),
    ):
        if (given := document.get(key)) is not None:
            yield Heading(title)
            yield from _representation(given, key, pairs, value, setter)


def _representation(
    given: Mapping[str, Any], key: str, pairs: str, value: str, setter: Typesetter
) -> Iterator[Block]:
    decoder = Decoder(given.get("field"))
    metric = tuple(map(decoder.number, given["metric"]))
    yield (
        f"In dimension {len(metric)}, take the inner product $\\sum_k g_k u_k u'_k$ with the positive "
        f"weights $g$. The nonzero vectors $u_i$ of distinct vertices that are {pairs} are orthogonal, and "
        f"with the handle $h$, ${value} = \\vartheta(\\Gamma)$."
    )
    vectors = {f"u_{{{i}}}": decoder.sparse(v) for i, v in enumerate(given["vectors"], 1)}
    points = {"g": tuple(enumerate(metric)), "h": decoder.sparse(given["handle"]), **vectors}
    numbers = [a for _, a in chain(*points.values())]
    if setter.fits(numbers):
        yield from side_by_side(
            chain(*(setter.point(name, len(metric), v, key) for name, v in points.items()))
        )
    else:
        yield setter.omitted("the representation", numbers, key)


def maxcut(document: Mapping[str, Any], proved: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    graph = Graph.decoded(document["graph"])
    pair = Pair(MaxCutModel(graph).statement)
    yield Heading("An exact proof about the cuts of a graph", 1)
    yield from _described(graph, setter)
    unit = " (here all 1)" * all(weight == 1 for *_, weight in graph.edges)
    yield f"With the weights $W_{{ij}}$ of the edges{unit}, let $p^\\ast$ be the value of"
    yield display(
        "\\text{maximise}\\ \\sum_{(i,j) \\in E(\\Gamma)} W_{ij} \\frac{1 - x_{ij}}{2} \\quad "
        "\\text{subject to}\\quad x_{ii} = 1,\\ x \\succeq 0."
    )
    yield (
        "A cut with signs $s_i = \\pm 1$ gives the feasible point $s s^{T}$, so no cut weighs more than "
        "$p^\\ast$."
    )
    yield Heading("Claim")
    yield from claim(True, proved, document["digits"], setter)
    yield Heading("Proof")
    yield (
        "Let $K = K^\\ast$ be the positive semidefinite cone, with "
        "$\\langle u, v \\rangle = \\operatorname{tr} uv$. Let $c_{ij} = c_{ji} = -W_{ij} / 4$ on "
        "the edges, and 0 elsewhere. $Ax$ is the diagonal of $x$, $A^\\ast y$ the diagonal matrix of $y$, "
        "and $b = (1, \\dots, 1)$. The objective is $\\omega + \\langle c, x \\rangle$, where "
        f"$\\omega {setter.equals(pair.stated.offset)}$ is half the total weight."
    )
    yield from Argument(pair, pair.stated.side, document, setter).proof(proved)
    if proved["cut_weight"] is not None:
        shore = sorted(set(document["cut"]))
        yield Heading("A cut")
        yield (
            "The edges that leave the set $S$ below have the total weight "
            f"$W(S) {setter.equals(fmpq(proved['cut_weight']))}$."
        )
        yield enumerated("S:", (str(k + 1) for k in shore)) if shore else display("S = \\emptyset")
        if proved["cut_is_maximum"]:
            yield (
                "The weight of every cut is a multiple of the greatest common divisor of the edges' "
                "weights, and no multiple above $W(S)$ is at most $p^\\ast$. So this cut is a maximum cut."
            )
