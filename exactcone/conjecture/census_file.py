"""The census file: JSON lines, only ever appended to. docs/conjecture.md describes the batches.

The first line has "format", "version" and "job". The job has the "generator", "predicate", "filters",
"spread", "seed" and "certified" of the run, and under "draws" the version of the generators.
"""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, BinaryIO

from ..errors import InputError

FORMAT, VERSION = "exactcone-census", 1
_LONGEST_HEADER = 1 << 16


class CensusFile:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file

    def records(self) -> Iterator[tuple[int, Any]]:
        """The records with their line numbers. A line cut short by a kill is no JSON, and is skipped."""
        self._file.seek(0)
        self._file.readline()
        for number, line in enumerate(self._file, 2):
            try:
                yield number, json.loads(line)
            except (ValueError, RecursionError):
                continue

    def append(self, record: Mapping[str, Any]) -> None:
        self._file.seek(-1, os.SEEK_END)
        unfinished = self._file.read(1) != b"\n"
        self._file.write(b"\n" * unfinished + _line(record))
        self._file.flush()


@contextmanager
def open_census_file(path: str | os.PathLike[str], job: Mapping[str, Any]) -> Iterator[CensusFile]:
    """Start the file, or go on with it if it is about the same job. Any other file is left as it is."""
    header = {"format": FORMAT, "version": VERSION, "job": job}
    with open(path, "a+b") as file:
        _lock(file, path)
        file.seek(0)
        first = file.readline(_LONGEST_HEADER)
        if _line(header).startswith(first):
            file.write(_line(header)[len(first) :])
            file.flush()
        else:
            _require_same(first, header, path)
        try:
            yield CensusFile(file)
        finally:
            os.fsync(file.fileno())


def _line(record: Mapping[str, Any]) -> bytes:
    return json.dumps(record).encode() + b"\n"


def _lock(file: BinaryIO, path: str | os.PathLike[str]) -> None:
    """A lock that workers do not inherit and that ends with the process. Without it, repeats count once."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise InputError(f"{path}: another census is writing to this file") from None


def _require_same(line: bytes, header: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    try:
        found = json.loads(line)
    except (ValueError, RecursionError):
        found = None
    if not isinstance(found, dict) or found.get("format") != FORMAT or not isinstance(found.get("job"), dict):
        raise InputError(f"{path}: this is not a census file")
    if found.get("version") != VERSION:
        raise InputError(
            f"{path}: this release reads census files of version {VERSION}, not {found.get('version')!r}"
        )
    for key, value in header["job"].items():
        if found["job"].get(key) != value:
            raise InputError(
                f"{path}: this census has {key} {json.dumps(found['job'].get(key))}, not {json.dumps(value)};"
                " write to another file"
            )
