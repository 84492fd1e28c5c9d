"""`exactcone solve`."""

import argparse
import warnings
from collections.abc import Iterator
from typing import Any

from ..errors import InputError, RoundedDataWarning
from ..fields.text import format_number
from ..problem import Side
from ..results.numerals import brief, inline, nested
from ..results.result import named_values, witness_of
from ..results.sensitivity import COMMAND_LINE, solve_and_doubt
from ..results.storage import save_certificate
from ..results.summary import (
    coefficients_of,
    describe_guess,
    labelled,
    snap_record,
    summarise,
)
from ..solver import METHODS, Options, Outcome
from .output import PROVED, UNDECIDED, emit
from .solving import (
    add_accuracy_flags,
    add_file_arguments,
    add_limit_flags,
    add_snap_flags,
    budget_of,
    rounding_lines,
    statement_of,
)
from .threads import use_threads_for

_SHOWN = 12


def configure(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add_snap_flags(parser)
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="auto",
        help="auto (default); simplex, by proximal steps on curved cones; or paper, by the paper's pivots",
    )
    parser.add_argument("--dual", action="store_true", help="answer about the dual of the file's problem")
    add_accuracy_flags(parser)
    parser.add_argument("--basic", action="store_true", help="return an optimal solution that is basic")
    parser.add_argument("--start", action="store_true", help="pivot from the file's x (simplex and paper)")
    parser.add_argument("--pivots", action="store_true", help="put the iterates in the certificate")
    parser.add_argument(
        "--max-degree",
        type=int,
        default=64,
        metavar="D",
        help="highest algebraic degree of an iterate that is written out, or of the point of --basic (64)",
    )
    parser.add_argument("--solution", action="store_true", help="print the whole solution")
    add_limit_flags(parser)
    parser.set_defaults(undecided=lambda _: {"pivots": 0})


def run(options: argparse.Namespace) -> int:
    statement = statement_of(options)
    if options.start and statement.x is None:
        raise InputError(f"{options.file}: --start needs a point x in the file")
    asked = Options(
        method=options.method,
        digits=options.digits,
        exact=options.exact,
        basic=options.basic,
        max_degree=options.max_degree,
        record_pivots=options.pivots,
        start=statement.x if options.start else None,
    )
    budget = budget_of(options)
    use_threads_for(statement.lp)
    outcome, doubt = solve_and_doubt(
        statement.dual() if options.dual else statement, asked, COMMAND_LINE, budget
    )
    if doubt:
        warnings.warn(doubt, RoundedDataWarning, stacklevel=1)
    if options.certificate:
        save_certificate(outcome.certificate.document, options.certificate)
    emit(options, _record(outcome, options.solution) if options.json else {}, _lines(outcome, doubt, options))
    return UNDECIDED if outcome.certificate.proved["status"] == "undecided" else PROVED


def _standard(outcome: Outcome, show: Any) -> dict[str, Any]:
    """x and y of the standard form, as a problem file writes them."""
    x, y = (witness_of(outcome, side) for side in Side)
    points = {"x": None if x is None else outcome.statement.lp.cone.unflatten(x), "y": y}
    return {name: None if point is None else nested(point, show) for name, point in points.items()}


def _record(outcome: Outcome, whole: bool) -> dict[str, Any]:
    def by_name(side: Side) -> dict[str, str]:
        return {name: format_number(a) for name, a in named_values(outcome, side).items()}

    record = {
        **outcome.certificate.proved,
        "pivots": outcome.pivots,
        "unpurified": outcome.unpurified,
        "found_by": outcome.found_by,
        "reason": outcome.reason,
        "guessed_minpoly": coefficients_of(outcome.guess),
        **snap_record(outcome.statement.snap),
    }
    if whole:
        record |= _standard(outcome, format_number)
    if whole or outcome.statement.variables:
        record["variables"] = by_name(outcome.statement.side)
    if whole:
        record["multipliers"] = by_name(outcome.statement.side.opposite)
    return record


def _likely_ranks(outcome: Outcome) -> list[int] | None:
    from ..numeric.faces import likely_ranks

    lp, side, evidence = outcome.statement.lp, outcome.statement.side, outcome.evidence
    if evidence.point is None or evidence.bound is None or evidence.reduction:
        return None
    return likely_ranks(
        lp.cone_of(side), lp.point(side, evidence.point), lp.point(side.opposite, evidence.bound)
    )


def _lines(outcome: Outcome, doubt: str | None, options: argparse.Namespace) -> Iterator[str]:
    proved = outcome.certificate.proved
    yield from summarise(proved, outcome.certificate.document)
    yield from describe_guess(outcome.guess)
    if proved["status"] == "bracketed" and (ranks := _likely_ranks(outcome)):
        yield labelled("Ranks", f"probably {ranks}; this is not proved")
    yield labelled("Found by", outcome.found_by)
    if outcome.reason:
        yield labelled("Reason", outcome.reason)
    yield from rounding_lines(outcome.statement.snap, doubt)
    exact = proved["proof"] == "exact"
    named = named_values(outcome, outcome.statement.side)
    if named:
        yield "Solution:" if proved["status"] == "optimal" else "A feasible point:"
        shown = list(named.items())[: None if options.solution else _SHOWN]
        yield from (f"  {name} = {brief(a, exact)}".replace("= ≈", "≈") for name, a in shown)
        if len(shown) < len(named):
            yield f"  and {len(named) - len(shown)} more (--solution prints them)"
    elif options.solution:
        for name, point in _standard(outcome, lambda a: brief(a, exact)).items():
            if point is not None:
                yield labelled(name, inline(point, whole=True))
    if options.certificate:
        yield labelled("Saved", options.certificate)
