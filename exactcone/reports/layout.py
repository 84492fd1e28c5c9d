"""Formulas broken into lines that fit a page."""

import re
from collections.abc import Iterable, Iterator, Sequence

from .markup import Block, Display

# Widths are in digits, of which 80 take 14 cm.
LINE = 74
_PAGE = 80
# The most that amsmath allows in a pmatrix.
_MOST_COLUMNS = 10
CONTINUED, TRIANGLE = "\\backslash", "\\operatorname{sym}"


def width(formula: str) -> float:
    formula = re.sub(
        r"\\tfrac\{(.+?)\}\{(\d+)\}", lambda m: "_{" + "0" * len(max(m[1], m[2], key=len)) + "}.", formula
    )
    # A superscript and a subscript stand above one another.
    formula = re.sub(r"(\^\{\(\d+\)\})(_\{[\d,]+\})", lambda m: max(m[1], m[2], key=len), formula)
    spaces = len(re.findall(r"(?:^|\s)[-+=]\s|\\times|\\le|\\approx", formula)) + 2 * formula.count("\\quad")
    small = sum(map(len, re.findall(r"[_^]\{\(?([\d,]+)\)?\}", formula)))
    formula = re.sub(r"\\mathrm|\\mathbf|\\text|\\bar|\\quad|[{}^_ @]", "", formula)
    formula = re.sub(r"\\[a-zA-Z]+", "a", formula)
    wide, narrow = (len(re.findall(pattern, formula)) for pattern in ("[-+=A-Za-z]", r"[.,()\\]"))
    return len(formula) + spaces + 0.4 * wide - 0.3 * narrow - 0.2 * small


def _pieces(parts: Iterable[str]) -> Iterator[str]:
    """The parts, with any integer that is longer than a line cut up."""
    for part in parts:
        yield from re.sub(r"\d{60}(?=\d)", lambda m: f"{m[0]}{CONTINUED}\n", part).split("\n")


def wrapped(parts: Iterable[str], stop: str = "") -> Display:
    """One formula, on as many lines as its parts need."""
    lines, used = [""], 0.0
    for part in _pieces(parts):
        size = width(part)
        if lines[-1].endswith(CONTINUED) or (used > 8 and used + size > LINE):
            lines.append("\\quad {}" if part[:2] in ("+ ", "- ", "= ") else "\\quad")
            used = 2
        lines[-1], used = f"{lines[-1]} {part}".strip(), used + size
    lines[-1] += stop
    return Display(tuple("&" + line for line in lines))


def separated(items: Iterable[str]) -> list[str]:
    *others, last = list(items) or [""]
    return [*(item + ",\\ " for item in others), last]


def enumerated(lead: str, items: Iterable[str]) -> Display:
    return wrapped([lead + "\\ " * bool(lead), *separated(items)])


def listing(formulas: Iterable[Iterable[str]]) -> Display:
    """Formulas below one another; short ones share a line."""
    lines: list[str] = []
    used: float = LINE
    for formula in formulas:
        first, *others = wrapped(formula).lines
        size = LINE if others else width(first) + 4
        if used + size <= LINE:
            lines[-1], used = f"{lines[-1]} \\qquad {first[1:]}", used + size
        else:
            lines += first, *others
            used = size
    return Display(tuple(lines))


def combination(terms: Iterable[tuple[str, str]]) -> list[str]:
    """The summands of a linear combination, from each coefficient and its symbol."""
    parts = []
    for coefficient, symbol in terms:
        if symbol and re.search(" [+-] ", re.sub(r"\(.*\)", "", coefficient)):
            coefficient = f"({coefficient})"
        size = coefficient.removeprefix("-")
        term = symbol if size == "1" and symbol else f"{size} {symbol}".rstrip()
        parts.append(f"{'+' if size == coefficient else '-'} {term}")
    return [parts[0][0].strip("+") + parts[0][2:], *parts[1:]] if parts else ["0"]


def bracketed(factor: str, parts: Sequence[str]) -> list[str]:
    inside = [f"{factor}({parts[0]}", *parts[1:]]
    return [*inside[:-1], inside[-1] + ")"]


def matrix(lead: str, rows: Sequence[Sequence[str]]) -> Display | None:
    """In small type if that is needed; None if even that is too wide."""
    lead = lead.rstrip()
    entries, room = sum(max(map(width, column)) for column in zip(*rows)), _PAGE - 4 - width(lead)
    lines = [" & ".join(row) for row in rows]
    if len(rows) <= _MOST_COLUMNS and entries + 2 * len(rows) <= room:
        body = (" \\\\[3pt] " if any("frac" in line for line in lines) else " \\\\ ").join(lines)
        return Display(
            (f"{lead} \\begin{{pmatrix}} {body} \\end{{pmatrix}}",), width(lead) + entries + 2 * len(rows)
        )
    if 0.8 * entries + 0.6 * len(rows) <= room and not any("frac" in line for line in lines):
        body = " \\\\ ".join(lines)
        return Display((f"{lead} \\left(\\begin{{smallmatrix}} {body} \\end{{smallmatrix}}\\right)",), LINE)
    return None


def triangle(lead: str, rows: Sequence[Sequence[str]]) -> Display:
    """A symmetric matrix of any size, by its upper triangle."""
    parts = [
        separated([*row[i:-1], row[-1] + ("]" if i + 1 == len(rows) else ";")]) for i, row in enumerate(rows)
    ]
    return Display(wrapped([f"{lead} {TRIANGLE}["]).lines + listing(parts).lines)


def side_by_side(blocks: Iterable[Block]) -> list[Block]:
    """Short formulas that follow one another share a line."""
    joined: list[Block] = []
    for block in blocks:
        last = joined[-1] if joined else None
        if (
            isinstance(last, Display)
            and isinstance(block, Display)
            and (both := _extent(last) + _extent(block) + 6) <= LINE
        ):
            joined[-1] = Display((f"{last} \\qquad {block}",), both)
        else:
            joined.append(block)
    return joined


def _extent(formula: Display) -> float:
    return LINE if len(formula.lines) > 1 else formula.extent or width(str(formula))
