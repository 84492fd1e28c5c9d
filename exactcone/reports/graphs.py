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
from .markup import Block, Heading, display
from .solution import claim
from .typesetting import Typesetter, enumerated, side_by_side

_MOST_VECTORS = 16


def _described(graph: Graph, setter: Typesetter) -> Iterator[Block]:
    yield Heading("Graph")
    yield (
        f"The graph $\\Gamma$ has {graph.size_in_words}. Its vertices are numbered from 0, as in the "
        "certificate, and the rows of the matrices below follow that order."
    )
    if any(weight != 1 for *_, weight in graph.edges):
        shown = setter.table({f"W_{{{i},{j}}}": weight for i, j, weight in graph.edges})
    else:
        shown = enumerated("E(\\Gamma):", (f"({i}, {j})" for i, j, _ in graph.edges))
    if graph.edges:
        setter.shortened |= shown is None
        yield shown or "The edges are too many to print; the certificate lists them under `graph.edges`."


def theta(document: Mapping[str, Any], proved: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    graph = Graph.decoded(document["graph"])
    statement = ThetaModel(graph, False).statement
    yield Heading("An exact proof about the Lovász number of a graph", 1)
    yield from _described(graph, setter)
    yield "Its Lovász number $\\vartheta(\\Gamma)$ is the value $p^\\ast$ of"
    yield display(
        "\\text{maximise}\\ \\sum_{i,j} x_{ij} \\quad \\text{subject to}\\quad \\operatorname{tr} x = 1,\\ "
        "x_{ij} = 0 \\text{ on the edges},\\ x \\succeq 0."
    )
    yield Heading("Claim")
    yield from claim(statement, proved, document["digits"], setter)
    yield Heading("Proof")
    yield (
        "Let $K = K^\\ast$ be the positive semidefinite cone, with the trace product, and $c$ the matrix "
        "whose entries are all $-1$. Write the equations as $Ax = b = (1, 0, \\dots, 0)$. The first row of "
        "$A$ is the identity matrix, and each edge in turn gives the matrix with 1 at its two places; "
        "$A^\\ast y$ is the combination of these matrices with the coefficients $y$."
    )
    yield from Argument(statement, document, proved, setter).blocks()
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
    vectors = {f"u_{{{i}}}": decoder.sparse(v) for i, v in enumerate(given["vectors"])}
    points = {"g": tuple(enumerate(metric)), "h": decoder.sparse(given["handle"]), **vectors}
    shown = chain(*(setter.point(symbol, len(metric), v, key) for symbol, v in points.items()))
    blocks = side_by_side(shown) if len(vectors) <= _MOST_VECTORS else []
    if not blocks or any(isinstance(block, str) for block in blocks):
        blocks = [setter.omitted("the representation", (a for _, a in chain(*points.values())), key)]
    yield from blocks


def maxcut(document: Mapping[str, Any], proved: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    graph = Graph.decoded(document["graph"])
    statement = MaxCutModel(graph).statement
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
    yield from claim(statement, proved, document["digits"], setter)
    yield Heading("Proof")
    yield (
        "Let $K = K^\\ast$ be the positive semidefinite cone, with the trace product. Let "
        "$c_{ij} = c_{ji} = W_{ij} / 4$ on the edges, and 0 elsewhere. $Ax$ is the diagonal of $x$, "
        "$A^\\ast y$ the diagonal matrix of $y$, and $b = (1, \\dots, 1)$. The objective is "
        f"$\\omega - \\langle c, x \\rangle$, where $\\omega {setter.equals(statement.offset)}$ is half the "
        "total weight."
    )
    yield from Argument(statement, document, proved, setter).blocks()
    if proved["cut_weight"] is not None:
        shore = sorted(set(document["cut"]))
        yield Heading("A cut")
        yield (
            f"The edges that leave the set $S$ of {counted(len(shore), 'member')} in the certificate's "
            f"`cut` have the weight $W(S) {setter.equals(fmpq(proved['cut_weight']))}$."
        )
        if shore and (shown := enumerated("S:", map(str, shore))):
            yield shown
        if proved["cut_is_maximum"]:
            yield (
                "The weight of every cut is a multiple of the greatest common divisor of the edges' "
                "weights, and no multiple above $W(S)$ is at most $p^\\ast$. So this cut is a maximum cut."
            )
