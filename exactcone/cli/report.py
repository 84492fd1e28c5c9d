"""`exactcone report`."""

import argparse

from ..checker import Rejected
from ..errors import InputError
from ..formats.files import require_writable, write_atomically
from ..reports.writing import FORMATS, verified_report
from ..results.summary import labelled
from .output import PROVED, add_json_flag, emit, rejected
from .paths import require_input_kept
from .verify import add_allowance_flag


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", help="the certificate; - for standard input")
    parser.add_argument("--out", metavar="FILE", help="write the report here instead of printing it")
    parser.add_argument("--format", choices=FORMATS, help="latex if --out ends in .tex, otherwise markdown")
    parser.add_argument("--fragment", action="store_true", help="LaTeX without a preamble, for \\input")
    parser.add_argument("--full", action="store_true", help="print all data exactly, however long")
    add_allowance_flag(parser)
    add_json_flag(parser)


def run(options: argparse.Namespace) -> int:
    if options.out == "":
        raise InputError("--out needs the name of a file")
    out = None if options.out == "-" else options.out
    if out:
        require_writable(out)
        require_input_kept(options.certificate, out)
        if out.lower().endswith(".pdf"):
            raise InputError(
                f"{out}: a report is Markdown or LaTeX; write a .tex file and run pdflatex on it"
            )
    is_latex = options.fragment or (out or "").lower().endswith(".tex")
    format = options.format or ("latex" if is_latex else "markdown")
    try:
        text, proved = verified_report(
            options.certificate, format, options.fragment, options.full, options.allowance
        )
    except Rejected as error:
        return rejected(error, options)
    if out or not options.json:
        write_atomically(out or "-", text)
    record = {"valid": True, **proved, "format": format, "out": out, "report": None if out else text}
    emit(options, record, [labelled("Saved", out)] if out else [])
    return PROVED
