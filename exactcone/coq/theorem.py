"""What an exporter hands over: a theorem, the data that it names, and its proof."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from .constants import Constants
from .problems import Data
from .script import Script


class Claim(NamedTuple):
    text: str
    # The tactic that proves it. It may use `named`, `same_data` and the constants' letters.
    proof: str


def conjunction(claims: Sequence[Claim]) -> Claim:
    if len(claims) == 1:
        return claims[0]
    proof = reduce(lambda rest, first: f"split; [{first} | {rest}]", (c.proof for c in reversed(claims)))
    return Claim(" /\\\n".join(f"({claim.text})" for claim in claims), proof)


@dataclass(frozen=True)
class Theorem:
    # It heads the file in a comment, so it must hold none of the user's text.
    subject: str
    claim: Claim
    constants: Constants
    script: Script
    # The library's files that the statement rests on, and those that the proof needs.
    definitions: tuple[str, ...]
    lemmas: tuple[str, ...]
    data: Data | None = None
    # What the certificate proves and the theorem does not say.
    omitted: tuple[str, ...] = ()
