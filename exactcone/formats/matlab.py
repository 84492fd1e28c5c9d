"""The variables of a MATLAB file, as plain Python values."""

from __future__ import annotations

import io
import warnings
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy
import scipy.io
import scipy.sparse

from ..checker import NotChecked
from ..checker.confinement import confine
from ..errors import InputError
from ..limits import MAX_JSON_VALUES

# SciPy's reader can crash on a damaged file, so it runs in a process of its own, within these limits.
_SECONDS, _MEMORY = 60, 2**31
_SAVE_AGAIN = "save it again with save -v7"
_OTHER_KINDS = {
    b"MATLAB 7.3": "a MATLAB 7.3 file",
    b"\x89HDF": "an HDF5 file",
    b"# Created by Octave": "in Octave's text format",
    b"Octave-1-": "in Octave's binary format",
}


class Array(NamedTuple):
    """A real matrix, by its nonzero entries."""

    shape: tuple[int, int]
    rows: list[int]
    columns: list[int]
    values: list[int | float]

    def transposed(self) -> Array:
        return Array(self.shape[::-1], self.columns, self.rows, self.values)


def variables(data: bytes, wanted: Collection[str]) -> dict[str, Any]:
    """A wanted one is an Array, a dictionary for a struct, or words for what it is. Others are None."""
    for opening, kind in _OTHER_KINDS.items():
        if data.startswith(opening):
            raise InputError(f"this is {kind}, which is not read; {_SAVE_AGAIN}")
    if len(data) < 128 or data[126:128] not in (b"IM", b"MI"):
        raise InputError(f"this has no header of a MATLAB file of version 5 to 7; {_SAVE_AGAIN}")
    try:
        found = confine(lambda: _loaded(data, wanted), _SECONDS, _MEMORY)
    except NotChecked:
        found = "SciPy's reader crashed, or ran out of time or memory"
    if isinstance(found, str):
        raise InputError(f"the MATLAB file is damaged, cut short or too large: {found}")
    return found


def _loaded(data: bytes, wanted: Collection[str]) -> dict[str, Any] | str:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            names = [name for name, _, _ in scipy.io.whosmat(io.BytesIO(data))]
            found = scipy.io.loadmat(io.BytesIO(data), variable_names=list(wanted))
        if repeated := [name for name in wanted if names.count(name) > 1]:
            return f"it holds {repeated[0]} twice"
        return {name: _plain(found[name]) if name in wanted else None for name in names}
    except Exception as error:  # SciPy raises errors of many classes, and zlib's too.
        return str(error)[:200] or type(error).__name__


def _plain(value: Any, is_field: bool = False) -> Array | dict[str, Any] | str:
    if scipy.sparse.issparse(value):
        if value.format != "coo":
            value.check_format(full_check=True)
    elif not isinstance(value, numpy.ndarray):
        return "unreadable"
    elif not value.size:
        return Array(value.shape if value.ndim == 2 else (0, 0), [], [], [])
    elif value.dtype.names:
        if is_field or value.size > 1:
            return "a struct" if is_field else "an array of structs"
        return {name: _plain(value[name].item(), True) for name in value.dtype.names}
    if value.dtype.kind not in "biufc" or value.ndim != 2:
        kinds = {"O": "a cell array", "U": "text"}
        return kinds.get(value.dtype.kind, f"an array of {value.ndim} dimensions")
    if scipy.sparse.issparse(value):
        entries = value.tocoo()
        entries.sum_duplicates()
        entries.eliminate_zeros()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        rows, columns = numpy.nonzero(value)
        values = value[rows, columns]
    if len(values) > MAX_JSON_VALUES:
        return f"an array of more than {MAX_JSON_VALUES:,} numbers"
    if values.dtype.kind == "c" and values.imag.any():
        return "complex"
    return Array(value.shape, rows.tolist(), columns.tolist(), values.real.tolist())
