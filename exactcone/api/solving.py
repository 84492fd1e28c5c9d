"""Reading, solving and verifying."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any

from .. import formats, solver
from ..budget import Budget
from ..errors import InputError
from ..formats.reading import load
from ..problem import Statement
from ..problem.public import Problem, to_point
from ..problem.snapping import tolerance_of
from ..results.diagnosis import Diagnosis, MinimalFace
from ..results.result import Result
from ..results.sensitivity import PYTHON, solve_and_doubt, warn_about
from ..results.storage import Source, checked, document_of, relation_to, snap_keys
from ..worker import supervised

__all__ = ["diagnose", "minimal_face", "read", "solve", "verify", "write"]


def read(path: str | os.PathLike[str], format: str | None = None, *, snap: bool | float = False) -> Problem:
    """The problem in a JSON, SDPA, MPS, CBF or SeDuMi file. `snap` is True or a tolerance."""
    source = load(path, format).snapped(tolerance_of(snap))
    return Problem._of(source.statement(), source)


def _statement(problem: Problem, snap: bool | float = False) -> Statement:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {type(problem).__name__}; exactcone.read opens a file")
    return problem.snap(snap).statement


def write(problem: Problem, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Write the problem exactly, or raise InputError if the format cannot hold it."""
    formats.write(_statement(problem), path, format)


def solve(
    problem: Problem,
    *,
    method: str = "auto",
    digits: int = 30,
    exact: bool = False,
    basic: bool = False,
    start: Any = None,
    record_pivots: bool = False,
    max_degree: int = 64,
    snap: bool | float = False,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """Solve the problem and prove the answer. The arguments are the flags of `exactcone solve`.

    >>> solve(Problem([("lorentz", 3)], c=[0, 1, 2], A=[[1, 0, 0]], b=[1])).value
    -sqrt(5)
    """
    statement = _statement(problem, snap)
    point = None if start is None else to_point(statement.lp.cone, start, "start")
    options = solver.Options(method, digits, exact, basic, max_degree, record_pivots, start=point)
    work, is_light = partial(solve_and_doubt, statement, options, PYTHON), options.is_light_for(statement.lp)
    outcome, doubt = supervised(work, time_limit, progress, shared=[statement], is_light=is_light)
    return Result(outcome)._doubted(doubt)._warn()


def minimal_face(problem: Problem, *, time_limit: float | None = None) -> MinimalFace:
    """Facial reduction of the problem as stated; pass `problem.dual()` for the other side."""
    from ..solver import diagnosis

    return MinimalFace(supervised(partial(diagnosis.minimal_face, _statement(problem)), time_limit))


def diagnose(
    problem: Problem, *, digits: int = 30, exact: bool = False, time_limit: float | None = None
) -> Diagnosis:
    """Feasibility, interior points, attainment and the gap, on both sides."""
    from ..solver import diagnosis

    statement, options = _statement(problem), solver.Options(digits=digits, exact=exact)

    def work(budget: Budget) -> Diagnosis:
        certificate = diagnosis.diagnose(statement, options, budget)
        return Diagnosis(certificate, statement.snap, warn_about(statement, PYTHON, budget))

    return supervised(work, time_limit)


def verify(
    certificate: Source, problem: Problem | None = None, *, allowance: float = 1, snap: bool | float = False
) -> dict[str, Any]:
    """What a certificate, its file or a result proves. Raises `Rejected` unless it proves its claim.

    With a problem, the key "about" says whether the certificate is about the "stated" one or its "dual".
    The check may take `allowance` times the usual time and memory. Past that it raises `NotChecked`.
    """
    if tolerance_of(snap) and problem is None:
        raise InputError("snap needs a problem")
    statement = None if problem is None else _statement(problem, snap)
    document = document_of(certificate)
    proved = checked(document, allowance)
    about = None if statement is None else relation_to(document, statement)
    return {"valid": True, **proved, "about": about, **snap_keys(document, statement)}
