"""The names of variables: which can be printed as they are, and which a reader may mistake."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain, count

NAME = re.compile(r"[A-Za-z_α-ωΑ-Ω][A-Za-z0-9_α-ωΑ-Ω]*")
FUNCTIONS = ("sqrt", "root")
_AS_LATIN = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧον", "ABEZHIKMNOPTYXov")
# By their names in lower case.
_CONSTANTS = {
    "e": "Euler's number",
    "i": "the imaginary unit",
    **dict.fromkeys(("pi", "π"), "3.14159..."),
    **dict.fromkeys(("inf", "infty", "infinity", "oo"), "infinity"),
}


def plain(names: Sequence[str] | None, size: int) -> tuple[str, ...]:
    """The names, or else x1, x2, ...

    A variable named "1 - y" would make a formula say something else, and so would two that look alike.
    """
    is_distinct = len({name.translate(_AS_LATIN) for name in names or ()}) == size
    if names and is_distinct and all(NAME.fullmatch(name) and name not in FUNCTIONS for name in names):
        return tuple(names)
    return tuple(f"x{k + 1}" for k in range(size))


def legend(shown: Sequence[str], names: Sequence[str]) -> str:
    return ", ".join(f"{a} is {b!a}" for a, b in zip(shown, names))


def unused(letter: str, names: Iterable[str]) -> str:
    """The letter, or a form of it that looks like none of the names."""
    taken = {name.translate(_AS_LATIN) for name in names}
    forms = chain((letter, letter.upper()), (letter + "_" * k for k in count(1)))
    return next(form for form in forms if form not in taken)


def mistakable(names: Iterable[str]) -> list[str]:
    """A remark on each name that commonly stands for a constant."""
    return [
        f"{name} is taken as a real variable, not as {_CONSTANTS[name.lower()]}"
        for name in names
        if name.lower() in _CONSTANTS
    ]
