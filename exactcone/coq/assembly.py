"""One Coq file from a theorem: the statement first, then the data, then the library and the proof."""

import re
import textwrap
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from .. import __version__
from .theorem import Theorem

_SIBLINGS = re.compile(r"^Require Export ([\w ]+)\.\n", re.M)
_OUTSIDE = re.compile(r"^From (\w+) Require Export ([\w ]+)\.\n", re.M)
_WIDTH = 110
# Coq reads long numerals slowly, so a long statement is written only once.
_LONGEST_REPEATED = 1500
_ADVICE = (
    'Theorem main proves "statement". Read as far as the line of stars. To trust nothing below that line, '
    "compile this file, say as Proof.v, and then compile these lines in another:\n"
    "  Require Proof. Check (Proof.main : Proof.statement). Print Assumptions Proof.main.\n"
    "They must list only axioms of the standard reals and of machine integers."
)


@cache
def _source(name: str) -> str:
    return (files(__package__) / "library" / f"{name}.v").read_text(encoding="utf-8")


def with_imports(names: Iterable[str]) -> list[str]:
    """These files of the library and all that they need, each after its own needs."""
    ordered: list[str] = []
    for name in names:
        needed = [sibling for line in _SIBLINGS.findall(_source(name)) for sibling in line.split()]
        ordered += [*with_imports(needed), name]
    return list(dict.fromkeys(ordered))


def _body(name: str) -> str:
    return _OUTSIDE.sub("", _SIBLINGS.sub("", _source(name))).strip()


def _wrapped(text: str, indent: str) -> str:
    lines = (
        textwrap.fill(
            line,
            _WIDTH,
            initial_indent=indent,
            subsequent_indent=indent,
            break_long_words=False,
            break_on_hyphens=False,
        )
        for line in text.splitlines()
    )
    return "\n".join(lines)


def statement_of(theorem: Theorem) -> str:
    return theorem.constants.quantified(theorem.claim.text)


def assembled(theorem: Theorem) -> str:
    constants, script, data = theorem.constants, theorem.script, theorem.data
    statement = _wrapped(statement_of(theorem), "  ")
    # The statement stands above the data, which may be long, so it takes them as arguments.
    if data:
        about = f"statement_about {' '.join(data.names)}"
        stated = [
            f"Definition {about} : Prop :=\n{statement}.",
            "\n".join(data.lines),
            f"Definition statement := {about}.",
        ]
    else:
        stated = [f"Definition statement : Prop :=\n{statement}."]
    trusted = with_imports(["Preamble", *theorem.definitions])[1:]
    wanted = ["Literals", *theorem.lemmas, *["Roots"] * bool(constants.letters)]
    library = [name for name in with_imports(wanted) if name not in ("Preamble", *trusted)]
    outside = [line for name in library for line in _OUTSIDE.findall(_source(name))]
    naming, tactics = constants.introduced(script)
    tactics = [
        f"unfold statement{', statement_about' * bool(data)}",
        *tactics,
        *([data.comparison] if data else ()),
        theorem.claim.proof,
    ]
    heading = f"{theorem.subject}\n\n{_ADVICE}\n\nWritten by exactcone {__version__}."
    repeated = f"\n{statement}" if len(statement) <= _LONGEST_REPEATED else " statement"
    parts = [
        f"(* {_wrapped(heading, '   ').lstrip()} *)",
        _source("Preamble").strip(),
        *map(_body, trusted),
        *stated,
        f"({'*' * 100})",
        "\n".join(f"From {package} Require {names}." for package, names in outside),
        "Module Checked.\n" + "\n".join(f"Import {names}." for _, names in outside),
        *map(_body, library),
        "(** The witnesses. *)",
        "\n".join([script.field_instance(), *naming, *script.lines]),
        "Lemma statement_holds : statement.\nProof.\n  " + ".\n  ".join(tactics) + ".\nQed.",
        "End Checked.",
        f"Theorem main :{repeated}.\nProof. exact Checked.statement_holds. Qed.",
    ]
    return "\n\n".join(filter(None, parts)) + "\n"
