"""Certificates of kind `theta`: the Lovász number of a graph, and orthonormal representations that reach it.

docs/certificate-models.md is the specification.
"""

from collections.abc import Iterable
from itertools import combinations
from typing import Any

from . import solution
from .cones import PSD, Product, Vector
from .graphs import Graph
from .numbers import ONE, ZERO, Field, Number, compare, sign
from .problem import Problem, Side, read_vector
from .reading import Node
from .sparse import dot

CLAIMED = (*solution.CLAIMED, "dimension", "complement_dimension")


def establish(node: Node) -> dict[str, Any]:
    graph = Graph.read(node["graph"], weighted=False)
    problem = _program(graph)
    proved = solution.establish_about(problem, node) | graph.sizes
    proved |= {"dimension": None, "complement_dimension": None}
    own, other, evidence = node["representation"], node["complement_representation"], node["evidence"]
    if not own and not other:
        return proved
    exact = (proved["status"], proved["proof"]) == ("optimal", "exact")
    node.require(exact, "a representation needs an exact optimum to be compared with")
    theta = -Side(problem.over(evidence["field"]), True).read(evidence["point"])[1]
    if own:
        apart = (pair for pair in combinations(range(graph.order), 2) if pair not in graph.edges)
        proved["dimension"], cosines = _read_representation(own, graph.order, apart)
        least = min(compare(square, 1 / theta) for square in cosines)
        own.require(least == 0, "its value is not theta")
    if other:
        proved["complement_dimension"], cosines = _read_representation(other, graph.order, graph.edges)
        other.require(compare(sum(cosines, ZERO), theta) == 0, "its value is not theta")
    return proved


def _program(graph: Graph) -> Problem:
    """Maximise the sum of the entries of a PSD matrix of trace 1 that is zero on the edges."""
    cone = PSD(graph.order)
    trace = {cone.index(i, i): ONE for i in range(graph.order)}
    rows = [trace, *({cone.index(i, j): ONE} for i, j in graph.edges)]
    cost = dict.fromkeys(range(cone.dim), -ONE)
    return Problem(Field(Node(None)), Product([cone]), cost, rows, {0: ONE}, True, True, ZERO)


def _read_representation(
    node: Node, order: int, orthogonal: Iterable[tuple[int, int]]
) -> tuple[int, list[Number]]:
    """The dimension, and the squared cosine between the handle and each vector.

    Scaling coordinate k by the root of metric[k] and normalising would give unit vectors of R^d. The
    squared cosines need no such root.
    """
    field = Field(node["field"])
    metric = [field.number(entry) for entry in node["metric"].items()]
    node["metric"].require(all(sign(a) > 0 for a in metric), "its entries must be positive")
    vectors, lowered = [], []
    for entry in (*node["vectors"].items(order), node["handle"]):
        vector: Vector = read_vector(entry, field, len(metric))
        entry.require(vector, "the vector is zero")
        vectors.append(vector)
        lowered.append({k: metric[k] * a for k, a in vector.items()})
    for i, j in orthogonal:
        node["vectors"].require(not dot(vectors[i], lowered[j]), f"vectors {i} and {j} are not orthogonal")
    handle_square = dot(vectors[order], lowered[order])
    products = [dot(vector, lowered[order]) for vector in vectors[:order]]
    return len(metric), [p * p / (handle_square * dot(u, v)) for p, u, v in zip(products, vectors, lowered)]
