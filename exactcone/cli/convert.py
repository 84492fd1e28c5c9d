"""exactcone convert: rewrite a problem in another format, exactly."""

import argparse
import sys

from ..errors import InputError, placed
from ..formats.detection import FORMATS, READABLE, by_extension
from ..formats.files import display_name, write_atomically
from ..formats.reading import Source, load
from ..formats.writing import LABELS, negated, render
from ..results.summary import snap_in_words, snap_record
from .output import PROVED, add_json_flag, emit
from .paths import require_json_alone
from .solving import add_snap_flags, snap_tolerance


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="the problem; - is standard input")
    parser.add_argument("new", nargs="?", help="the file to write; - is standard output")
    parser.add_argument("--out", metavar="NEW", help="the same as the second argument")
    parser.add_argument("--from", dest="source", choices=READABLE, help="default: by extension or content")
    parser.add_argument("--to", choices=FORMATS, help="default: by extension")
    parser.add_argument("--dual", action="store_true", help="write the dual of the problem")
    parser.add_argument("--negate", action="store_true", help="negate the objective and swap min and max")
    add_snap_flags(parser)
    add_json_flag(parser)


def run(options: argparse.Namespace) -> int:
    if (options.new is None) == (options.out is None):
        raise InputError("name the file to write, once: exactcone convert FILE NEW")
    path = options.out if options.new is None else options.new
    if (format := options.to or by_extension(path)) is None:
        raise InputError(
            f"{path}: the name shows no format; end it in .json, .dat-s, .dat, .mps or .cbf, or give --to"
        )
    require_json_alone(options, path)
    source = load(options.file, options.source).snapped(snap_tolerance(options))
    snap = source.snap
    if options.dual:
        source = Source(source.statement().dual(), source.format)
    if options.negate:
        source = negated(source)
    with placed(display_name(options.file)):
        text, notes = render(source, format)
    write_atomically(path, text)
    snapping = [f"Snapped: {snap_in_words(snap)}."] if snap else []
    if path == "-":
        sys.stderr.writelines(f"{note}\n" for note in snapping + notes)
    else:
        record = {"out": path, "format": format, "notes": notes, **snap_record(snap)}
        exactly = "" if snap and snap.changed else "; no number was rounded"
        emit(options, record, [f"Wrote {path} as {LABELS[format]}{exactly}.", *snapping, *notes])
    return PROVED
