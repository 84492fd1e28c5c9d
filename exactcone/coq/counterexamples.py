"""The theorem that a step along an extreme ray ends at a point that is not basic."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..certify.decoding import Decoder, decode_problem
from ..cones import Face, is_subspace
from ..errors import InputError
from ..fields import ONE, ZERO, Scalar, field_of
from ..linalg import Matrix, Vector, add, scale, sparsify, subtract, unit, zeros
from ..problem import ConeLP
from .constants import Constants
from .points import Points
from .problems import Data
from .script import Script
from .theorem import Claim, Theorem

_OMITTED = {
    "strictly_feasible": "that the problem is strictly feasible",
    "bounded": "that the feasible set is bounded",
}


def theorem(document: Mapping[str, Any], proved: Mapping[str, Any]) -> Theorem:
    lp = decode_problem(document["problem"]).lp
    _require_covered(document, proved, lp)
    step = document["steps"][0]
    decoder = Decoder(step.get("field"), document["problem"].get("field"))
    x, f, g, first, second = (decoder.vector(v, lp.cone.dim) for v in (*map(step.get, "xfg"), *step["ends"]))
    length, half = decoder.number(step["length"]), scale(ONE / 2, subtract(first, second))
    numbers = (*lp.numbers, *x, *f, *g, length)
    script = Script(field_of((*numbers, *half)))
    constants = Constants(numbers)
    data = Data(lp, ZERO, constants, script)
    entries = [data.entries(name, sparsify(v)) for name, v in zip("xfg", (x, f, g))]
    sx, sf, sg = (data.define_named(name, f"dense ({part.real})") for name, part in zip("xfg", entries))
    tx, tf, tg = (f"(exact_dense {script.define(f'({part.data} : list datum)')})" for part in entries)
    alpha, problem, tested = constants.datum(length), data.problem, data.tested
    evidence = script.define(_Writer(lp, script).counterexample(x, f, g, length, half))
    text = (
        f"let K := cones {problem} in let d := mix 1 {sf} 1 {sg} in let step := {alpha.real} in\n"
        f"basic {problem} {sx} /\\ extreme_ray {problem} (smallest_face K {sx}) {sf} {sg} /\\\n"
        f"0 < step /\\ (forall s, member K (mix 1 {sx} s d) -> s <= step) /\\\n"
        f"primal_feasible {problem} (mix 1 {sx} step d) /\\ ~ basic {problem} (mix 1 {sx} step d)"
    )
    test = script.passed(
        f"is_basic {tested} {evidence} {tx} && is_extreme {tested} {evidence} {tx} {tf} {tg} && "
        f"is_inner_end {tested} {evidence} {tx} {tf} {tg} (exact ({alpha.data}))"
    )
    claim = Claim(text, f"exact (counterexample_sound _ named _ _ _ _ _ _ _ same_data {test})")
    if proved["improving"]:
        script.decide(lp.objective(add(f, g)))
        slope = f"pairing (given_cones {tested}) (given_cost {tested}) (exact_mix one {tf} one {tg})"
        falls = script.passed(f"is_less ({slope}) zero")
        claim = Claim(
            f"inner (cones {problem}) (C {problem}) (mix 1 {sf} 1 {sg}) < 0 /\\\n{claim.text}",
            f"split; [exact (improvement_sound _ named _ _ _ _ same_data {falls}) | {claim.proof}]",
        )
    omitted = [f"that x is {'non' * proved['nondegenerate']}degenerate"]
    omitted += [note for key, note in _OMITTED.items() if proved[key]]
    return Theorem(
        "A counterexample to the conjecture of Section 4 of Pataki's paper: the longest step from the basic "
        "solution x along the extreme ray (f, g) ends at a feasible point that is not basic. The problem is "
        "written as a minimisation.",
        claim,
        constants,
        script,
        ("Faces",),
        ("Conjecture",),
        data,
        (*omitted, "the ranks of the points", *["the further steps"] * (proved["steps"] > 1)),
    )


def _require_covered(document: Mapping[str, Any], proved: Mapping[str, Any], lp: ConeLP) -> None:
    if proved["verdict"] != "counterexample":
        raise InputError(f"the verdict {proved['verdict']} has no export; only a counterexample has")
    if document.get("run") is not None:
        raise InputError(
            "a counterexample that is held in balls has no export; its points must be written out"
        )
    if any(map(is_subspace, lp.cone.factors)):
        raise InputError(
            "a counterexample with free variables has no export: its ray is extreme only up to lines"
        )


class _Writer:
    """The record `counterexample` of library/Conjecture.v."""

    def __init__(self, lp: ConeLP, script: Script) -> None:
        self._lp, self._script = lp, script
        self._own, self._dual = Points(lp.cone, script), Points(lp.cone.dual(), script)

    def counterexample(self, x: Vector, f: Vector, g: Vector, length: Scalar, half: Vector) -> str:
        cone, script, new = self._lp.cone, self._script, add(x, add(f, g), length)
        faces = [cone.face_of(point) for point in (x, g, new)]
        exposing = [face.conjugate().interior_point() for face in faces]
        for number in (length, cone.inner(g, g), cone.inner(half, half), cone.inner(exposing[2], add(f, g))):
            script.decide(number)
        k = next(k for k, a in enumerate(g) if a)
        ruler = scale(1 / (cone.weights[k] * g[k]), unit(cone.dim, k))
        units = [unit(cone.dim, k) for k in range(cone.dim)]
        # On the face of x each coordinate is a combination of rows. On that of g, so is its excess over g.
        on_x = [(e,) for e in units]
        on_g = [(zeros(cone.dim), add(e, ruler, -w * a)) for e, w, a in zip(units, cone.weights, g)]
        factor = self._own.dominating([(x, f), (x, scale(-ONE, f))])
        default = script.define(
            f"Equation (vector []) {' '.join([self._dual.support(x, zeros(cone.dim))[0]] * 2)}"
        )
        parts = [
            *(self._own.hints(point) for point in (x, g, new)),
            *(f"(Exposer {self._dual.point(z)} {self._dual.hints(z)})" for z in exposing),
            self._own.by_coordinate(default, list(self._equations(faces[:1], exposing, on_x))),
            self._own.by_coordinate(default, list(self._equations(faces[:2], exposing, on_g))),
            self._own.point(ruler),
            self._balanced(factor, x, f),
            self._own.point(half),
            self._balanced(ONE, new, half),
        ]
        return f"Counterexample {' '.join(parts)}"

    def _equations(self, faces: list[Any], exposing: list[Vector], targets: list[Any]) -> Iterator[str]:
        """For each target, a combination of the rows that agrees with its parts on the faces."""
        lp = self._lp
        system = Matrix([row for face in faces for row in lp.on_face(face).columns], lp.m)
        for parts in targets:
            y = system.solve(_paired(faces, parts))
            assert y is not None
            combination = scale(-ONE, lp.slack(y, ZERO))
            rests = (
                [subtract(parts[0], combination)]
                if len(parts) == 1
                else [combination, subtract(parts[1], combination)]
            )
            supports = [self._dual.support(z, rest)[0] for z, rest in zip(exposing, rests)]
            yield self._script.define(f"Equation {self._script.vector(y)} {supports[0]} {supports[-1]}")

    def _balanced(self, factor: Scalar, centre: Vector, change: Vector) -> str:
        hints = (self._own.hints(add(scale(factor, centre), change, sign)) for sign in (ONE, -ONE))
        return f"(Membership {self._script.number(factor)} {' '.join(hints)})"


def _paired(faces: list[Face], parts: tuple[Vector, ...]) -> Vector:
    return tuple(a for face, part in zip(faces, parts) for a in face.pair(part))
