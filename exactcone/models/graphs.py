"""Graphs as users hold them: NetworkX, graph6, sparse6 or a list of edges."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import Any

from flint import fmpq

from ..errors import InputError, placed
from ..fields import ONE, ZERO
from ..fields.decimals import quoted
from ..fields.symbolic import to_scalar
from ..limits import MAX_ORDER, require_within
from ..results.summary import counted

# An edge as it was given: its place for messages, its ends, and its weight.
Given = tuple[str, Hashable, Hashable, Any]
NO_WEIGHTS = "none are given, so each edge weighs 1"


@dataclass(frozen=True)
class Graph:
    """A simple graph. Edges are pairs i < j of positions in `vertices`, ascending, with their weights."""

    vertices: tuple[Hashable, ...]
    edges: tuple[tuple[int, int, fmpq], ...]
    # For a graph that was read from text: what the text was taken for, and where the weights came from.
    form: str = field(default="", compare=False)
    weight_source: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        if not self.vertices:
            raise InputError("the graph has no vertices")
        require_within(len(self.vertices), MAX_ORDER, "the number of vertices")

    @property
    def order(self) -> int:
        return len(self.vertices)

    @cached_property
    def neighbours(self) -> list[frozenset[int]]:
        found: list[set[int]] = [set() for _ in self.vertices]
        for i, j, _ in self.edges:
            found[i].add(j)
            found[j].add(i)
        return list(map(frozenset, found))

    @property
    def size_in_words(self) -> str:
        return f"{counted(self.order, 'vertex', 'vertices')}, {counted(len(self.edges), 'edge')}"

    def read_as(self, form: str, weight_source: str) -> Graph:
        return replace(self, form=form, weight_source=weight_source)

    def complement(self) -> Graph:
        present = {(i, j) for i, j, _ in self.edges}
        pairs = combinations(range(self.order), 2)
        return replace(self, edges=tuple((i, j, ONE) for i, j in pairs if (i, j) not in present))

    def encoded(self, weighted: bool) -> dict[str, Any]:
        """As a certificate holds it."""
        edges = [[i, j, str(w)] if weighted else [i, j] for i, j, w in self.edges]
        names = list(map(str, self.vertices))
        plain = names == list(map(str, range(self.order)))
        return {"order": self.order, "edges": edges} | ({} if plain else {"names": names})

    @staticmethod
    def decoded(stated: Mapping[str, Any]) -> Graph:
        """From a certificate that the checker has accepted, with the vertices as numbers."""
        edges = tuple((i, j, fmpq(weight[0]) if weight else ONE) for i, j, *weight in stated["edges"])
        return Graph(tuple(range(stated["order"])), edges)


def assemble(
    vertices: Iterable[Hashable], given: Iterable[Given], weighted: bool, add: bool = False
) -> Graph:
    """The graph on these vertices and the edges' ends. Repeated edges are summed only under `add`."""
    position = {vertex: k for k, vertex in enumerate(dict.fromkeys(vertices))}
    weights: dict[tuple[int, int], fmpq] = {}
    for place, u, v, weight in given:
        with placed(place):
            i, j = sorted(position.setdefault(end, len(position)) for end in (u, v))
            if i == j:
                raise InputError(f"a loop at vertex {quoted(str(u))}; the graph must have none")
            if weighted and (i, j) in weights and not add:
                raise InputError(
                    f"the edge between {quoted(str(u))} and {quoted(str(v))} is repeated: "
                    "give it once, with its whole weight"
                )
            weights[i, j] = weights.get((i, j), ZERO) + _weight(weight) if weighted else ONE
    return Graph(tuple(position), tuple((i, j, weights[i, j]) for i, j in sorted(weights)))


def _weight(value: Any) -> fmpq:
    if not isinstance(weight := to_scalar(value), fmpq):
        raise InputError(f"the weight {value} is not rational")
    return weight


def from_graph6(text: str) -> Graph:
    """A graph6 string, or a sparse6 string, which starts with a colon."""
    whole = text.strip().removeprefix(">>graph6<<").removeprefix(">>sparse6<<")
    if whole.startswith((";", "&", ">>")):
        raise InputError(f"{quoted(whole)} is digraph6 or incremental; only graph6 and sparse6 are read")
    form, code = "sparse6" if whole.startswith(":") else "graph6", whole.removeprefix(":")
    if (bad := next((c for c in code if not "?" <= c <= "~"), None)) is not None or not code:
        raise InputError(
            f"{quoted(whole)} is not {form}" + (f", which has no character {bad!r}" if bad else "")
        )
    bits = "".join(f"{ord(c) - 63:06b}" for c in code)
    start, end = (12, 48) if code.startswith("~~") else (6, 24) if code.startswith("~") else (0, 6)
    order = int(bits[start:end] or "0", 2)
    require_within(order, MAX_ORDER, "the number of vertices")
    if form == "sparse6" and len(bits) >= end:
        graph = assemble(range(order), _sparse6_edges(bits[end:], order), weighted=True, add=True)
        is_simple = all(weight == 1 for _, _, weight in graph.edges)
        return graph.read_as(form, NO_WEIGHTS if is_simple else "the number of times that each edge is given")
    count = order * (order - 1) // 2
    if len(code) != (length := (end + count + 5) // 6):
        raise InputError(
            f"{quoted(code)} is not {form}: {order} vertices take {length} characters, not {len(code)}"
        )
    if "1" in bits[end + count :]:
        raise InputError(f"{quoted(code)} is not graph6: the bits after the last pair are not zero")
    pairs = ((i, j) for j in range(order) for i in range(j))
    edges = sorted((i, j, ONE) for (i, j), bit in zip(pairs, bits[end:]) if bit == "1")
    return Graph(tuple(range(order)), tuple(edges), form, NO_WEIGHTS)


def _sparse6_edges(bits: str, order: int) -> Iterator[Given]:
    """Each step may move on to the next vertex v, and then jumps to a later one or names a neighbour of v."""
    width, v = max(order - 1, 1).bit_length(), 0
    for start in range(0, len(bits) - width, width + 1):
        v, other = v + int(bits[start]), int(bits[start + 1 : start + 1 + width], 2)
        if max(v, other) >= order:
            # Only the padding of the last character may run past the last vertex.
            if len(bits) - start >= 6:
                raise InputError(f"the sparse6 string names a vertex beyond its {order}")
            return
        if other <= v:
            yield "sparse6", other, v, ONE
        v = max(v, other)


def to_graph(graph: Any, weighted: bool) -> Graph:
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, str | bytes):
        return from_graph6(graph if isinstance(graph, str) else graph.decode("latin-1"))
    if isinstance(graph, os.PathLike):
        from .graph_files import read_graph

        return read_graph(graph, None, weighted)
    if hasattr(graph, "is_directed"):
        if graph.is_directed():
            raise InputError("the graph is directed; pass graph.to_undirected()")
        edges = ((f"edge ({u!r}, {v!r})", u, v, w) for u, v, w in graph.edges(data="weight", default=1))
        return assemble(graph.nodes, edges, weighted, add=True)
    if hasattr(graph, "shape"):
        raise InputError(
            "an array could be a list of edges or an adjacency matrix; "
            "pass array.tolist() for edges, or networkx.from_numpy_array(array)"
        )
    if not isinstance(graph, Iterable):
        raise InputError(f"{reprlib.repr(graph)} is not a NetworkX graph, a graph6 string or a list of edges")
    return assemble((), (_given(k, edge) for k, edge in enumerate(graph)), weighted)


def _given(position: int, edge: Any) -> Given:
    is_edge = (
        isinstance(edge, Sequence | set | frozenset) and not isinstance(edge, str) and len(edge) in (2, 3)
    )
    u, v, *rest = edge if is_edge else ([], [])
    if not isinstance(u, Hashable) or not isinstance(v, Hashable):
        raise InputError(f"edge {position}: expected (u, v) or (u, v, weight), not {reprlib.repr(edge)}")
    weight = rest[0] if rest else 1
    return f"edge {position}", u, v, weight.get("weight", 1) if isinstance(weight, dict) else weight
