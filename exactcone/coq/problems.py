"""The data of a cone-LP, as the statement shows them and as the tests read them."""

from bisect import bisect_right
from collections.abc import Sequence

from ..fields import Scalar
from ..linalg import SparseVector
from ..problem import ConeLP
from .cones import shape_of
from .constants import Constants
from .formulas import Formula, filled, joined
from .script import LONGEST_LIST, Script

_LONGEST_LINE = 4000
# Coq could not infer the type of a list of empty rows.
_NO_ENTRIES = Formula("@nil entry", "@nil datum")


class Data:
    """`lines` define the `names` of the statement, P first. `tested` is the same problem for the tests."""

    def __init__(self, lp: ConeLP, offset: Scalar, constants: Constants, script: Script) -> None:
        self._cone, self._constants, self._script = lp.cone, constants, script
        self._shapes = [shape_of(factor) for factor in lp.cone.factors]
        self.lines: list[str] = []
        self.names: list[str] = []
        cones = [f"({shape.name}, {shape.cone.size}%N)" for shape in self._shapes]
        rows = [
            filled("({}, {})", self.entries(f"A{r}", row) if row else _NO_ENTRIES, self._number(right))
            for r, (row, right) in enumerate(zip(lp.rows, lp.b))
        ]
        parts = (
            self._chunked("cones", [Formula(cone, cone) for cone in cones], "; "),
            self._number(offset),
            self.entries("C", lp.cost),
            self._chunked("rows", rows, ";\n    "),
        )
        record = "{{|\n  cones := {};\n  constant := {};\n  cost := {};\n  constraints := {} |}}"
        self.problem = self.define_named("P", record.format(*(part.real for part in parts)))
        self.tested = script.define("Data " + " ".join(f"({part.data})" for part in parts), "tested")

    @property
    def comparison(self) -> str:
        """The tactic that proves `same_data`: the tests have read the problem of the statement."""
        same = f"{self.problem} = real_problem {self._constants.reals} {self.tested}"
        return f"assert (same_data : {same}) by reflexivity"

    def define_named(self, name: str, term: str) -> str:
        self.names.append(name)
        return self._define(name, term)

    def _define(self, name: str, term: str) -> str:
        """Returns how the statement refers to it."""
        letter = self._constants.parameter
        self.lines.append(f"Definition {name}{f' ({letter} : R)' if letter else ''} := {term}.")
        return f"({name} {letter})" if letter else name

    def entries(self, name: str, vector: SparseVector) -> Formula:
        written = []
        for index, number in vector:
            k = bisect_right(self._cone.offsets, index) - 1
            i, j = self._shapes[k].place(index - self._cone.offsets[k])
            a = self._constants.datum(number)
            real, data = (text if text.isdigit() else f"({text})" for text in a)
            written.append(Formula(f"Entry {k} {i} {j} {real}", f"Datum {k} {i} {j} {data}"))
        return self._chunked(name, written, "; ")

    def _number(self, number: Scalar) -> Formula:
        real, data = self._constants.datum(number)
        return Formula(real, f"({data})%formula")

    def _chunked(self, name: str, items: Sequence[Formula], separator: str) -> Formula:
        """A list; a long one is put together from named parts."""
        parts: list[list[Formula]] = [[]]
        length = 0
        for item in items:
            if parts[-1] and (len(parts[-1]) == LONGEST_LIST or length > _LONGEST_LINE):
                parts.append([])
                length = 0
            parts[-1].append(item)
            length += len(item.real)
        lists = [filled("[{}]", joined(separator, part)) for part in parts]
        if len(lists) == 1 and length <= _LONGEST_LINE // 4:
            return lists[0]
        names = [
            Formula(self._define(f"{name}_{k}", a.real), self._script.define(a.data))
            for k, a in enumerate(lists)
        ]
        if len(names) <= 4:
            return joined(" ++ ", names)
        return filled("concat ({})", self._chunked(f"{name}_part", names, "; "))
