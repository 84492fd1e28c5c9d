"""The Lovász theta function, and orthonormal representations of low dimension that attain it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..budget import Budget
from ..cones import PSD, Product
from ..cones.psd import largest_rank
from ..fields import ONE
from ..linalg import unit
from ..problem import ConeLP, Side, Statement
from ..solver import Options, Outcome, solve
from .base import Model, ModelResult, is_exact_optimum, sealed_as
from .extreme import low_optimum
from .graphs import Graph, to_graph
from .representations import Representation, of_complement, umbrella


def theta(graph: Any, *, representations: bool = False) -> ThetaModel:
    """The Lovász number of a NetworkX graph, a graph6 string, a list of edges or a `Path` to a file.

    >>> theta("Dhc").solve().value
    sqrt(5)
    """
    return ThetaModel(to_graph(graph, weighted=False), representations)


def dimension_bounds(graph: Graph) -> tuple[int, int]:
    """Corollary 3.4 for the slack, plus one for the handle; and for X, or the room that zero rows need.

    With t(r) = r (r + 1) / 2, the first is 1 + the largest s with t(s) <= t(n) - |E| - 1. The second is the
    largest r with t(r) <= |E| + 1, or 1 + the largest degree if that is more.
    """
    m = len(graph.edges) + 1
    return 1 + largest_rank(PSD(graph.order).dim - m), max(
        largest_rank(m), 1 + max(map(len, graph.neighbours))
    )


class ThetaModel(Model["ThetaResult"]):
    def __init__(self, graph: Graph, representations: bool) -> None:
        self._graph, self._represent = graph, representations
        cone = PSD(graph.order)
        trace = tuple((cone.index(i, i), ONE) for i in range(graph.order))
        rows = (trace, *(((cone.index(i, j), ONE),) for i, j, _ in graph.edges))
        cost = tuple((k, -ONE) for k in range(cone.dim))
        self.statement = Statement(ConeLP(Product.of([cone]), rows, unit(len(rows), 0), cost), maximise=True)

    def answer(self, options: Options, budget: Budget) -> ThetaResult:
        graph, lp = self._graph, self.statement.lp
        outcome = solve(self.statement, options, budget)
        subject = {"graph": graph.encoded(weighted=False)}
        x, y = outcome.evidence.point, outcome.evidence.bound
        if not self._represent:
            return ThetaResult(sealed_as("theta", outcome, subject), graph)
        if x is None or y is None or not is_exact_optimum(outcome):
            reason = (
                outcome.reason or "no representation without an exact optimum; ask for one to look further"
            )
            return ThetaResult(sealed_as("theta", replace(outcome, reason=reason), subject), graph)
        most, most_other = dimension_bounds(graph)
        # Irrational steps are the last resort, so at first any face has room enough.
        for room in (lp.cone.dim, lp.cone.dim - lp.m):
            y, _ = low_optimum(lp, Side.DUAL, y, room, budget)
            if (own := umbrella(graph, lp.slack(y))).dimension <= most:
                break
        other = of_complement(graph, low_optimum(lp, Side.PRIMAL, x, lp.m, budget)[0])
        if own.dimension > most or other.dimension > most_other:
            outcome = replace(outcome, reason="purification was cut short, so a dimension is above its bound")
        parts = {"representation": own.encoded(), "complement_representation": other.encoded()}
        return ThetaResult(sealed_as("theta", outcome, subject, None, **parts), graph, own, other)


class ThetaResult(ModelResult):
    """`representation` is orthogonal on the non-edges, and `complement_representation` on the edges."""

    def __init__(
        self,
        outcome: Outcome,
        graph: Graph,
        own: Representation | None = None,
        other: Representation | None = None,
    ) -> None:
        super().__init__(outcome)
        self._graph = graph
        self.representation, self.complement_representation = own, other
        self.dimension_bound, self.complement_dimension_bound = dimension_bounds(graph)

    def _facts(self) -> Iterator[tuple[str, str]]:
        yield "Graph", self._graph.size_in_words
        if (own := self.representation) and (other := self.complement_representation):
            for label, found, most in (
                ("Vectors", own, self.dimension_bound),
                ("Complement", other, self.complement_dimension_bound),
            ):
                yield (
                    label,
                    f"an orthonormal representation of dimension {found.dimension} (bound {most})",
                )
