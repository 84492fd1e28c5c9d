"""`exactcone verify`."""

import argparse
from collections.abc import Iterator
from typing import Any

from .. import checker
from ..errors import InputError
from ..formats import READABLE, read
from ..problem import Snap
from ..results.storage import checked, load_certificate, relation_to, snap_keys, snap_note
from ..results.summary import labelled, snap_in_words
from .descriptions import describe
from .output import PROVED, add_json_flag, emit, rejected
from .solving import add_snap_flags, snap_tolerance

_ABOUT = {"stated": "the problem in {}", "dual": "the dual of the problem in {}"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", help="the certificate; - for standard input")
    parser.add_argument("--problem", metavar="FILE", help="also check that it is about this file")
    parser.add_argument("--format", choices=READABLE, help="that file's format, where its name does not tell")
    parser.add_argument("--about", choices=_ABOUT, help="accept only that side of the file's problem")
    add_snap_flags(parser)
    add_allowance_flag(parser)
    add_json_flag(parser)


def add_allowance_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--allowance",
        type=float,
        default=1,
        metavar="F",
        help="allow the check F times the usual time and memory; inf for no limit",
    )
    parser.set_defaults(undecided=lambda reason: {"valid": None, "error": reason})


def run(options: argparse.Namespace) -> int:
    if options.problem == "":
        raise InputError("--problem needs the name of a file")
    if options.about and not options.problem:
        raise InputError("--about needs --problem")
    if (tolerance := snap_tolerance(options)) and not options.problem:
        raise InputError("--snap needs --problem")
    if options.problem == options.certificate == "-":
        raise InputError("the certificate and the problem cannot both come from standard input")
    statement = read(options.problem, options.format, tolerance) if options.problem else None
    try:
        document = load_certificate(options.certificate)
        proved = checked(document, options.allowance)
        about = relation_to(document, statement) if statement else None
        if about and options.about not in (None, about):
            raise checker.Rejected(f"the certificate is about {_ABOUT[about].format(options.problem)}")
    except checker.Rejected as error:
        return rejected(error, options)
    record = {"valid": True, **proved, "about": about, **snap_keys(document, statement)}
    emit(options, record, _lines(proved, document, about, statement.snap if statement else None, options))
    return PROVED


def _lines(
    proved: dict[str, Any], document: Any, about: str | None, snap: Snap | None, options: argparse.Namespace
) -> Iterator[str]:
    yield "The certificate is valid."
    if about:
        after = f", after snapping: {snap_in_words(snap)}" if snap else ""
        yield labelled("About", _ABOUT[about].format(options.problem) + after)
    elif snap_note(document):
        yield labelled(
            "Note",
            "it says that its problem was snapped from rounded data. That is not checked without "
            "--problem FILE --snap, and nothing is proved about those data",
        )
    yield from describe(proved, document)
