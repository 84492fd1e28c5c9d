"""Points of a product of cones as witnesses, with what shows them to be in the cone or to support a face."""

from collections.abc import Sequence
from itertools import chain

from ..cones import Product
from ..fields import ONE, Scalar
from ..linalg import Vector, add, scale, subtract, zeros
from .cones import Pair, shape_of
from .script import Script


class Points:
    def __init__(self, cone: Product, script: Script) -> None:
        self.cone, self._script = cone, script
        self._shapes = [shape_of(factor) for factor in cone.factors]

    def point(self, x: Vector) -> str:
        script, blocks = self._script, []
        for shape, block in zip(self._shapes, self.cone.split(x)):
            if (rows := shape.rows(block)) is None:
                blocks.append(f"diagonal zero {script.vector(block)}")
            else:
                blocks.append(f"upper zero {script.list_of([script.vector(row) for row in rows])}")
        return script.argument(f"blocks zero {script.list_of(blocks)}")

    def by_coordinate(self, default: str, terms: Sequence[str]) -> str:
        """A function that gives one term for each coordinate."""
        script, blocks = self._script, []
        for shape, block in zip(self._shapes, self.cone.split(tuple(terms))):
            rows = [f"listed {default} {script.list_of(row)}" for row in shape.rows(block) or [block]]
            is_vector = shape.rows(block) is None
            blocks.append(
                f"diagonal {default} ({rows[0]})" if is_vector else f"upper {default} {script.list_of(rows)}"
            )
        return script.argument(f"blocks {default} {script.list_of(blocks)}")

    def hints(self, x: Vector) -> str:
        """For the test that x is in the cone."""
        found = (shape.hint(block, self._script) for shape, block in zip(self._shapes, self.cone.split(x)))
        given = {k: hint for k, hint in enumerate(found) if hint}
        return self._script.argument(
            f"hints {self._script.indices(given)} {self._script.list_of(list(given.values()))}"
        )

    def dominating(self, bounded: Sequence[tuple[Vector, Vector]]) -> Scalar:
        """A t with t a - b in the cone for each (a, b). There must be one."""
        multiple = ONE
        while not all(self.cone.contains(subtract(scale(multiple, a), b)) for a, b in bounded):
            multiple = 2 * multiple**2
        return multiple

    def support(self, exposing: Vector, z: Vector, anchor: Vector | None = None) -> tuple[str, Vector]:
        """Why z is nonnegative on the face that `exposing` cuts from the dual cone; and what is left of z."""
        script, split = self._script, self.cone.split
        pairs = [
            shape.pairs(face, block) if any(face) and any(block) else []
            for shape, face, block in zip(self._shapes, split(exposing), split(z))
        ]
        remainder = subtract(z, self._products(pairs, 0, 1)) if any(pairs) else z
        bounded = [(exposing, self._products(pairs, 0, 0))]
        bounded += [] if anchor is None else [(anchor, self._products(pairs, 1, 1))]
        multiple = self.dominating(bounded) if any(pairs) else ONE
        hints = [self.hints(subtract(scale(multiple, a), b)) for a, b in bounded] + ["(hints [] [])"]
        written = {
            k: script.list_of([f"({script.vector(v)}, {script.vector(w)})" for v, w in block])
            for k, block in enumerate(pairs)
            if block
        }
        table = f"(keyed [] {script.indices(written)} {script.list_of(list(written.values()))})"
        text = f"Support {table} {script.number(multiple)} {hints[0]} {hints[1]} {self.hints(remainder)}"
        return script.argument(text), remainder

    def supports(self, steps: Sequence[Vector], anchor: Vector | None = None) -> list[str]:
        """The same for each step of a facial reduction."""
        exposing, written = zeros(self.cone.dim), []
        for z in steps:
            text, remainder = self.support(exposing, z, anchor)
            written.append(text)
            exposing = add(exposing, remainder) if len(written) < len(steps) else exposing
        return written

    def _products(self, pairs: list[list[Pair]], left: int, right: int) -> Vector:
        blocks = (
            shape.products([(pair[left], pair[right]) for pair in block]) if block else zeros(shape.cone.dim)
            for shape, block in zip(self._shapes, pairs)
        )
        return tuple(chain.from_iterable(blocks))
