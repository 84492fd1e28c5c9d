"""The heading and the index column of an edge list: which fields are the ends, and which the weight.

A heading names the ends "source" and "target" or the like, or has names that cannot be an edge, as above
numbered vertices. Under a heading, index columns and columns of text are left out.
"""

import re
from typing import NamedTuple

from ...errors import InputError
from ...fields.decimals import quoted
from .reading import INTEGER, NUMBER, Reading, Row

_ENDS = [("source", "target"), ("from", "to"), ("node1", "node2"), ("src", "dst")]
_ENDS += [("source", "destination"), ("origin", "destination"), ("src", "dest"), ("tail", "head")]
_ENDS += [("sourceid", "targetid"), ("fromid", "toid"), ("fromnodeid", "tonodeid"), ("vertex1", "vertex2")]
# These could be vertices too.
_LIKELY_ENDS = [("u", "v"), ("i", "j"), ("x", "y"), ("start", "end"), ("row", "col"), ("row", "column")]
_WEIGHTS = ("weight", "weights", "edgeweight", "w", "wt", "value", "cost", "capacity")
_INDEX = re.compile(r"|unnamed\d+|index|idx|id|edge|edgeid|no")
_NO_WEIGHTS = ("key", "label", "name", "type", "timeset")
_ADVICE = "name the columns source, target and weight in a heading, or say --format edges"


class Columns(NamedTuple):
    """Rows of two ends and perhaps a weight, with what was left out and the weights' heading."""

    rows: list[Row]
    skipped: tuple[str, ...] = ()
    weights: str | None = None


def columns(file: Reading) -> Columns:
    rows = file.rows
    for place, fields in rows[1:] if not file.is_told else ():
        if names_the_ends(fields):
            raise InputError(f"{place} is a heading, but not the first line; start any title above it with #")
    if _is_heading(file, rows):
        return _by_heading(file, rows[0], rows[1:])
    if not file.is_told and _has_index(file, rows):
        return Columns([(place, fields[1:]) for place, fields in rows], ("an index column",))
    return Columns(rows)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _shape(name: str) -> str:
    """What a family of names has in common, such as v1, v2, v3 or a, b, c."""
    return "letter" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "0", name)


def _counts(rows: list[Row], k: int = 0) -> bool:
    """Whether the column numbers the rows, from 0 or from 1."""
    cells = [fields[k : k + 1] for _, fields in rows]
    return any(all(cell == [str(n)] for n, cell in enumerate(cells, start)) for start in (0, 1))


def _named_ends(names: list[str], pairs: list[tuple[str, str]]) -> list[int]:
    return next(([names.index(u), names.index(v)] for u, v in pairs if u in names and v in names), [])


def names_the_ends(fields: list[str]) -> bool:
    return bool(_named_ends(list(map(_plain, fields)), _ENDS))


def _is_heading(file: Reading, rows: list[Row]) -> bool:
    (place, first), rest = rows[0], rows[1:]
    names = list(map(_plain, first))
    if names_the_ends(first):
        return True
    if len(first) < 2 or not rest:
        return False
    if not first[0]:
        return len(first) > 2
    below = {field for _, fields in rest for field in fields}
    ends = {field for _, fields in rest for field in fields[:2]}
    if first in (["0", "1"], ["0", "1", "2"]) and not file.is_told:
        # pandas numbers the columns that have no names.
        indexed = len(rest) > 1 and all(len(fields) == len(first) + 1 for _, fields in rest) and _counts(rest)
        if indexed or not any(map(NUMBER.fullmatch, ends)):
            return True
        if file.separator != " " and not any("0" in fields[:2] for _, fields in rest):
            file.doubts.append(f"{place} is read as an edge, but could be pandas' heading; if so, delete it")
    if any(map(NUMBER.fullmatch, first)) or below.intersection(first):
        return False
    if len(first) > 2:
        return True
    if file.is_told:
        return False
    is_likely = bool(_named_ends(names, _LIKELY_ENDS)) or (
        names[0][:-1] == names[1][:-1] != "" and names[0][-1] + names[1][-1] in ("01", "12", "ab")
    )
    shapes = set(map(_shape, ends))
    is_alike = shapes.issuperset(map(_shape, first))
    if all(map(NUMBER.fullmatch, ends)) or all(len(f) == 3 for _, f in rest) or (is_likely and not is_alike):
        return True
    if is_alike and not is_likely:
        if len(ends) < 2 * len(rest):
            file.doubts.append(
                f"{place} is read as an edge that meets no other; if it is a heading, delete it"
            )
        return False
    raise InputError(
        f"{place}: {quoted(' '.join(first))} could be a heading, or an edge that meets no other; {_ADVICE}"
    )


def _by_heading(file: Reading, heading: Row, rows: list[Row]) -> Columns:
    place, titles = heading
    if rows and all(len(fields) == len(titles) + 1 for _, fields in rows):
        # R gives its row names no title, and quotes them unless told not to.
        is_quoted = file.lines[-1][1][0] == '"' and len({fields[0] for _, fields in rows}) == len(rows)
        if is_quoted or _counts(rows):
            titles = ["", *titles]
            if not is_quoted and file.separator != "\t":
                file.doubts.append(
                    f"{place}: the heading is one name short, so the first column is read as an index"
                )
    for where, fields in rows:
        if len(fields) > len(titles):
            raise InputError(f"{where}: more fields than the heading in {place} has")
    names = list(map(_plain, titles))
    free = [k for k, name in enumerate(names) if not _INDEX.fullmatch(name)]
    ends = _named_ends(names, _ENDS + _LIKELY_ENDS) or _first_two(place, titles, names, free, rows)
    weight = _weight_column(file, (place, titles), [k for k in free if k not in ends], rows)
    if "type" in names and any(f[names.index("type") :][:1] == ["Directed"] for _, f in rows):
        file.doubts.append("some edges have the type Directed, and are read without their direction")
    kept = ends if weight is None else [*ends, weight]
    skipped = [f"the heading in {place}", *["an index column"] * (0 not in free and 0 not in kept)]
    skipped += [
        f"the column {quoted(titles[k])}" for k in range(len(names)) if k not in kept and (k or 0 in free)
    ]
    picked = [(where, [fields[k] if k < len(fields) else "" for k in kept]) for where, fields in rows]
    for _, fields in picked:
        while len(fields) > 1 and not fields[-1]:
            fields.pop()
    return Columns(picked, tuple(skipped), None if weight is None else f"the column {quoted(titles[weight])}")


def _first_two(
    place: str, titles: list[str], names: list[str], free: list[int], rows: list[Row]
) -> list[int]:
    """The ends, under a heading that does not name them."""
    if len(names) == 2:
        return [0, 1]
    ends = [k for k in free if names[k] not in _WEIGHTS]
    widest = max(len(fields) for _, fields in rows)
    # A first column that numbers the rows could be an index, unless the weights have their own name.
    could_be_index = len(ends) > 2 and ends[0] == 0 and _counts(rows) and _are_edges(rows)
    if not 2 <= len(ends) <= len(free) <= 3 or widest < len(names) or could_be_index:
        raise InputError(
            f"{place}: {quoted(' '.join(titles))} does not show which columns are the two ends; "
            "call them source and target, or start a title with #"
        )
    return ends[:2]


def _weight_column(file: Reading, heading: Row, others: list[int], rows: list[Row]) -> int | None:
    place, titles = heading
    if not file.weighted:
        return None
    named = [k for k in others if _plain(titles[k]) == "weight"]
    named = named or [k for k in others if _plain(titles[k]) in _WEIGHTS]
    found = named or [
        k
        for k in others
        if _plain(titles[k]) not in _NO_WEIGHTS
        and any(re.search(r"^\W*\d", "".join(f[k : k + 1])) for _, f in rows)
    ]
    if len(found) > 1 or (found and not named and len(rows) > 2 and _counts(rows, found[0])):
        raise InputError(
            f"{place}: is {' or '.join(quoted(titles[k]) for k in found[:3])} the weight? "
            "Call that column weight, or keep only the two ends"
        )
    if found and not named:
        file.doubts.append(
            f"{place}: the column {quoted(titles[found[0]])} is read as the weights; call it weight"
        )
    return found[0] if found else None


def _are_edges(rows: list[Row]) -> bool:
    """Whether the second and third fields could be the edges of a simple graph."""
    pairs = {frozenset(fields[1:3]) for _, fields in rows}
    kinds = {bool(INTEGER.fullmatch(end)) for pair in pairs for end in pair}
    fractional = any(NUMBER.fullmatch(end) and not INTEGER.fullmatch(end) for pair in pairs for end in pair)
    return (
        len(pairs) == len(rows)
        and all(len(pair) == 2 for pair in pairs)
        and len(kinds) == 1
        and not fractional
    )


def _has_index(file: Reading, rows: list[Row]) -> bool:
    """Whether the first column only numbers the rows, in a list without a heading."""
    widths = {len(fields) for _, fields in rows}
    if widths not in ({3}, {4}) or len(rows) < 2 or not _counts(rows):
        return False
    if not any(NUMBER.fullmatch(fields[2]) for _, fields in rows):
        return True
    if not _are_edges(rows):
        return False
    doubt = (
        f"{rows[0][0]}: the first column numbers the rows, so it could be an index or one end of each edge"
    )
    seconds = {fields[1] for _, fields in rows}
    is_graph_like = len(rows) > 2 and 2 * sum(fields[2] in seconds for _, fields in rows) >= len(rows)
    # Programs that write an index also write separators or quotes. People who type a weighted path do not.
    is_exported = file.separator != " " or file.lines[0][1][0] == '"'
    if widths == {3} and is_exported and is_graph_like:
        raise InputError(f"{doubt}; {_ADVICE}")
    file.doubts.append(
        f"{doubt}, and is read as {'an index' if widths == {4} else 'an end'}; a heading would settle it"
    )
    return widths == {4}
