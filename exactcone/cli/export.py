"""`exactcone export`."""

import argparse

from ..checker import Rejected
from ..coq.exporting import require_coq_name, verified_export
from ..formats.files import require_writable
from ..results.summary import labelled
from .output import PROVED, add_json_flag, emit, rejected
from .paths import require_input_kept
from .verify import add_allowance_flag


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", help="the certificate; - for standard input")
    parser.add_argument("--out", metavar="NAME.v", required=True, help="the Coq file to write")
    add_allowance_flag(parser)
    add_json_flag(parser)


def run(options: argparse.Namespace) -> int:
    require_coq_name(options.out)
    require_writable(options.out)
    require_input_kept(options.certificate, options.out)
    try:
        export, proved = verified_export(options.certificate, options.allowance)
    except Rejected as error:
        return rejected(error, options)
    export.save(options.out)
    record = {
        "valid": True,
        **proved,
        "out": options.out,
        "subject": export.subject,
        "theorem": export.theorem,
        "omitted": export.omitted,
    }
    lines = [
        labelled("About", export.subject),
        "Theorem main:",
        *(f"  {line}" for line in export.theorem.splitlines()),
        *(labelled("Not stated", note) for note in export.omitted),
        labelled("Saved", f"{options.out}, for coqc to check"),
    ]
    emit(options, record, lines)
    return PROVED
