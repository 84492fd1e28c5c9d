"""An instance as users and their predicates see it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from random import Random
from typing import Any, TypeAlias

from ..budget import UNLIMITED
from ..errors import InputError
from ..fields import Scalar, degree_of
from ..fields.symbolic import to_sympy
from ..linalg import Vector
from ..problem import Statement
from ..problem.printing import problem_lines
from ..problem.public import Problem, to_blocks
from ..simplex import Stalled
from .rays import Allowance, sample_rays
from .trial import Origin, Trial


class Instance:
    """A problem with a point x and a pair (f, g). Every property is exact, and computed on first use.

    Verdicts are not certified until `check`, so they also work for cones of your own.

    >>> from exactcone.problem.public import Problem
    >>> problem = Problem([("nonneg", 2)], c=[1, 0], A=[[1, 1]], b=[1])
    >>> Instance(problem.with_points(x=[1, 0], f=[-2, 0], g=[0, 2])).step
    1/2
    """

    def __init__(self, problem: Problem) -> None:
        stated = problem.statement
        if stated.x is None or stated.f is None or stated.g is None:
            raise InputError("an instance needs the points x, f and g")
        self._statement, self._trial = stated, Trial(Origin(stated.lp, stated.x), stated.f, stated.g)

    @staticmethod
    def _of(trial: Trial, statement: Statement | None = None) -> Instance:
        instance = object.__new__(Instance)
        instance._statement = replace(
            statement or Statement(trial.lp), x=trial.origin.x, f=trial.f, g=trial.g
        )
        instance._trial = trial
        return instance

    def _stepped(self) -> Trial:
        if self._trial.reason:
            raise InputError(f"there is no step: {self._trial.reason}")
        return self._trial

    def _origin(self) -> Origin:
        return self._trial.origin if self._trial.origin.is_basic else self._stepped().origin

    @property
    def problem(self) -> Problem:
        """The problem, which carries x, f and g."""
        return Problem._of(self._statement)

    @property
    def written_out(self) -> bool:
        """False for a pivot of a run. Its `problem` carries no points, and its numbers are floats."""
        return True

    def _numbers(self) -> tuple[Scalar, Vector, tuple[Vector, Vector] | None]:
        """The step, the new point and its two ends."""
        trial = self._stepped()
        return trial.length, trial.new_point, trial.ends

    @property
    def m(self) -> int:
        return self._trial.lp.m

    @property
    def verdict(self) -> str:
        """One of "holds", "counterexample" and "not_applicable". `check` also certifies it."""
        return self._trial.verdict

    @property
    def reason(self) -> str | None:
        """The hypothesis that fails, if one does."""
        return self._trial.reason

    @property
    def ranks(self) -> tuple[int, ...]:
        """Of x, one for each cone."""
        return self._origin().face.ranks

    @property
    def ray_ranks(self) -> tuple[int, ...]:
        """Of g."""
        return self._stepped().ray_face.ranks

    @property
    def new_ranks(self) -> tuple[int, ...]:
        return self._stepped().new_face.ranks

    @property
    def step(self) -> Any:
        """The paper's alpha*, as a SymPy number."""
        return to_sympy(self._stepped().length)

    @property
    def step_degree(self) -> int | None:
        """The degree of the number field of the new point."""
        return degree_of(self._stepped().new_point)

    @property
    def new_point(self) -> list[Any]:
        return to_blocks(self._trial.lp.cone, self._stepped().new_point)

    @property
    def lands_on_basic(self) -> bool:
        return self._stepped().lands_on_basic

    @property
    def ends(self) -> list[list[Any]] | None:
        """Two distinct feasible points whose midpoint is the new point; None if that is basic."""
        ends = self._stepped().ends
        return None if ends is None else [to_blocks(self._trial.lp.cone, end) for end in ends]

    @property
    def nondegenerate(self) -> bool:
        return self._origin().nondegenerate

    @property
    def improving(self) -> bool:
        return self._trial.improving

    @property
    def strictly_feasible(self) -> bool:
        return self._origin().strictly_feasible

    @property
    def bounded(self) -> bool:
        """Whether the feasible set is bounded."""
        return self._origin().enclosure is not None

    def rays(self, count: int = 20, *, improving: bool = False, seed: int = 0) -> Iterator[Instance]:
        """Up to `count` instances from the same x, along sampled extreme rays with finite steps."""
        trials = sample_rays(self._origin(), Random(seed), count, Allowance(), UNLIMITED)
        kept = (trial for trial in trials if (trial.improving or not improving) and not trial.reason)
        return (Instance._of(trial, self._statement) for trial in islice(kept, count))

    def __repr__(self) -> str:
        return f"Instance({self.problem!r}: {self.reason or self.verdict})"

    def __str__(self) -> str:
        return "\n".join([repr(self), *problem_lines(self._statement)])


def trial_of(instance: Instance) -> Trial:
    """For the rest of the package. As a method it would be part of the public interface."""
    return instance._trial


# True where the conjecture holds, False where it fails, and None where it says nothing.
Predicate: TypeAlias = Callable[[Instance], bool | None]


def ask(predicate: Predicate, trial: Trial | Instance) -> bool | None:
    """The predicate's answer. NumPy's and SymPy's truth values count as well.

    None also if the predicate asked about the feasible set and facial reduction could not decide.
    """
    try:
        answer = predicate(trial if isinstance(trial, Instance) else Instance._of(trial))
    except Stalled:
        return None
    return None if answer is None else bool(answer)
