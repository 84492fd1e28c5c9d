"""SeDuMi's problems in MATLAB files: min c.x subject to A x = b, with x in the cone K."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from flint import fmpq

from ..cones import PSD
from ..errors import InputError
from ..fields import ZERO, Scalar
from ..fields.decimals import quoted
from ..limits import MAX_COUNT, MAX_ORDER, require_within
from .matlab import Array, variables
from .model import Domain, Kind, Model, Terms, default_names, spans

_WANTED = ("A", "At", "b", "c", "C", "K")
_CURVED = {"q": Kind.LORENTZ, "r": Kind.ROTATED, "s": Kind.PSD}
_UNSUPPORTED = {
    **dict.fromkeys(("scomplex", "xcomplex", "ycomplex"), "complex variables"),
    **dict.fromkeys(("e", "ep", "ed"), "exponential cones"),
    "p": "power cones",
}
_OTHER_STRUCTURES = {"blk": "SDPT3's", "prob": "MOSEK's", "mDIM": "SDPA-M's"}
_EMPTY = Array((0, 0), [], [], [])


def read(data: bytes) -> Model:
    found = variables(data, _WANTED)
    _require_sedumi(found)
    domains = list(_domains(found["K"]))
    require_within(sum(domain.dim for domain in domains), MAX_COUNT, "the number of variables")
    columns = _columns(domains)
    if not columns:
        raise InputError("K declares no variable")
    matrix = _matrix(found, len(columns))
    require_within(m := matrix.shape[0], MAX_COUNT, "the number of constraints")
    model = Model(columns=domains, constraints=[Domain(Kind.INTERVAL, m, ZERO, ZERO)] * bool(m))
    exact = cache(lambda a: fmpq(*a.as_integer_ratio()))

    def add(terms: Terms, position: int, number: Scalar) -> None:
        # Only the symmetric part of a matrix meets a symmetric X, so mirrored entries are added.
        if total := terms.pop(columns[position], ZERO) + number:
            terms[columns[position]] = total

    for i, j, a in zip(matrix.rows, matrix.columns, matrix.values):
        if columns[j] in model.rows[i]:
            model.summands[i] = max(model.summands.get(i, 0.0), abs(a))
        add(model.rows[i], j, exact(a))
    for j, a in _vector(found, "c" if "c" in found else "C", len(columns), "K declares {} entries of x"):
        add(model.objective, j, exact(a))
    model.constants = {i: -exact(a) for i, a in _vector(found, "b", m, "there are {} constraints")}
    model.column_names = default_names(model.columns, "x")
    model.row_names = default_names(model.constraints, "c")
    return model


def _require_sedumi(found: Mapping[str, Any]) -> None:
    needed = {"A or At": ("A", "At"), "b": ("b",), "c": ("c", "C"), "K": ("K",)}
    if not (missing := [text for text, names in needed.items() if found.keys().isdisjoint(names)]):
        return
    for name, owner in _OTHER_STRUCTURES.items():
        if name in found:
            raise InputError(f"this is {owner} structure ({name}); only SeDuMi's A, b, c and K are read")
    held = ", ".join(map(quoted, list(found)[:12])) or "nothing"
    raise InputError(f"SeDuMi's variable {missing[0]} is missing; the file holds {held}")


def _array(value: Any, name: str) -> Array:
    if not isinstance(value, Array):
        raise InputError(
            f"{name} is {value if isinstance(value, str) else 'a struct'}; only real matrices are read"
        )
    for i, j, a in zip(value.rows, value.columns, value.values):
        if not math.isfinite(a):
            raise InputError(f"{name}({i + 1},{j + 1}) is {a}")
    return value


def _sizes(cone: Mapping[str, Any], key: str) -> list[int]:
    """Zeros stand for no cone."""
    array = _array(cone.get(key, _EMPTY), f"K.{key}")
    if min(array.shape) > 1:
        raise InputError(f"K.{key} is a matrix, not a list of sizes")
    for size in array.values:
        if size < 0 or size != int(size):
            raise InputError(f"K.{key} holds {size}, which is no size of a cone")
    return [int(size) for size in array.values]


def _domains(cone: Any) -> Iterator[Domain]:
    if not isinstance(cone, dict):
        raise InputError("K must be one struct, with some of the fields f, l, q, r and s")
    for key, value in cone.items():
        if key not in ("f", "l", *_CURVED) and not (isinstance(value, Array) and not value.values):
            what = f"declares {_UNSUPPORTED[key]}, which are" if key in _UNSUPPORTED else "is"
            raise InputError(f"the field {quoted(key)} of K {what} not supported; only f, l, q, r and s are")
    for key, lower in (("f", None), ("l", ZERO)):
        if len(sizes := _sizes(cone, key)) > 1:
            raise InputError(f"K.{key} must be one number, not {len(sizes)}")
        yield from (Domain(Kind.INTERVAL, size, lower) for size in sizes)
    for key, kind in _CURVED.items():
        for size in _sizes(cone, key):
            if kind is Kind.ROTATED and size < 2:
                raise InputError("a cone of K.r needs at least 2 entries")
            if kind is Kind.PSD:
                require_within(size, MAX_ORDER, "the order of a matrix in K.s")
            yield Domain(kind, size)


def _columns(domains: list[Domain]) -> list[int]:
    """The model's column for each entry of SeDuMi's x, which holds whole matrices."""
    columns: list[int] = []
    for domain, span in spans(domains):
        if domain.kind is Kind.PSD:
            cone, order = PSD(domain.size), range(domain.size)
            columns += [span.start + cone.index(i, j) for j in order for i in order]
        else:
            columns += span
    return columns


def _matrix(found: Mapping[str, Any], width: int) -> Array:
    """One row for each constraint. SeDuMi takes either way round; for a square matrix, the name decides."""
    readings = []
    for name in sorted(found.keys() & {"A", "At"}):
        array = _array(found[name], name)
        ways = [array, array.transposed()][:: 1 if name == "A" else -1]
        fitting = [way for way in ways if way.shape[1] == width] or [_EMPTY] * (array.shape == (0, 0))
        if not fitting:
            raise InputError(
                f"{name} is {array.shape[0]} by {array.shape[1]}, but K declares {width} entries of x"
            )
        readings.append(fitting[0])
    if (
        len(readings) > 1
        and len({(a.shape, frozenset(zip(a.rows, a.columns, a.values))) for a in readings}) > 1
    ):
        raise InputError("the file holds both A and At, and one is not the transpose of the other")
    return readings[0]


def _vector(found: Mapping[str, Any], name: str, length: int, source: str) -> list[tuple[int, int | float]]:
    """The nonzero entries of a row or column. As in SeDuMi, a single 0 or [] stands for zeros."""
    array = _array(found[name], name)
    height, width = array.shape
    if height * width <= 1 and not array.values:
        return []
    # The cost of a single block is often left as a matrix.
    if height * width != length or (min(height, width) > 1 and (name == "b" or height != width)):
        raise InputError(f"{name} is {height} by {width}, but {source.format(length)}")
    return [(i + j * height, a) for i, j, a in zip(array.rows, array.columns, array.values)]
