"""What the commands that solve something share: their limits, and how they end."""

import argparse
import math
from collections.abc import Iterator, Sequence

from ..budget import Budget
from ..errors import InputError
from ..formats import READABLE, read
from ..formats.files import require_writable
from ..problem import Snap, Statement
from ..problem.snapping import TOLERANCE, tolerance_of
from ..results.summary import describe_rounding
from .output import add_json_flag
from .paths import require_distinct, require_input_kept, require_json_alone


def seconds(text: str, endless: bool = False) -> float:
    """A time limit; if `endless`, "inf" stands for none."""
    try:
        if (value := float(text)) >= 0 and (endless or value < math.inf):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds")


def add_format_flag(parser: argparse.ArgumentParser, formats: Sequence[str] = READABLE) -> None:
    parser.add_argument("--format", choices=formats, help="the file's format, where its name does not tell")


def _tolerance(text: str) -> float | None:
    try:
        return tolerance_of(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_snap_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--snap", action="store_true", help="read rounded numbers as the simple ones that they stand for"
    )
    parser.add_argument(
        "--snap-tolerance",
        type=_tolerance,
        metavar="T",
        help=f"snap, moving a number by at most T times the scale of its row or matrix ({TOLERANCE:g})",
    )


def snap_tolerance(options: argparse.Namespace) -> float | None:
    return options.snap_tolerance or tolerance_of(options.snap)


def statement_of(options: argparse.Namespace) -> Statement:
    """The problem of a command that has the flags for snapping."""
    return read(options.file, options.format, snap_tolerance(options))


def rounding_lines(snap: Snap | None, doubt: str | None) -> Iterator[str]:
    """The warning's reasons and advice go to standard error."""
    return describe_rounding(snap, [doubt.partition(":")[0]] if doubt else [])


def add_certificate_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--certificate", metavar="OUT", help="write the certificate to this file")


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a JSON, SDPA, MPS, CBF or SeDuMi file; - for standard input")
    add_format_flag(parser)


def add_limit_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit", type=seconds, metavar="S", help="stop, and report what is proved by then"
    )
    parser.add_argument(
        "--verbose", action="store_true", help="show all progress, and what the checker refuses"
    )
    add_certificate_flag(parser)
    add_json_flag(parser)


def add_accuracy_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--digits", type=int, default=30, metavar="D", help="relative width of the bounds (30)"
    )
    parser.add_argument(
        "--exact", action="store_true", help="keep working until the optimum is named exactly"
    )


def budget_of(options: argparse.Namespace) -> Budget:
    """The command's budget, once its outputs are seen to be in order."""
    require_writable(options.certificate)
    require_input_kept(getattr(options, "file", None), options.certificate)
    outputs = options.certificate, getattr(options, "out", None)
    require_distinct(*outputs)
    require_json_alone(options, *outputs)
    return options.budget
