"""`exactcone diagnose`."""

import argparse

from ..results.diagnosis import describe_diagnosis
from ..results.sensitivity import COMMAND_LINE, warn_about
from ..results.storage import save_certificate
from ..results.summary import snap_record
from ..solver import Options
from ..solver.diagnosis import diagnose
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


def configure(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser)
    add_snap_flags(parser)
    add_accuracy_flags(parser)
    add_limit_flags(parser)


def run(options: argparse.Namespace) -> int:
    statement, asked = statement_of(options), Options(digits=options.digits, exact=options.exact)
    budget = budget_of(options)
    certificate = diagnose(statement, asked, budget)
    if options.certificate:
        save_certificate(certificate.document, options.certificate)
    proved = certificate.proved
    doubt = warn_about(statement, COMMAND_LINE, budget)
    lines = [*describe_diagnosis(proved), *rounding_lines(statement.snap, doubt)]
    emit(options, {**proved, **snap_record(statement.snap)}, lines)
    return UNDECIDED if "undecided" in (proved["stated"]["status"], proved["dual"]["status"]) else PROVED
