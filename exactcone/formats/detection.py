"""Which format a file is in."""

import os
import re

from ..errors import InputError
from ..fields.decimals import quoted
from .files import COMPRESSIONS, Path, line_of

FORMATS = ("json", "sdpa", "sdpa-dense", "mps", "cbf")
# These are read, but not written.
READABLE = (*FORMATS, "sedumi")

_EXTENSIONS = {
    ".json": "json",
    ".dat-s": "sdpa",
    ".sdpa": "sdpa",
    ".dat": "sdpa-dense",
    ".mps": "mps",
    ".fmps": "mps",
    ".cbf": "cbf",
    ".mat": "sedumi",
}
_FIRST_CONTENT = re.compile(r'(?:\s++|[*"#%].*+)*+(.{0,80})')
_OPENINGS = {
    "sdpa": r"[\s{(]*\+?[0-9]",
    "json": r"[{\[]",
    "cbf": r"(?i)VER\b",
    "mps": r"(?i)(NAME|ROWS|OBJSEN(SE?)?|OBJNAME)\b",
}


def checked(format: str | None) -> str | None:
    if format is not None and format not in READABLE:
        raise InputError(f"unknown format {format!r}: expected one of {', '.join(READABLE)}")
    return format


def by_extension(path: Path) -> str | None:
    stem, extension = os.path.splitext(os.fspath(path).lower())
    return _EXTENSIONS.get(os.path.splitext(stem)[1] if extension in COMPRESSIONS else extension)


def is_matlab(data: bytes) -> bool:
    return data.startswith(b"MATLAB ") and b"MAT-file" in data[:32]


def by_content(text: str) -> str:
    """The format that the first line after the comments shows; "sdpa" stands for both layouts."""
    first = _FIRST_CONTENT.match(text)
    if not first or not first[1]:
        raise InputError("the file is empty, or holds only comments")
    for format, opening in _OPENINGS.items():
        if re.match(opening, first[1]):
            return format
    raise InputError(
        f"line {line_of(text, first.start(1))}: {quoted(first[1])} starts no JSON, SDPA, MPS or CBF file"
    )
