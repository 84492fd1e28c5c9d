"""The parts of a report, and their Markdown and LaTeX.

A paragraph is a string with $mathematics$, **bold**, *italics* and `code`. Nothing that a certificate's
author wrote gets into one, except numbers and the plain names that `plain_names` lets through.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath,amssymb}
\usepackage[margin=2.5cm]{geometry}
\begin{document}
"""
# TeX and the renderers of Markdown hold a whole display in memory.
_MOST_LINES = 100


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Display:
    """Mathematics on lines of its own; several are aligned at their &."""

    lines: tuple[str, ...]
    # The width, where the length of the text does not tell it.
    extent: float | None = None

    def __str__(self) -> str:
        if len(self.lines) == 1:
            return self.lines[0].replace("&", "", 1) if self.lines[0].startswith("&") else self.lines[0]
        return "\\begin{aligned}\n" + " \\\\\n".join(self.lines) + "\n\\end{aligned}"


Block: TypeAlias = Heading | Display | str


def display(formula: str) -> Display:
    return Display((formula,))


def _portions(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Display):
            yield from (
                Display(block.lines[k : k + _MOST_LINES]) for k in range(0, len(block.lines), _MOST_LINES)
            )
        elif block:
            yield block


def markdown(blocks: Iterable[Block]) -> str:
    def written(block: Block) -> str:
        if isinstance(block, Heading):
            return f"{'#' * block.level} {block.text}"
        return f"$$\n{block}\n$$" if isinstance(block, Display) else block

    return "\n\n".join(map(written, _portions(blocks))) + "\n"


def _latex_text(text: str) -> str:
    text = re.sub(r"\*\*(.+?)\*\*", r"\\textbf{\1}", text).replace("á", r"\'a")
    text = re.sub(r"(?<!\S)\*(\w.+?)\*", r"\\emph{\1}", text)
    return re.sub(
        "`(.+?)`", lambda m: "\\texttt{" + m[1].replace("_", "\\_").replace("--", "-{}-") + "}", text
    )


def latex(blocks: Iterable[Block], fragment: bool) -> str:
    parts, after_display = [], False
    for block in _portions(blocks):
        if isinstance(block, Display) and len(block.lines) > 1:
            parts.append("\\begin{align*}\n" + " \\\\\n".join(block.lines) + "\n\\end{align*}\n")
        elif isinstance(block, Display):
            parts.append(f"\\[\n{block}\n\\]\n")
        elif isinstance(block, Heading):
            parts.append(f"\n\\{'sub' * (block.level - 1)}section*{{{_latex_text(block.text)}}}\n")
        else:
            # A sentence that goes on after a formula stays in its paragraph.
            goes_on = after_display and block[0].islower()
            parts.append(("" if goes_on else "\n") + _latex_text(block) + "\n")
        after_display = isinstance(block, Display)
    body = "".join(parts).lstrip()
    if fragment:
        return f"% Needs the packages amsmath and amssymb.\n{{\\sloppy\\allowdisplaybreaks\n{body}\\par}}\n"
    return f"{_PREAMBLE}\\sloppy\\allowdisplaybreaks\n\n{body}\n\\end{{document}}\n"
