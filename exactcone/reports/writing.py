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
    certificate: Source, format: str = "markdown", *, fragment: bool = False, allowance: float = 1
) -> str:
    """The argument of a certificate, its file or a result. It is verified first, as by `exactcone.verify`.

    The format is "markdown" or "latex". A LaTeX `fragment` has no preamble, and is meant for \\input.
    """
    return verified_report(certificate, format, fragment, allowance)[0]


def verified_report(
    certificate: Source, format: str, fragment: bool, allowance: float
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
    (module, function), setter = _WRITERS[proved["kind"]], Typesetter()
    title, *body = getattr(import_module(f".{module}", __package__), function)(document, proved, setter)
    blocks = [title, *_origin(document), *setter.notation(body), *body, *_verification(setter, digest)]
    return latex(blocks, fragment) if format == "latex" else markdown(blocks), proved


def _origin(document: Any) -> Iterator[Block]:
    if snap_note(document):
        yield (
            "The certificate says that its problem was made from rounded data, by snapping them to simple "
            "numbers. That was not checked. What follows is proved for the problem as it is stated here, and "
            "not for the rounded data."
        )


def _verification(setter: Typesetter, digest: str | None) -> Iterator[Block]:
    yield Heading("Verification")
    shortened = (
        " Numbers after $\\approx$ are rounded, and long data are left out where the text says so: "
        "the proof holds for the exact data in the certificate, which should accompany this text."
    )
    yield (
        f"Before this text was written, the checker of exactcone {__version__} confirmed its equations, "
        "ranks and memberships of cones, in exact or ball arithmetic and without the solver. The command "
        f"`exactcone verify` repeats that check on the certificate.{shortened * setter.shortened}"
    )
    if digest:
        yield "The SHA-256 digest of the certificate's JSON text is"
        yield display(f"\\texttt{{{digest}}}")
