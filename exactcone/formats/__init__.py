"""Reading and writing problem files: JSON, SDPA, MPS and CBF, and reading SeDuMi's."""

from ..problem import Statement
from .detection import FORMATS, READABLE, by_extension, checked
from .files import Path, write_atomically
from .reading import Source, read

__all__ = ["FORMATS", "READABLE", "read", "write"]


def write(statement: Statement, path: Path, format: str | None = None) -> list[str]:
    """Write the problem exactly, or raise InputError. Without a format or a known extension it is JSON.

    Returns notes on what the format could not keep beside the problem, such as points and names.
    """
    from .writing import render

    text, notes = render(Source(statement), checked(format) or by_extension(path) or "json")
    write_atomically(path, text)
    return notes
