"""Section 3 of the paper for users' problems and points. Every test gives its reason."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, cast

from ..cones import PSD, Product, ProductFace
from ..errors import InputError
from ..fields import ZERO
from ..fields.symbolic import to_sympy, to_sympy_block
from ..geometry import basic, findings
from ..geometry.findings import Finding
from ..geometry.unwritten import Unwritten, unwritten
from ..linalg import Vector, add
from ..problem import ConeLP, Side
from ..problem.public import Problem, to_blocks, to_cone, to_point, to_product, to_vector
from ..simplex import Stalled

__all__ = [
    "DirectionCone",
    "SmallestFace",
    "Verdict",
    "is_basic",
    "is_complementary",
    "is_dual_basic",
    "is_dual_feasible",
    "is_dual_nondegenerate",
    "is_feasible",
    "is_nondegenerate",
    "is_strictly_complementary",
    "rank_bounds",
    "smallest_face",
]

_SIDES = {"x": Side.PRIMAL, "y": Side.DUAL}
_NOT_WRITTEN = "the point is not written out, so of its face only `dim` and `ranks` are known"


@dataclass(frozen=True)
class Verdict:
    """True or false, with the reason. `witness` holds the points and vectors that the reason names."""

    holds: bool
    reason: str
    witness: Mapping[str, Any]

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        return f"{'yes' if self.holds else 'no'}: {self.reason}"


def _verdict(problem: Problem, finding: Finding) -> Verdict:
    witness = {name: to_blocks(problem.statement.lp.cone, v) for name, v in finding.points.items()}
    witness |= {name: to_sympy_block(list(v)) for name, v in finding.vectors.items()}
    return Verdict(finding.holds, finding.reason, witness)


def _point(problem: Problem, value: Any, name: str) -> Vector:
    """The given point, or else the one that the problem carries."""
    lp = problem.statement.lp
    if value is not None:
        return to_vector(value, lp.m, name) if name == "y" else to_point(lp.cone, value, name)
    if (carried := getattr(problem.statement, name, None)) is None:
        raise InputError(f"{name} is needed, since the problem carries none")
    return carried


def _given(problem: Problem, value: Any, name: str) -> Vector | Unwritten:
    return unwritten(value, problem.statement.lp, _SIDES[name]) or _point(problem, value, name)


def _feasibility(lp: ConeLP, point: Vector | Unwritten, name: str) -> Finding:
    if isinstance(point, Unwritten):
        return point.finding("feasible")
    return findings.feasible(lp, point) if name == "x" else findings.dual_feasible(lp, point)


def is_feasible(problem: Problem, x: Any = None) -> Verdict:
    return _verdict(problem, _feasibility(problem.statement.lp, _given(problem, x, "x"), "x"))


def is_dual_feasible(problem: Problem, y: Any = None) -> Verdict:
    return _verdict(problem, _feasibility(problem.statement.lp, _given(problem, y, "y"), "y"))


def _judge(problem: Problem, word: str, test: Any, **given: Any) -> Verdict:
    """Apply `test` to the points x, z or both, unless one is infeasible: then that is the reason."""
    lp, points = problem.statement.lp, {name: _given(problem, value, name) for name, value in given.items()}
    for name, point in points.items():
        if not (found := _feasibility(lp, point, name)).holds:
            reason = f"{name} is not feasible: {found.reason}"
            return _verdict(problem, Finding(False, reason, found.points, found.vectors))
    written = [
        lp.point(_SIDES[name], point) for name, point in points.items() if not isinstance(point, Unwritten)
    ]
    if len(written) == len(points):
        return _verdict(problem, test(lp, *written))
    first = next(point for point in points.values() if isinstance(point, Unwritten))
    if all(isinstance(point, Unwritten) and point.source is first.source for point in points.values()):
        return _verdict(problem, first.finding(word))
    # <x, z> is the sum of the two values.
    lows = (p.bounds()[0] if isinstance(p, Unwritten) else lp.value(_SIDES[k], p) for k, p in points.items())
    if not sum(lows, ZERO) > 0:
        raise Stalled("a point is not written out, and its enclosure cannot tell <x, z> from 0")
    return _verdict(problem, Finding(False, "<x, z> is positive"))


def is_basic(problem: Problem, x: Any = None) -> Verdict:
    """Theorem 3.2. If x is feasible but not basic, it can move both ways along witness["d"].

    >>> segment = Problem([("nonneg", 2)], c=[1, 0], A=[[1, 1]], b=[1])
    >>> list(is_basic(segment, ["1/2", "1/2"]).witness["d"][0])
    [-1, 1]
    """
    return _judge(problem, "basic", lambda lp, x: findings.basic(lp, lp.cone.face_of(x)), x=x)


def is_nondegenerate(problem: Problem, x: Any = None) -> Verdict:
    """Definition 3.6."""
    return _judge(problem, "nondegenerate", lambda lp, x: findings.nondegenerate(lp, lp.cone.face_of(x)), x=x)


def is_dual_basic(problem: Problem, y: Any = None) -> Verdict:
    """Theorem 3.3. With dependent constraints it is about z, since no y is then extreme."""
    return _judge(problem, "basic", lambda lp, z: findings.dual_basic(lp, lp.cone.dual().face_of(z)), y=y)


def is_dual_nondegenerate(problem: Problem, y: Any = None) -> Verdict:
    return _judge(
        problem,
        "nondegenerate",
        lambda lp, z: findings.dual_nondegenerate(lp, lp.cone.dual().face_of(z)),
        y=y,
    )


def is_complementary(problem: Problem, x: Any = None, y: Any = None) -> Verdict:
    """Whether x and y are feasible with <x, z> = 0, and so optimal."""
    return _judge(problem, "complementary", lambda lp, x, z: findings.complementary(lp.cone, x, z), x=x, y=y)


def is_strictly_complementary(problem: Problem, x: Any = None, y: Any = None) -> Verdict:
    """Definition 3.5."""

    def test(lp: Any, x: Vector, z: Vector) -> Finding:
        if not (weak := findings.complementary(lp.cone, x, z)).holds:
            return weak
        return findings.strictly_complementary(lp.cone.face_of(x), lp.cone.dual().face_of(z))

    return _judge(problem, "strictly complementary", test, x=x, y=y)


def rank_bounds(cone: Any, m: int, *, dual: bool = False) -> tuple[int, int]:
    """(3.4): the least and greatest rank of a basic nondegenerate x, or z, with m independent constraints.

    `cone` is a cone, or the order of a PSD cone. `dual` asks about z. The upper bound needs only a basic
    point.

    >>> rank_bounds(10, 15)
    (2, 5)
    """
    cone = to_cone((PSD.name, cone) if hasattr(cone, "__index__") else cone)
    if not hasattr(m, "__index__") or not 0 <= m <= cone.dim:
        raise InputError(f"the number of independent constraints must be from 0 to {cone.dim}, not {m!r}")
    most = cone.dim - m if dual else m
    bounds = basic.rank_bounds(cone.dual() if dual else cone, most, cone.dim - most)
    if bounds is None:
        raise InputError(f"the cone {type(cone).__name__} has no rank bounds")
    return bounds


@dataclass(frozen=True, repr=False)
class SmallestFace:
    """A face, as a value. `|` is the join, `&` the meet, `<=` inclusion, and `in` tests a point."""

    _face: ProductFace

    @property
    def dim(self) -> int:
        return self._face.dim

    @property
    def ranks(self) -> tuple[int, ...]:
        return self._face.ranks

    def basis(self) -> list[list[Any]]:
        """A basis of lin F."""
        return [to_blocks(self._face.cone, v) for v in self._face.basis()]

    def interior_point(self) -> list[Any]:
        return to_blocks(self._face.cone, self._face.interior_point())

    def conjugate(self) -> SmallestFace:
        return SmallestFace(self._face.conjugate())

    def spans(self, direction: Any) -> bool:
        """Whether the direction is in lin F."""
        return not any(self._face.outside(to_point(self._face.cone, direction, "the direction")))

    def __contains__(self, point: Any) -> bool:
        x = to_point(self._face.cone, point, "the point")
        return not any(self._face.outside(x)) and self._face.cone.contains(x)

    def _partner(self, other: SmallestFace) -> ProductFace:
        if not isinstance(other, SmallestFace) or other._face.cone != self._face.cone:
            raise InputError("expected a face of the same cone")
        return other._face

    def join(self, other: SmallestFace) -> SmallestFace:
        return SmallestFace(self._face.join(self._partner(other)))

    def meet(self, other: SmallestFace) -> SmallestFace:
        return SmallestFace(self._face.conjugate().join(self._partner(other).conjugate()).conjugate())

    __or__ = join
    __and__ = meet

    def __le__(self, other: SmallestFace) -> bool:
        return self._face <= self._partner(other)

    def __lt__(self, other: SmallestFace) -> bool:
        return self <= other and self.dim < other.dim

    def __repr__(self) -> str:
        return f"SmallestFace(dim={self.dim}, ranks={self.ranks})"


class _UnwrittenFace:
    def __init__(self, cone: Product, ranks: tuple[int, ...]) -> None:
        self.ranks, self.dim = ranks, basic.face_dims(cone, ranks)[0]

    def __getattr__(self, name: str) -> Any:
        raise (AttributeError(name) if name.startswith("_") else InputError(_NOT_WRITTEN))


def smallest_face(cones: Any, x: Any) -> SmallestFace:
    """The smallest face that holds x. `cones` is a cone, a list of cones, or a problem."""
    cone: Product = cones.statement.lp.cone if isinstance(cones, Problem) else to_product(cones)
    if (known := unwritten(x, None, Side.PRIMAL)) and known.lp.cone == cone:
        return SmallestFace(cast(ProductFace, _UnwrittenFace(cone, known.ranks)))
    point = to_point(cone, x, "x")
    if not cone.contains(point):
        raise InputError("x: not in the cone, so in no face")
    return SmallestFace(cone.face_of(point))


class DirectionCone:
    """D_F = {(f, g): f in lin F, g in K, A(f + g) = 0}, where F is the face of a feasible x."""

    def __init__(self, problem: Problem, x: Any = None) -> None:
        if unwritten(x, problem.statement.lp, Side.PRIMAL):
            raise InputError(f"x: {_NOT_WRITTEN}")
        self._problem, self._lp, self._x = problem, problem.statement.lp, _point(problem, x, "x")
        if not (found := findings.feasible(self._lp, self._x)).holds:
            raise InputError(f"x is not feasible: {found.reason}")
        self._face = self._lp.cone.face_of(self._x)

    @property
    def face(self) -> SmallestFace:
        return SmallestFace(self._face)

    def _pair(self, f: Any, g: Any) -> tuple[Vector, Vector]:
        return _point(self._problem, f, "f"), _point(self._problem, g, "g")

    def contains(self, f: Any = None, g: Any = None) -> Verdict:
        return _verdict(self._problem, findings.direction_pair(self._lp, self._face, *self._pair(f, g)))

    def is_extreme_ray(self, f: Any = None, g: Any = None) -> Verdict:
        """Up to the lines (-h, h) that free variables put into D_F."""
        return _verdict(self._problem, findings.extreme_ray(self._lp, self._face, *self._pair(f, g)))

    def decompose(self, d: Any) -> Verdict:
        """Lemma 3.8: whether d is a feasible direction; if so, witness["f"] + witness["g"] is d."""
        d = _point(self._problem, d, "d")
        return _verdict(self._problem, findings.feasible_direction(self._lp, self._x, d))

    def is_tangent(self, d: Any) -> Verdict:
        """Lemma 4.4: for a strictly feasible problem, whether d is a limit of feasible directions.

        A cone of one's own needs `Face.model` for the witness of a failure, and may raise NotImplementedError
        if it is neither polyhedral nor symmetric.
        """
        d = _point(self._problem, d, "d")
        return _verdict(self._problem, findings.tangent_direction(self._lp, self._x, d))

    def step(self, f: Any = None, g: Any = None) -> Any:
        """The largest a with x + a (f + g) feasible, for a pair of D_F; `sympy.oo` if there is none."""
        import sympy

        pair = self._pair(f, g)
        if not (member := findings.direction_pair(self._lp, self._face, *pair)).holds:
            raise InputError(f"the pair is not in D_F: {member.reason}")
        step = self._lp.cone.step(self._x, add(*pair))
        return sympy.oo if step is None else to_sympy(step)
