"""From a file to a problem. A format's code is imported on first use, to keep start-up short."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ..errors import InputError, placed
from ..limits import LimitError
from ..problem import Side, Snap, Statement
from .detection import by_content, by_extension, checked, is_matlab
from .files import Path, decoded, display_name, read_bytes

if TYPE_CHECKING:
    from .model import Model


@dataclass(frozen=True)
class Source:
    """A problem as near to its file's own form as it is held: MPS, CBF and SeDuMi give a model."""

    problem: Statement | Model
    format: str = "json"
    snap: Snap | None = None

    def statement(self) -> Statement:
        if isinstance(self.problem, Statement):
            return self.problem
        from .standard_form import smaller_side, standard_form

        side = Side.PRIMAL if self.format in ("mps", "sedumi") else smaller_side(self.problem)
        return replace(standard_form(self.problem, side), snap=self.snap)

    def snapped(self, tolerance: float | None) -> Source:
        """With no tolerance, nothing changes."""
        if tolerance is None:
            return self
        from ..problem.snapping import snapped
        from .snapping import snapped_model

        if isinstance(self.problem, Statement):
            statement = snapped(self.problem, tolerance)
            return Source(statement, self.format, statement.snap)
        model, snap = snapped_model(self.problem, tolerance)
        return Source(model, self.format, snap.after(self.snap))


def read(path: Path, format: str | None = None, tolerance: float | None = None) -> Statement:
    """The problem in a file, or on standard input for "-"; with a tolerance, the snapped problem.

    `format` overrides the extension and content.
    """
    return load(path, format).snapped(tolerance).statement()


def load(path: Path, format: str | None = None) -> Source:
    checked(format)
    with suppress(MemoryError):
        data, name, extension = read_bytes(path), display_name(path), by_extension(path)
        if (format or extension) == "sedumi" or (not format and is_matlab(data)):
            from . import sedumi_reader

            with placed(name):
                return Source(sedumi_reader.read(data), "sedumi")
        text = decoded(data, name)
        del data
        with placed(name):
            return parse(text, format, extension)
    raise LimitError(f"{display_name(path)}: there is not enough memory to read this file")


def parse(text: str, format: str | None = None, extension: str | None = None) -> Source:
    """`extension` is the format that the file's name suggests."""
    if not text or text.isspace():
        raise InputError("line 1: the file is empty")
    found = format or extension or by_content(text)
    if found == "json":
        from . import json_reader

        return Source(json_reader.read(text), found)
    if found == "mps":
        from . import mps_reader

        return Source(mps_reader.read(text), found)
    if found == "cbf":
        from . import cbf_reader

        return Source(cbf_reader.read(text), found)
    from . import sdpa_reader

    if format == "sdpa-dense":
        return Source(sdpa_reader.read_dense(text), found)
    if (format or extension) == "sdpa":
        return Source(sdpa_reader.read_sparse(text), found)
    # Sparse files are named .dat too.
    return Source(sdpa_reader.read_either(text, prefer_dense=found == "sdpa-dense"), found)
