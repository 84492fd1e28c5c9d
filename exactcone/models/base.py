"""What every model shares: how it is solved, and how its answer is shown."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Generic, TypeVar

from ..budget import Budget
from ..certify.certificate import encode_evidence, seal
from ..fields import NumberField
from ..problem import Statement
from ..problem.public import Problem
from ..results.result import Result
from ..results.sensitivity import Wording, doubt_about
from ..results.summary import labelled
from ..solver import Options, Outcome
from ..worker import supervised
from . import display

WORDING = Wording("exactcone.solve(model.problem, snap=True)", "exactcone.solve(model.problem, snap={:g})")


class ModelResult(Result):
    """A result in the model's own terms."""

    @property
    def proved(self) -> dict[str, Any]:
        """What the checker established, as `exactcone.verify` gives it."""
        return dict(self._outcome.certificate.proved)

    def _facts(self) -> Iterable[tuple[str, str]]:
        """Labelled sentences."""
        return ()

    def _quantities(self) -> Iterable[display.Quantity]:
        """The point, by name."""
        return ()

    @property
    def _point_title(self) -> str:
        return "Solution" if self.status == "optimal" else "A feasible point"

    def _summary(self) -> Iterator[str]:
        yield from super().__str__().split("\n")
        yield from (labelled(label, text) for label, text in self._facts())

    def lines(self) -> Iterator[str]:
        """The lines of `str(self)`."""
        yield from self._summary()
        yield from display.as_text(self._point_title, list(self._quantities()))

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def _repr_html_(self) -> str:
        return display.as_html(self._summary(), self._point_title, list(self._quantities()))

    def _repr_latex_(self) -> str:
        return display.as_latex(self._outcome, self._facts(), list(self._quantities()))


R = TypeVar("R", bound=ModelResult, covariant=True)


class Model(ABC, Generic[R]):
    """A question, and the cone-LP that answers it."""

    statement: Statement

    @property
    def problem(self) -> Problem:
        """The cone-LP, to inspect or to write to a file."""
        return Problem._of(self.statement)

    def solve(
        self,
        *,
        method: str = "auto",
        digits: int = 30,
        exact: bool = False,
        basic: bool = False,
        time_limit: float | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> R:
        """Solve the model and prove the answer. The arguments are those of `exactcone.solve`."""
        # A user's vertices and symbols come back as the same objects.
        own = list(vars(self).values())
        shared = own + [part for value in own for part in getattr(value, "__dict__", {}).values()]
        work = partial(self._doubted_answer, Options(method, digits, exact, basic))
        return supervised(work, time_limit, progress, shared=shared)._warn()

    def _doubted_answer(self, options: Options, budget: Budget) -> R:
        started = time.monotonic()
        result = self.answer(options, budget)
        return result._doubted(self._doubt(result._outcome, time.monotonic() - started, budget))

    def _doubt(self, outcome: Outcome, seconds: float, budget: Budget) -> str | None:
        """The warning about rounded data, if one is due."""
        return doubt_about(outcome, seconds, WORDING, budget)

    @abstractmethod
    def answer(self, options: Options, budget: Budget) -> R: ...

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.problem!r}>"


def is_exact_optimum(outcome: Outcome) -> bool:
    proved = outcome.certificate.proved
    return (proved["status"], proved["proof"]) == ("optimal", "exact")


def sealed_as(
    kind: str, outcome: Outcome, subject: Mapping[str, Any], field: NumberField | None = None, **parts: Any
) -> Outcome:
    """The outcome with a certificate about `subject`, whose numbers lie in `field`.

    The checker builds the cone-LP again from the subject.
    """
    digits = outcome.certificate.document["digits"]
    evidence = encode_evidence(outcome.evidence, field)
    return replace(
        outcome, certificate=seal(kind, {"digits": digits, **subject, "evidence": evidence, **parts})
    )
