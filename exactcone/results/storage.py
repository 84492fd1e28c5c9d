"""Certificate files."""

import json
import os
from collections.abc import Mapping
from typing import Any, Protocol, TypeAlias

from .. import checker
from ..certify.certificate import encode_problem
from ..certify.decoding import Decoder, decode_problem
from ..checker.limits import read_allowance
from ..errors import InputError
from ..fields import ONE
from ..formats.files import read_bytes, write_atomically
from ..linalg import Vector
from ..problem import Side, Statement
from .summary import snap_record


def save_certificate(document: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    """One line for each top-level key, so that the claim can be read with `head`."""
    lines = (
        f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in document.items()
    )
    write_atomically(path, "{" + ",\n".join(lines) + "}\n")


def load_certificate(path: str | os.PathLike[str]) -> Any:
    return checker.load(read_bytes(path))


class Certified(Protocol):
    """A result of any kind."""

    @property
    def certificate(self) -> Mapping[str, Any] | None: ...


Source: TypeAlias = Mapping[str, Any] | str | os.PathLike[str] | Certified


def document_of(certificate: Source) -> Any:
    """The public functions take a certificate, the path of one, or a result that has one."""
    if isinstance(certificate, str | os.PathLike):
        return load_certificate(certificate)
    document = certificate if isinstance(certificate, Mapping) else getattr(certificate, "certificate", None)
    if not isinstance(document, Mapping):
        raise InputError(
            f"expected a certificate, a path or a result; this {type(certificate).__name__} holds none"
        )
    return dict(document)


def checked(document: Any, allowance: float) -> dict[str, Any]:
    """What the checker establishes, within an allowance that a user gave."""
    try:
        factor = read_allowance(allowance)
    except ValueError as error:
        raise InputError(str(error)) from None
    return checker.check(document, allowance=factor)


def snap_note(document: Mapping[str, Any]) -> Any:
    """What an accepted certificate says of where its problem came from. Anyone may have written that."""
    return (document.get("problem") or {}).get("snapped")


def snap_keys(document: Mapping[str, Any], statement: Statement | None) -> dict[str, Any]:
    """For a verdict: the snapping that was done here, and whether the certificate speaks of any."""
    keys = snap_record(statement.snap if statement else None)
    return keys | ({"says_snapped": True} if snap_note(document) else {})


def _snap_hint(document: Mapping[str, Any], statement: Statement) -> str:
    if not (note := snap_note(document)):
        is_snapped = bool(statement.snap and statement.snap.changed)
        return "; the problem was snapped, and the certificate says no such thing" * is_snapped
    tolerance = note.get("tolerance") if isinstance(note, dict) else None
    stated = f" with the tolerance {tolerance:g}" if isinstance(tolerance, float) else ""
    if statement.snap and statement.snap.tolerance == tolerance:
        return ""
    return f"; it says that its own was snapped{stated}, so use --snap or --snap-tolerance"


def relation_to(document: Mapping[str, Any], statement: Statement) -> str:
    """Whether an accepted certificate is about the "stated" problem or its "dual"; Rejected if neither."""
    if document.get("problem") is None:
        raise checker.Rejected(f"a certificate of kind {document['kind']} is not about a problem file")
    relation = (
        "stated" if document["problem"] == encode_problem(statement) else _compared(document, statement)
    )
    if document["kind"] != "conjecture":
        return relation
    if document.get("run") is None:
        _require_step(document["steps"][0], statement)
    else:
        _require_run(document["run"], statement)
    # The steps are taken on the side of x, whichever side the certificate states.
    return "stated" if statement.side is Side.PRIMAL else "dual"


def _require_step(step: Mapping[str, Any], statement: Statement) -> None:
    """A verdict is about x and the ray of (f, g) as much as about the problem."""
    decoder = Decoder(step.get("field"))
    x, f, g = (decoder.vector(step[key], statement.lp.cone.dim) for key in "xfg")
    if statement.x is not None and x != statement.x:
        raise checker.Rejected("the certificate is about another step: x differs")
    if statement.f is not None and statement.g is not None and _ray(f + g) != _ray(statement.f + statement.g):
        raise checker.Rejected("the certificate is about another step: the ray (f, g) differs")


def _require_run(run: Mapping[str, Any], statement: Statement) -> None:
    if statement.f is not None:
        raise checker.Rejected("the certificate is about a run, and not about the file's ray")
    is_one_step = not run["purification"] and len(run["pivots"]) == 1
    start = Decoder(run.get("field")).vector(run["start"], statement.lp.cone.dim)
    if statement.x is not None and not (is_one_step and start == statement.x):
        raise checker.Rejected("the certificate is about another step: x differs")


def _ray(v: Vector) -> Vector:
    size = abs(next(filter(None, v), ONE))
    return tuple(a / size for a in v)


def _compared(document: Mapping[str, Any], statement: Statement) -> str:
    own = decode_problem(document["problem"])
    for name, part in (
        ("cones", "cone"),
        ("constraints", "rows"),
        ("right-hand sides", "b"),
        ("costs", "cost"),
    ):
        if getattr(own.lp, part) != getattr(statement.lp, part):
            hint = _snap_hint(document, statement)
            raise checker.Rejected(f"the certificate is about another problem: the {name} differ{hint}")
    for relation, candidate in (("stated", statement), ("dual", statement.dual())):
        if (own.side, own.maximise, own.offset) == (candidate.side, candidate.maximise, candidate.offset):
            return relation
    raise checker.Rejected("the certificate is about another problem: the sense or the constant differs")
