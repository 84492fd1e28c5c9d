"""SDPA files, sparse and dense: min c.x subject to sum x_i F_i - F_0 PSD.

That is the dual side of the pair with A_i = -F_i, b = -c and cost -F_0.

Commas, semicolons and brackets count as spaces, and the block sizes and c may span lines. A dense diagonal
block is a vector. Data that fit both layouts are refused, unless the file's name says which is meant.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from ..cones import PSD, Cone, Nonneg, Product
from ..errors import InputError
from ..fields import ONE, Scalar
from ..fields.decimals import quoted
from ..limits import MAX_COORDINATES, MAX_COUNT, MAX_DIGITS, MAX_ORDER, LimitError, require_within
from ..problem import ConeLP, Side, Statement, Variable
from .files import numbered_lines
from .lines import Scanner, count, index, integer, repeated, sparse

_PUNCTUATION = str.maketrans(",;(){}[]", " " * 8)
_COMMENT = re.compile(r'[*"#%=]')
_PLAIN = re.compile(r"[-+.0-9eE \t]*")
_WORD = re.compile(r"\S+")
# SCIP-SDP's sections, which other programs take for comments.
_MARKER = re.compile(r"\*(INTEGER|RANK1)\b|\* *((?i:INTEGER|RANK1))[ *]*$")
_NUMERIC = frozenset("+-.0123456789\N{MINUS SIGN}")


def read_sparse(text: str) -> Statement:
    return _Reader(text).read(dense=False)


def read_dense(text: str) -> Statement:
    return _Reader(text).read(dense=True)


def read_either(text: str, prefer_dense: bool = False) -> Statement:
    """The two layouts share their header; the data tell them apart."""
    reader = _Reader(text)
    try:
        statement = reader.read(dense=False)
    except LimitError:
        raise
    except InputError as error:
        try:
            return read_dense(text)
        except InputError as dense_error:
            looks_dense = not reader.entries and (prefer_dense or "{" in reader.first_data)
            raise (dense_error if looks_dense else error) from None
    if prefer_dense and not reader.entries:
        return read_dense(text)
    dense = None
    if 5 * reader.entries == reader.dense_length:
        with suppress(InputError):
            dense = read_dense(text)
    if dense is not None and not prefer_dense:
        raise InputError(
            "ambiguous: the data are valid both as sparse and as dense SDPA; name the file .dat-s or .dat"
        )
    return dense or statement


class _Integers(dict[str, int]):
    """Indices by their text, since a file repeats a few of them many times."""

    def __missing__(self, word: str) -> int:
        value = self[word] = integer(word, "an index")
        return value


class _Reader(Scanner):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.lines = self._content()
        self.matrices: defaultdict[int, dict[int, Scalar]] = defaultdict(dict)
        self.entries = self.dense_length = 0
        self.first_data = self.raw = ""

    def _content(self) -> Iterator[str]:
        """Lines without comments and punctuation."""
        for self.line, self.raw in numbered_lines(self.text):  # noqa: B020
            line = self.raw
            if _PLAIN.fullmatch(line):
                yield line
                continue
            if comment := _COMMENT.search(line):
                if marker := _MARKER.match(line.lstrip()):
                    name = (marker[1] or marker[2]).upper()
                    kind = "integer variables" if name == "INTEGER" else "rank-one constraints"
                    raise InputError(f"*{name} declares {kind}, which are not supported")
                if comment[0] in "*=" and line[comment.end() :][:1] in _NUMERIC and self.dense_length:
                    self._refuse_expression(line, comment.start())
                line = line[: comment.start()]
            line = line.translate(_PUNCTUATION)
            if line and not line.isspace():
                yield line

    def _refuse_expression(self, line: str, position: int) -> None:
        """Reading 2*3 as 2 and a comment would change the problem."""
        if line[:position][-1:] in _NUMERIC:
            raise InputError(f"{quoted(line.strip())} holds an expression; SDPA takes only decimals")

    def _next_line(self, what: str) -> str:
        if (line := next(self.lines, None)) is None:
            raise InputError(f"the file ends before {what}")
        return line

    def _count(self, what: str) -> int:
        """The first number of a line, whose rest is free text."""
        word = self._next_line(what).split(None, 1)[0]
        require_within(len(word), MAX_DIGITS, f"the length of {what}")
        value = count(re.sub(r"(?<=[0-9])[^\W\d]{2}.*|:.*", "", word), what)
        require_within(value, MAX_COUNT, what)
        return value

    def _list(self, length: int, what: str) -> Iterator[str]:
        """Numbers on as many lines as they take; free text may follow the last."""
        left = length
        while left:
            words = self._next_line(f"the end of the {length} {what}").split(None, left)
            if len(words) > left and words.pop()[0] in _NUMERIC:
                raise InputError(f"expected {length} {what}, but the count does not end with this line")
            left -= len(words)
            yield from words

    def _blocks(self) -> Iterator[Cone]:
        total = 0
        for word in self._list(self._count("the number of blocks"), "block sizes"):
            size = integer(word, "a block size")
            require_within(size, MAX_ORDER, "the order of a block")
            block = PSD(size) if size > 0 else Nonneg(-size)
            total += block.dim
            require_within(total, MAX_COORDINATES, "the number of entries in the blocks")
            yield block

    def read(self, dense: bool) -> Statement:
        with self.placing_errors():
            m = self._count("the number of variables")
            blocks = Product.of(self._blocks())
            if not blocks.size:
                raise InputError("there must be at least one block that is not empty")
            self.dense_length = (m + 1) * sum(k.size ** (2 if type(k) is PSD else 1) for k in blocks.factors)
            b = tuple([-self.numbers[word] for word in self._list(m, "objective coefficients")])
            (self._dense if dense else self._sparse)(m, blocks)
        cost, *rows = (sparse(self.matrices.pop(i, {})) for i in range(m + 1))
        lp = ConeLP(Product.of(k for k in blocks.factors if k.size), tuple(rows), b, cost)
        variables = tuple(Variable(f"x{i + 1}", ((i, ONE),)) for i in range(m))
        return Statement(lp, Side.DUAL, variables=variables)

    def _sparse(self, m: int, blocks: Product) -> None:
        factors, offsets, integers = blocks.factors, blocks.offsets, _Integers()
        for line in self.lines:
            self.first_data = self.first_data or self.raw
            words = line.split(None, 5)
            if len(words) < 5 or (len(words) > 5 and words[5][0] in _NUMERIC):
                raise InputError("expected five numbers: matrix, block, row, column and value")
            matrix, number, i, j = (
                integers[words[0]],
                integers[words[1]],
                integers[words[2]],
                integers[words[3]],
            )
            if not (0 <= matrix <= m and 0 < number <= len(factors)):
                index(words[0], 0, m, "the matrix number")
                index(words[1], 1, len(factors), "the block number")
            block = factors[position := number - 1]
            if not (0 < i <= block.size >= j > 0):
                index(words[2], 1, block.size, "the row")
                index(words[3], 1, block.size, "the column")
            value, entries = self.numbers[words[4]], self.matrices[matrix]
            if type(block) is PSD:
                k = offsets[position] + block.index(i - 1, j - 1)
            elif i == j:
                k = offsets[position] + i - 1
            elif value:
                raise InputError(f"block {position + 1} is diagonal, but entry ({i}, {j}) is not")
            else:
                continue
            if k in entries:
                mirror = f" or its mirror image ({j}, {i})" * (i != j)
                raise repeated(f"in matrix {matrix}, block {position + 1}, entry ({i}, {j}){mirror}")
            entries[k] = -value
            self.entries += 1

    def _dense(self, m: int, blocks: Product) -> None:
        values = (self.numbers[word[0]] for line in self.lines for word in _WORD.finditer(line))
        filled = [(n, block) for n, block in enumerate(blocks.factors) if block.size]
        for matrix in range(m + 1):
            entries = self.matrices[matrix]
            for position, block in filled:
                for k, i, j in _dense_order(block, blocks.offsets[position]):
                    if (value := next(values, None)) is None:
                        raise InputError(f"the file ends inside matrix {matrix}, block {position + 1}")
                    if i > j and entries.get(k, 0) != -value:
                        raise InputError(
                            f"matrix {matrix}, block {position + 1} is not symmetric: "
                            f"entries ({i + 1}, {j + 1}) and ({j + 1}, {i + 1}) differ"
                        )
                    if value:
                        entries[k] = -value
        if next(values, None) is not None:
            raise InputError(f"more numbers than the {m + 1} dense matrices hold")


def _dense_order(block: Cone, offset: int) -> Iterator[tuple[int, int, int]]:
    """The coordinate, row and column of each number of a dense block."""
    span = range(block.size)
    if type(block) is PSD:
        return ((offset + block.index(i, j), i, j) for i in span for j in span)
    return ((offset + i, i, i) for i in span)
