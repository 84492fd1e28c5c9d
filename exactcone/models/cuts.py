"""The max-cut relaxation on the elliptope (Remark 3.12), and a cut rounded from it."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Any

from flint import fmpq

from ..budget import Budget
from ..cones import PSD, Product
from ..cones.psd import largest_rank, triangular
from ..fields import ONE, ZERO
from ..fields.symbolic import to_sympy
from ..linalg import Vector
from ..problem import ConeLP, Side, Statement
from ..results.result import witness_of
from ..solver import Options, Outcome, solve
from .base import Model, ModelResult, sealed_as
from .graphs import Graph, to_graph

_HYPERPLANES = 128


def maxcut(graph: Any) -> MaxCutModel:
    """The semidefinite bound on the heaviest cut. Graphs are given as to `theta`, perhaps with weights.

    The parallel edges of a `MultiGraph` add up, and any other repeated edge is refused.

    >>> maxcut([(0, 1), (1, 2), (0, 2)]).solve().value
    9/4
    """
    return MaxCutModel(to_graph(graph, weighted=True))


class MaxCutModel(Model["MaxCutResult"]):
    def __init__(self, graph: Graph) -> None:
        self._graph, cone = graph, PSD(graph.order)
        rows = tuple(((cone.index(i, i), ONE),) for i in range(graph.order))
        cost = tuple((cone.index(i, j), w / 4) for i, j, w in graph.edges if w)
        lp = ConeLP(Product.of([cone]), rows, (ONE,) * graph.order, cost)
        self.statement = Statement(lp, maximise=True, offset=sum((w for *_, w in graph.edges), ZERO) / 2)

    def answer(self, options: Options, budget: Budget) -> MaxCutResult:
        outcome, graph = solve(self.statement, options, budget), self._graph
        shore = _round(graph, witness_of(outcome, Side.PRIMAL) or PSD(graph.order).interior_point())
        sealed = sealed_as("maxcut", outcome, {"graph": graph.encoded(weighted=True)}, cut=shore)
        return MaxCutResult(sealed, graph, shore)


def _round(graph: Graph, x: Vector) -> list[int]:
    """The best of Goemans and Williamson's random hyperplanes, each improved by moving single vertices."""
    import numpy

    order = graph.order
    largest = max((abs(w) for *_, w in graph.edges), default=ONE) or ONE
    weights = numpy.zeros((order, order))
    for i, j, w in graph.edges:
        weights[i, j] = weights[j, i] = float(w / largest)
    values, axes = numpy.linalg.eigh([[float(a) for a in row] for row in PSD(order).matrix(x).rows])
    normals = numpy.random.default_rng(0).standard_normal((order, _HYPERPLANES))
    candidates = numpy.where(axes * numpy.sqrt(values.clip(0)) @ normals >= 0, 1.0, -1.0).T
    for signs in candidates:
        while (gains := signs * (weights @ signs)).max() > 1e-9:
            signs[gains.argmax()] *= -1
    best = min(candidates, key=lambda signs: signs @ weights @ signs)
    return [i for i in range(order) if best[i] == best[0]]


class MaxCutResult(ModelResult):
    """`value`, `lower` and `upper` are the relaxation's; the heaviest cut is from `cut_weight` to `upper`."""

    def __init__(self, outcome: Outcome, graph: Graph, shore: list[int]) -> None:
        super().__init__(outcome)
        self._graph, proved = graph, outcome.certificate.proved
        self.cut: list[Hashable] = [graph.vertices[i] for i in shore]
        self.cut_is_maximum = bool(proved["cut_is_maximum"])
        # Remark 3.12: the rank of a basic X, and of g in an extreme ray (f, g) at this X.
        self.rank_bound = largest_rank(graph.order)
        self.ray_rank_bound: int | None = None
        if self.ranks and self.ranks[0] <= self.rank_bound:
            self.ray_rank_bound = largest_rank(graph.order - triangular(self.ranks[0]) + 1)

    @property
    def cut_weight(self) -> Any:
        return to_sympy(fmpq(self._outcome.certificate.proved["cut_weight"]))

    def _facts(self) -> Iterator[tuple[str, str]]:
        weight = self._outcome.certificate.proved["cut_weight"]
        yield "Graph", self._graph.size_in_words
        yield "Basic X", f"rank at most {self.rank_bound}"
        yield "Cut", f"weight {weight}, {'a maximum cut' if self.cut_is_maximum else 'not proved maximum'}"
        yield "One side", ", ".join(map(str, self.cut))
