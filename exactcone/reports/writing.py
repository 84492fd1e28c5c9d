"""From a certificate to its report: verify, and then write."""

import hashlib
import os
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from .. import __version__, checker
from ..errors import InputError
from ..formats.files import read_bytes
from ..results.storage import Source, checked, document_of, snap_note
from .markup import Block, Heading, display, latex, markdown
from .typesetting import Typesetter

FORMATS = ("markdown", "latex")
# For each kind of certificate, the module and function that give the title and then the sections.
_WRITERS = {
    "solve": ("solution", "sections"),
    "face": ("faces", "face"),
    "diagnosis": ("faces", "diagnosis"),
    "conjecture": ("conjecture", "sections"),
    "trace": ("trace", "sections"),
    "sos": ("sos", "sections"),
    "positivity": ("positivity", "sections"),
    "theta": ("graphs", "theta"),
    "maxcut": ("graphs", "maxcut"),
    "quadratic": ("quadratic", "sections"),
}


def report(
    certificate: Source,
    format: str = "markdown",
    *,
    fragment: bool = False,
    full: bool = False,
    allowance: float = 1,
) -> str:
    """The argument of a certificate, its file or a result. It is verified first, as by `exactcone.verify`.

    The format is "markdown" or "latex". A LaTeX `fragment` has no preamble, and is meant for \\input.
    Data of more than a few pages are rounded or left out, unless the report is `full`.
    """
    return verified_report(certificate, format, fragment, full, allowance)[0]


def verified_report(
    certificate: Source, format: str, fragment: bool, full: bool, allowance: float
) -> tuple[str, dict[str, Any]]:
    """The report, and what the checker established."""
    if format not in FORMATS:
        raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {format!r}")
    if isinstance(certificate, str | os.PathLike):
        text = read_bytes(certificate)
        document, digest = checker.load(text), hashlib.sha256(text).hexdigest()
    else:
        document, digest = document_of(certificate), None
    proved = checked(document, allowance)
    if proved["kind"] not in _WRITERS:
        raise InputError(f"there is no report for certificates of kind {proved['kind']}")
    (module, function), setter = _WRITERS[proved["kind"]], Typesetter(full)
    title, *body = getattr(import_module(f".{module}", __package__), function)(document, proved, setter)
    blocks = [title, *_origin(document), *setter.letters.defined(body)]
    blocks += _verification(setter, any("\\approx" in str(block) for block in blocks), digest)
    return latex(blocks, fragment) if format == "latex" else markdown(blocks), proved


def _origin(document: Any) -> Iterator[Block]:
    if snap_note(document):
        yield (
            "The certificate says that its problem was made from rounded data, by snapping them to simple "
            "numbers. That was not checked. What follows is proved for the problem as it is stated here, and "
            "not for the rounded data."
        )


def _verification(setter: Typesetter, has_rounded: bool, digest: str | None) -> Iterator[Block]:
    yield Heading("Verification")
    yield (
        f"The checker of exactcone {__version__} has confirmed the equations, ranks and cone memberships "
        "above, in exact or interval arithmetic and independently of the solver. The command "
        "`exactcone verify` repeats that check on the certificate."
        + " Numbers after $\\approx$ are rounded." * has_rounded
        + (
            " Some exact data are not printed here, so the certificate should accompany this text; "
            "`exactcone report --full` prints them."
        )
        * setter.shortened
        + (
            " The certificate stores the problem in a standard form, in which some vectors have the "
            "opposite sign."
        )
        * setter.has_other_signs
    )
    if digest:
        yield "The SHA-256 digest of the certificate's JSON text is"
        yield display(f"\\texttt{{{digest}}}")
