"""`exactcone reduce`."""

import argparse

from ..formats import write
from ..formats.files import require_writable
from ..results.diagnosis import describe_face
from ..results.storage import save_certificate
from ..results.summary import describe_rounding, labelled, snap_record
from ..solver.diagnosis import minimal_face, reduced_statement
from .output import PROVED, UNDECIDED, emit
from .solving import add_file_arguments, add_limit_flags, add_snap_flags, budget_of, statement_of


def configure(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add_snap_flags(parser)
    parser.add_argument("--dual", action="store_true", help="reduce the dual of the file's problem")
    parser.add_argument(
        "--out", metavar="NEW", help="write the reduced problem, with a strictly feasible point"
    )
    add_limit_flags(parser)


def run(options: argparse.Namespace) -> int:
    statement = statement_of(options)
    require_writable(options.out)
    budget = budget_of(options)
    outcome = minimal_face(statement.dual() if options.dual else statement, budget)
    if options.certificate:
        save_certificate(outcome.certificate.document, options.certificate)
    proved = outcome.certificate.proved
    lines = [*describe_face(proved), *describe_rounding(statement.snap)]
    reduced = reduced_statement(outcome) if options.out else None
    if reduced:
        lines += [labelled("Note", note) for note in write(reduced, options.out)]
        lines.append(labelled("Saved", options.out))
    elif options.out:
        lines.append(labelled("Not saved", "there is no reduced problem without a feasible point"))
    emit(options, {**proved, "written": reduced is not None, **snap_record(statement.snap)}, lines)
    return PROVED if proved["feasible"] is False or proved["face_ranks"] is not None else UNDECIDED
