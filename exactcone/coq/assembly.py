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
    claimed = " ".join(["statement", *(data.names if data else ())])
    trusted = with_imports(["Preamble", *theorem.definitions])[1:]
    wanted = ["Literals", *theorem.lemmas, *["Roots"] * bool(constants.letters)]
    library = [name for name in with_imports(wanted) if name not in ("Preamble", *trusted)]
    outside = [line for name in library for line in _OUTSIDE.findall(_source(name))]
    naming, tactics = constants.introduced(script)
    tactics = [
        "unfold statement",
        *tactics,
        *([data.comparison] if data else ()),
        f"exact {theorem.claim.proof}",
    ]
    heading = (
        f'{theorem.subject}\n\nTheorem main, on the last lines, proves "statement". Read as far as the line '
        f"of stars: Coq checks all that comes after it. Written by exactcone {__version__}."
    )
    parts = [
        f"(* {_wrapped(heading, '   ').lstrip()} *)",
        _source("Preamble").strip(),
        *map(_body, trusted),
        f"Definition {claimed} : Prop :=\n{statement}.",
        "\n".join(data.lines if data else ()),
        f"({'*' * 100})",
        "\n".join(f"From {package} Require {names}." for package, names in outside),
        "Module Checked.\n" + "\n".join(f"Import {names}." for _, names in outside),
        *map(_body, library),
        "(** The witnesses. *)",
        "\n".join([script.field_instance(), *naming, *script.lines]),
        f"Lemma statement_holds : {claimed}.\nProof.\n  " + ".\n  ".join(tactics) + ".\nQed.",
        "End Checked.",
        f"Theorem main :\n{statement}.\nProof. exact Checked.statement_holds. Qed.",
    ]
    return "\n\n".join(filter(None, parts)) + "\n"
