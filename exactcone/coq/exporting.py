"""From a certificate to its Coq file: verify, and then write."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..certify.decoding import decode_evidence, decode_problem
from ..errors import InputError
from ..formats.files import write_atomically
from ..models.cuts import MaxCutModel
from ..models.graphs import Graph
from ..models.lovasz import ThetaModel
from ..problem import Statement
from ..results.storage import Source, checked, document_of, snap_note
from . import counterexamples, polynomials, solutions
from .assembly import assembled, statement_of
from .solutions import Answer
from .theorem import Theorem

Document = Mapping[str, Any]


@dataclass(frozen=True)
class Export:
    """A Coq file's `text`; its `theorem` and the `subject` of that; what the certificate proves beyond it."""

    text: str = field(repr=False)
    subject: str
    theorem: str
    omitted: tuple[str, ...]

    def save(self, path: str | os.PathLike[str]) -> None:
        require_coq_name(path)
        write_atomically(path, self.text)


def export(certificate: Source, *, allowance: float = 1) -> Export:
    """A certificate, its file or a result as a Coq file. It is verified first, as by `exactcone.verify`."""
    return verified_export(certificate, allowance)[0]


def verified_export(certificate: Source, allowance: float) -> tuple[Export, dict[str, Any]]:
    """The export, and what the checker established."""
    document = document_of(certificate)
    proved = checked(document, allowance)
    if proved["kind"] not in _EXPORTERS:
        raise InputError(
            f"certificates of kind {proved['kind']} have no export; those of {', '.join(_EXPORTERS)} have"
        )
    theorem = _EXPORTERS[proved["kind"]](document, proved)
    if snap_note(document):
        note = "The certificate notes that these data were snapped from rounded ones."
        theorem = replace(theorem, subject=f"{theorem.subject} {note}")
    return Export(assembled(theorem), theorem.subject, statement_of(theorem), theorem.omitted), proved


def require_coq_name(path: str | os.PathLike[str]) -> None:
    if not re.fullmatch(r"[A-Za-z_]\w*\.v", Path(path).name, re.ASCII):
        raise InputError(
            f"{path}: Coq takes only a name such as Proof.v: letters, digits and _, with no digit first"
        )


def _answer(statement: Statement, holder: Document, proved: Document, document: Document) -> Answer:
    base, part = (document.get("problem") or {}).get("field"), "evidence"
    if proved.get("feasible") is False and proved["status"] != "infeasible":
        # A diagnosis may show this in its evidence about the face alone.
        part, proved = "face", {"status": "infeasible", "proof": None}
    evidence = decode_evidence(holder.get(part) or {}, statement, base)
    return Answer(statement, evidence, {**proved, "digits": holder["digits"]})


def _solve(document: Document, proved: Document) -> Theorem:
    answer = _answer(decode_problem(document["problem"]), document, proved, document)
    return solutions.theorem("The cone-LP that this Coq file defines as P.", [answer])


def _diagnosis(document: Document, proved: Document) -> Theorem:
    stated = decode_problem(document["problem"])
    sides = (("stated", stated), ("dual", stated.dual()))
    return solutions.theorem(
        "The cone-LP that this Coq file defines as P, and its dual.",
        [_answer(statement, document[key], proved[key], document) for key, statement in sides],
        ["the minimal faces, and what only they show of feasibility, attainment and the gap"],
    )


def _theta(document: Document, proved: Document) -> Theorem:
    statement = ThetaModel(Graph.decoded(document["graph"]), False).statement
    return solutions.theorem(
        "The Lovasz number of a graph: the greatest sum of the entries of a PSD matrix that has trace 1 "
        "and is zero on the edges. The constraints after the first list the edges.",
        [_answer(statement, document, proved, document)],
        ["the orthonormal representations"] * bool(proved["dimension"] or proved["complement_dimension"]),
    )


def _maxcut(document: Document, proved: Document) -> Theorem:
    statement = MaxCutModel(Graph.decoded(document["graph"])).statement
    return solutions.theorem(
        "The semidefinite bound on the cuts of a graph. The cost lists the edges, each with minus a "
        "quarter of its weight.",
        [_answer(statement, document, proved, document)],
        ["anything about cuts: the theorem is about the semidefinite program"],
    )


_EXPORTERS: dict[str, Callable[[Document, Document], Theorem]] = {
    "solve": _solve,
    "diagnosis": _diagnosis,
    "theta": _theta,
    "maxcut": _maxcut,
    "sos": polynomials.of_squares,
    "positivity": polynomials.on_region,
    "conjecture": counterexamples.theorem,
}
