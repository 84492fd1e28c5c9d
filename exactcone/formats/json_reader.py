"""The JSON problem file."""

import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from .. import limits
from ..cones import BY_NAME, PSD, Cone, Product
from ..errors import InputError
from ..fields import ZERO, Algebraic, NumberField, Scalar
from ..fields.decimals import quoted
from ..fields.text import Expressions
from ..limits import require_within
from ..linalg import SparseVector, Vector, densify
from ..linalg.vectors import negated
from ..problem import ConeLP, Side, Statement, Variable
from .files import line_of
from .lines import index, integer, repeated, sparse

VERSION = 1

Place: TypeAlias = tuple[str | int, ...]

_KEYS = {"version", "cones", "c", "A", "b", "side", "sense", "offset", "variables", "multipliers", *"xyfg"}
# Other keys are notes, but ignoring one of these would answer another question than the author's.
_MISLEADING = re.compile(r"(?i)m(ax|in)(imi[sz]e)?|objective|objsense|constant|int(egers?)?|binary|bounds")
_STRUCTURE = re.compile(r'"(?:[^"\\]++|\\.)*+"|[][{}:,]|[^][{}:,"\s]+')


def read(text: str) -> Statement:
    require_within(sum(map(text.count, ",[{")), limits.MAX_JSON_VALUES, "the number of JSON values")
    try:
        # Numbers stay text, so that they are read exactly.
        keep = sys.intern
        document = json.loads(
            text, parse_int=keep, parse_float=keep, parse_constant=keep, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise limits.LimitError(f"the nesting is above the limit of {limits.MAX_NESTING}") from None
    reader = _Reader(len(text))
    try:
        return reader.statement(document)
    except InputError as error:
        place = tuple(reader.place)
        raise type(error)(f"line {_line_at(text, place)}: {_spelled(place)}{error}") from None


def _spelled(place: Place) -> str:
    steps = "".join(f"[{step}]" if isinstance(step, int) else f".{step[:40]}" for step in place)
    return steps and steps.removeprefix(".") + ": "


def _line_at(text: str, place: Place) -> int:
    """Where the value at this place starts. Only errors need it, so the parser need not track lines."""
    path: list[Any] = []
    target, previous = list(place), ""
    for match in _STRUCTURE.finditer(text):
        token = match[0]
        if token == ":":
            path[-1] = json.loads(previous)
        elif token == ",":
            path[-1] = path[-1] + 1 if isinstance(path[-1], int) else None
        elif token in ("]", "}"):
            path.pop()
        elif path == target:
            return line_of(text, match.start())
        elif token in ("[", "{"):
            path.append(0 if token == "[" else None)
        previous = token
    return 1


def _object(pairs: list[tuple[str, Any]]) -> dict[Any, Any]:
    """A JSON object, with a repeated key noted under None."""
    record: dict[Any, Any] = {}
    for key, value in pairs:
        if key in record:
            record[None] = key
        record[key] = value
    return record


class _Reader:
    """After an error, `place` is where it happened."""

    def __init__(self, characters: int) -> None:
        self.numbers = Expressions(characters)
        self.field: NumberField | None = None
        self.place: list[str | int] = []

    @contextmanager
    def at(self, step: str | int) -> Iterator[None]:
        self.place.append(step)
        yield
        self.place.pop()

    def each(self, value: Any, what: str, length: int | None = None) -> Iterator[Any]:
        if not isinstance(value, list):
            raise InputError(f"expected a list of {what}")
        if length not in (None, len(value)):
            raise InputError(f"expected {length} {what}, not {len(value)}")
        self.place.append(0)
        for self.place[-1], item in enumerate(value):
            yield item
        self.place.pop()

    def record(self, value: Any, *required: str) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise InputError(f"expected an object with {', '.join(map(repr, required))}")
        if None in value:
            self.place.append(value[None])
            raise repeated("this key")
        for key in required:
            if key not in value:
                raise InputError(f"the key {key!r} is missing")
        return value

    def number(self, value: Any) -> Scalar:
        number = self.numbers[_text(value, "a number")]
        if type(number) is Algebraic:
            self.field = self.numbers.join(self.field, number)
        return number

    def vector(self, value: Any, length: int | None = None) -> list[Scalar]:
        return [self.number(item) for item in self.each(value, "numbers", length)]

    def block(self, value: Any, cone: Cone) -> Vector:
        if type(cone) is not PSD:
            return tuple(self.vector(value, cone.size))
        return cone.flatten([self.vector(row, cone.size) for row in self.each(value, "rows", cone.size)])

    def point(self, value: Any, cone: Product) -> SparseVector:
        if isinstance(value, dict):
            pairs = self.record(value, "sparse")["sparse"]
            with self.at("sparse"):
                return self.pairs(pairs, cone.dim)
        blocks = self.each(value, "blocks, one for each cone", len(cone.factors))
        entries: list[tuple[int, Scalar]] = []
        for block, factor, offset in zip(blocks, cone.factors, cone.offsets):  # zip exhausts `blocks` first
            entries += [(k, a) for k, a in enumerate(self.block(block, factor), offset) if a]
        return tuple(entries)

    def pairs(self, value: Any, size: int) -> SparseVector:
        entries: dict[int, Scalar] = {}
        for pair in self.each(value, "[index, number] pairs"):
            if not isinstance(pair, list) or len(pair) != 2:
                raise InputError("expected an [index, number] pair")
            if (k := index(_text(pair[0], "an index"), 0, size - 1, "the index")) in entries:
                raise repeated(f"index {k}")
            entries[k] = self.number(pair[1])
        return sparse(entries)

    def cone(self, value: Any) -> Product:
        cone = Product.of(_factor(entry) for entry in self.each(value, "[name, size] pairs"))
        if not cone.factors:
            raise InputError("there must be at least one cone")
        require_within(cone.dim, limits.MAX_COORDINATES, "the number of coordinates")
        return cone

    def variable(self, value: Any, size: int) -> Variable:
        record = self.record(value, "name", "terms")
        with self.at("terms"):
            terms = self.pairs(record["terms"], size)
        return Variable(_text(record["name"], "a name"), terms, self.number(record.get("constant", "0")))

    def choice(self, document: dict[str, Any], key: str, default: str, other: str) -> str:
        with self.at(key):
            if document.get(key, default) not in (default, other):
                raise InputError(f'expected "{default}" or "{other}"')
        return document.get(key, default)

    def check_keys(self, document: Any) -> None:
        if isinstance(document, dict):
            if "kind" in document and "claim" in document:
                raise InputError("this is a certificate, not a problem file")
            with self.at("version"):
                if integer(_text(document.get("version", "1"), "a number"), "the version") != VERSION:
                    raise InputError(f"this release reads only version {VERSION} of the problem file")
        for key in self.record(document, "cones", "c", "A", "b"):
            if key not in _KEYS and (_MISLEADING.fullmatch(key) or {key.lower(), key.upper()} & _KEYS):
                self.place.append(key)
                raise InputError(f"unknown key; those with a meaning are {', '.join(sorted(_KEYS))}")

    def statement(self, document: Any) -> Statement:
        self.check_keys(document)
        side = Side(self.choice(document, "side", "primal", "dual"))
        primal = side is Side.PRIMAL
        maximise = self.choice(document, "sense", *(("min", "max") if primal else ("max", "min"))) == "max"
        with self.at("cones"):
            cone = self.cone(document["cones"])
        with self.at("c"):
            cost = self.point(document["c"], cone)
        with self.at("A"):
            if isinstance(document["A"], list):
                require_within(len(document["A"]), limits.MAX_COUNT, "the number of constraints")
            rows = tuple(self.point(row, cone) for row in self.each(document["A"], "points"))
        with self.at("b"):
            b = tuple(self.vector(document["b"], len(rows)))
        with self.at("offset"):
            offset = self.number(document["offset"]) if "offset" in document else ZERO
        lp = oriented(ConeLP(cone, rows, b, cost), side, maximise)
        return Statement(lp, side, maximise, offset, **self.optional_parts(document, lp, primal))

    def optional_parts(self, document: dict[str, Any], lp: ConeLP, primal: bool) -> dict[str, Any]:
        parts: dict[str, Any] = {}
        for key in ("x", "y", "f", "g", "variables", "multipliers"):
            if (value := document.get(key)) is None:
                continue
            with self.at(key):
                if key == "y":
                    parts[key] = tuple(self.vector(value, lp.m))
                elif key in ("x", "f", "g"):
                    parts[key] = densify(self.point(value, lp.cone), lp.cone.dim)
                else:
                    size = lp.cone.dim if (key == "variables") == primal else lp.m
                    parts[key] = tuple(self.variable(item, size) for item in self.each(value, key))
        return parts


def oriented(lp: ConeLP, side: Side, maximise: bool) -> ConeLP:
    """From a file to the standard form, or back: negate an objective whose sense is not its side's own."""
    if side is Side.PRIMAL and maximise:
        return ConeLP(lp.cone, lp.rows, lp.b, negated(lp.cost))
    if side is Side.DUAL and not maximise:
        return ConeLP(lp.cone, lp.rows, tuple(-a for a in lp.b), lp.cost)
    return lp


def _text(value: Any, what: str) -> str:
    if type(value) is not str:
        found = "a list" if isinstance(value, list) else "an object" if isinstance(value, dict) else None
        raise InputError(f"expected {what}, not {found or json.dumps(value)}")
    return value


def _factor(entry: Any) -> Cone:
    if not isinstance(entry, list) or len(entry) != 2:
        raise InputError('expected a name and a size, such as ["psd", 3]')
    if (name := _text(entry[0], "the name of a cone")) not in BY_NAME:
        raise InputError(f"the cone {quoted(name)} is not supported; the cones are {', '.join(BY_NAME)}")
    if (size := integer(_text(entry[1], "a size"), "the size of a cone")) < 1:
        raise InputError("the size of a cone must be positive")
    if BY_NAME[name] is PSD:
        require_within(size, limits.MAX_ORDER, "the order of a block")
    return BY_NAME[name](size)
