"""`exactcone sos`."""

import argparse
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

from ..budget import Budget, OutOfTime
from ..errors import InputError, InputWarning
from ..formats.files import read_bytes
from ..results.storage import save_certificate
from ..results.summary import labelled
from ..solver import Options
from ..sos.driver import Answer, answer
from ..sos.names import mistakable
from ..sos.parsing import MAX_CHARACTERS, parse_polynomial
from ..sos.polynomial import Polynomial
from ..sos.positivity import driver as positivity
from ..sos.positivity import summary as positivity_summary
from ..sos.positivity.driver import DEFAULT_SECONDS
from ..sos.positivity.parsing import to_region
from ..sos.positivity.region import OnRegion
from ..sos.summary import letter_for, record, summarise
from .output import PROVED, UNDECIDED, emit
from .solving import add_accuracy_flags, add_limit_flags, budget_of

# The seconds for a look at the sign of a polynomial that is no sum of squares.
_ASIDE = 3
_SIGNS = {
    True: "{p} >= 0 everywhere all the same; --nonnegative gives that proof and its certificate",
    False: "{p} is negative at a point; --nonnegative gives that point and its certificate",
    None: "{p} may still be nonnegative; --nonnegative looks longer for a proof with a denominator",
}


class _OnRegion(argparse.Action):
    """Collects conditions. The search for an identity has no end, so it brings a time limit."""

    def __call__(
        self, parser: Any, options: argparse.Namespace, values: Any, flag: str | None = None
    ) -> None:
        options.given = [*(options.given or ()), *([values] if isinstance(values, str) else values)]
        if options.time_limit is None:
            options.time_limit = DEFAULT_SECONDS


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("polynomial", nargs="?", help='such as "x^4 - 2*x*y + y^2 + 1"; - for standard input')
    parser.add_argument("--file", help="read the polynomial from this file")
    parser.add_argument(
        "--given",
        action=_OnRegion,
        metavar="CONDITION",
        help=f"ask whether p >= 0 where P >= Q, P <= Q or P = Q; repeatable; "
        f"stops after {DEFAULT_SECONDS} s by default",
    )
    parser.add_argument(
        "--nonnegative", action=_OnRegion, nargs=0, dest="given", help="the same with no condition"
    )
    parser.add_argument(
        "--bound",
        action="store_true",
        help="find the greatest g such that p - g is a sum of squares; with those flags, the minimum of p",
    )
    parser.add_argument(
        "--order", type=int, metavar="K", help="hold every product in the identity to degree 2K"
    )
    add_accuracy_flags(parser)
    parser.add_argument("--solution", action="store_true", help="print the proof however long it is")
    add_limit_flags(parser)
    parser.set_defaults(undecided=lambda _: {"sos": None, "nonnegative": None})
    # Otherwise argparse takes "-x^2+1" for a flag.
    parser._negative_number_matcher = re.compile("-[^-]")


def _text(options: argparse.Namespace) -> str:
    if (options.polynomial is None) == (options.file is None):
        raise InputError("give one polynomial: as an argument, or with --file")
    if options.polynomial not in (None, "-"):
        return options.polynomial
    data = read_bytes(options.polynomial or options.file, MAX_CHARACTERS)
    return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")


def run(options: argparse.Namespace) -> int:
    text, accuracy = _text(options), Options(digits=options.digits, exact=options.exact)
    bound = accuracy if options.bound else None
    if options.given is None:
        return _about_squares(parse_polynomial(text), bound, options)
    stated, _ = to_region(text, options.given)
    order = positivity.require_order(options.order, stated.polynomial)
    found = positivity.answer(stated, bound, order, budget_of(options))
    proved, document = found.certificate.proved, found.certificate.document
    details = positivity_summary.record(stated, found.proof) if options.json else {}
    return _deliver(found, details, positivity_summary.summarise(proved, document, options.solution), options)


def _about_squares(polynomial: Polynomial, bound: Options | None, options: argparse.Namespace) -> int:
    order, budget = positivity.require_order(options.order, polynomial), budget_of(options)
    found = answer(polynomial, bound, budget)
    proved, point, aside = found.certificate.proved, found.proof.point, []
    nonnegative = proved["sos"] or (False if point is not None and polynomial.at(point) < 0 else None)
    if proved["sos"] is False and nonnegative is None and not bound:
        nonnegative = _sign(polynomial, order, budget)
        aside = [labelled("Also", _SIGNS[nonnegative].format(p=letter_for("p", polynomial.variables)))]
    details = record(polynomial, found.proof) if options.json else {}
    lines = chain(summarise(proved, found.certificate.document, options.solution), aside)
    return _deliver(found, {"nonnegative": nonnegative, **details}, lines, options)


def _sign(polynomial: Polynomial, order: int | None, budget: Budget) -> bool | None:
    with suppress(OutOfTime):
        budget.secure()
    brief = budget.within(_ASIDE if order is None else DEFAULT_SECONDS)
    return positivity.answer(OnRegion(polynomial, ()), None, order, brief).certificate.proved["nonnegative"]


def _deliver(
    found: Answer | positivity.Answer,
    details: dict[str, Any],
    lines: Iterator[str],
    options: argparse.Namespace,
) -> int:
    if options.certificate:
        save_certificate(found.certificate.document, options.certificate)
    # The text has these as notes, and a script finds them among the warnings.
    for remark in mistakable(details.get("variables", ())):
        warnings.warn(remark, InputWarning, stacklevel=1)
    ending = (("Reason", found.reason), ("Saved", options.certificate))
    lines = chain(lines, (labelled(label, text) for label, text in ending if text))
    emit(options, {**found.certificate.proved, **details, "reason": found.reason}, lines)
    return PROVED if found.decided else UNDECIDED
