"""One Coq file from a theorem: the statement first, then the data, then the library and the proof."""

import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from .. import __version__
from .theorem import Theorem

_SIBLINGS = re.compile(r"^Require Export ([\w ]+)\.\n", re.M)
_OUTSIDE = re.compile(r"^From (\w+) Require Export ([\w ]+)\.\n", re.M)
_PREAMBLE = "From Coq Require Import Reals List.\nImport ListNotations.\nOpen Scope R_scope."


@cache
def _source(name: str) -> str:
    return (files(__package__) / "library" / f"{name}.v").read_text(encoding="utf-8")


def _with_imports(names: Iterable[str]) -> list[str]:
    """The files and all that they need, each after its own needs."""
    ordered: list[str] = []
    for name in names:
        needed = [sibling for line in _SIBLINGS.findall(_source(name)) for sibling in line.split()]
        ordered += [*_with_imports(needed), name]
    return list(dict.fromkeys(ordered))


def _body(name: str) -> str:
    return _OUTSIDE.sub("", _SIBLINGS.sub("", _source(name))).strip()


def assembled(theorem: Theorem) -> tuple[str, str]:
    """The text of the file, and the statement of its theorem."""
    constants, script = theorem.constants, theorem.script
    statement = constants.quantified(theorem.claim.text)
    trusted = _with_imports(theorem.definitions)
    wanted = ["Literals", *theorem.lemmas, *["Roots"] * constants.has_letters]
    library = [name for name in _with_imports(wanted) if name not in trusted]
    outside = [line for name in library for line in _OUTSIDE.findall(_source(name))]
    claimed = " ".join(["statement", *theorem.names])
    tactics = constants.opening()
    if theorem.names:
        problem = f"P {constants.parameter or ''}"
        tactics.append(
            f"match type of named with _ = ?l => assert (same_data : {problem} = real_problem l tested) by reflexivity end"
        )
    tactics.append(f"exact {theorem.claim.proof}")
    parts = [
        f"(* {theorem.subject}\n\n"
        '   Theorem main, on the last lines, proves "statement". Read as far as the line of stars:\n'
        f"   Coq checks all that comes after it. Written by exactcone {__version__}. *)",
        _PREAMBLE,
        *map(_body, trusted),
        f"Definition {claimed} : Prop :=\n  {statement}.",
        "\n".join(theorem.data),
        f"({'*' * 100})",
        "\n".join(f"From {package} Require {names}." for package, names in outside),
        "Module Checked.\n" + "\n".join(f"Import {names}." for _, names in outside),
        *map(_body, library),
        "(** The witnesses. *)",
        script.field_instance(),
        "\n".join([*constants.definitions(), constants.naming(), *script.lines]),
        f"Lemma statement_holds : {claimed}.\nProof.\n  "
        + ".\n  ".join(["unfold statement", *tactics])
        + ".\nQed.",
        "End Checked.",
        f"Theorem main :\n  {statement}.\nProof. exact Checked.statement_holds. Qed.",
    ]
    return "\n\n".join(filter(None, parts)) + "\n", statement
