"""Theorems about the values of a polynomial, perhaps on a region."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from flint import fmpq

from ..errors import InputError
from ..fields import ZERO, Scalar, field_of
from ..sos import proof as plain
from ..sos.polynomial import Terms, graded, value_at
from ..sos.positivity.proof import Identity, Proof, Summand, decode
from ..sos.positivity.region import Condition, OnRegion
from .constants import Constants
from .formulas import Formula, Term, added, comparison, filled, rational
from .identities import written_identity
from .script import Script, bracketed
from .theorem import Claim, Theorem, conjunction

_LETTER = "A-Za-zΑ-ΡΣ-Ωα-ω"
_NAME = re.compile(f"[{_LETTER}][{_LETTER}0-9_]*")
# Coq's keywords, and the names that a statement uses.
_RESERVED = re.compile(
    "Axiom|CoFixpoint|Definition|False|Fixpoint|Hypothesis|IF|Parameter|Prop|R|SProp|Set|Theorem|Type|Variable|"
    "as|at|by|cofix|else|end|exists2?|fix|for|forall|fun|if|in|let|match|mod|return|sqrt|then|using|where|with"
)


def of_squares(document: Mapping[str, Any], proved: Mapping[str, Any]) -> Theorem:
    """For the kind `sos`."""
    polynomial, proof = plain.decode(document)
    if proof.squares is None and proof.point is None:
        raise InputError(
            "a proof by a linear functional, that a polynomial is no sum of squares, has no export; "
            "identities and points have"
        )
    identity = None
    if proof.squares is not None:
        identity = Identity(proof.bound or ZERO, 1, (), (Summand((), proof.squares),), ())
    is_stated = identity is not None and (proved["question"] == "bound" or identity.bound >= 0)
    note = "only the inequality is stated" if is_stated else "no lower bound is stated"
    omitted = [f"that the polynomial, less a constant, is a sum of squares: {note}"] * bool(identity)
    omitted += ["that sums of squares prove no better bound"] * (proof.functional is not None)
    return _theorem(OnRegion(polynomial, ()), Proof(identity, proof.point), proved, omitted)


def on_region(document: Mapping[str, Any], proved: Mapping[str, Any]) -> Theorem:
    """For the kind `positivity`."""
    return _theorem(*decode(document), proved, [])


def _theorem(stated: OnRegion, proof: Proof, proved: Mapping[str, Any], omitted: list[str]) -> Theorem:
    prover = _Prover(stated, proof)
    claims = list(prover.bounds(proved) if proved["question"] == "bound" else prover.sign())
    if not claims:
        raise InputError(
            "the certificate settles nothing about the polynomial's values, so there is no theorem to export"
        )
    if stated.conditions and proof.point is not None and not prover.has_used_point:
        omitted = [*omitted, "that some point meets the conditions"]
    subject = "The values of a real polynomial."
    for k, (name, given) in enumerate(zip(prover.names, stated.polynomial.variables), 1):
        subject += f" Coq cannot use the name of variable {k}, so it is written {name}." * (name != given)
    return Theorem(
        subject,
        conjunction(claims),
        prover.constants,
        prover.script,
        (),
        ("Positivity", "Monomials"),
        omitted=tuple(omitted),
    )


def _usable(names: tuple[str, ...]) -> tuple[str, ...]:
    """Each name stays if it can. Otherwise it becomes its number, in a form that no other has."""
    stem = "x"
    while any(name.startswith(f"{stem}_") for name in names):
        stem += "x"
    return tuple(
        name if _NAME.fullmatch(name) and not _RESERVED.fullmatch(name) else f"{stem}_{k}"
        for k, name in enumerate(names, 1)
    )


class _Prover:
    def __init__(self, stated: OnRegion, proof: Proof) -> None:
        self._stated, self._identity, self._point = stated, proof.identity, proof.point
        self.names = _usable(stated.polynomial.variables)
        numbers = [a for terms in stated.polynomials for a in terms.values()]
        self.script = Script(field_of((*numbers, *proof.numbers())))
        self.constants = Constants(numbers, self.names)
        self.has_used_point = False
        self._p = self._polynomial(stated.polynomial.terms)
        self._conditions = [self._sides(condition) for condition in stated.conditions]

    def sign(self) -> Iterator[Claim]:
        identity = self._identity
        if identity and identity.is_contradiction:
            yield self._everywhere(identity, None)
        elif identity and identity.bound >= 0:
            yield self._everywhere(identity, (rational(0), ZERO))
        elif self._point is not None and self._stated.polynomial.at(self._point) < 0:
            yield self._somewhere("Less", rational(0), ZERO)

    def bounds(self, proved: Mapping[str, Any]) -> Iterator[Claim]:
        identity = self._identity
        if identity and identity.is_contradiction:
            yield self._everywhere(identity, None)
            return
        if identity:
            low = identity.bound if proved["minpoly"] else fmpq(proved["lower"])
            yield self._everywhere(identity, (self.constants.value(low), low))
        if self._point is not None:
            high = self._stated.polynomial.at(self._point) if proved["minpoly"] else fmpq(proved["upper"])
            yield self._somewhere(
                "Equal" if proved["minpoly"] else "AtMost", self.constants.value(high), high
            )

    def _everywhere(self, identity: Identity, bound: tuple[Formula, Scalar] | None) -> Claim:
        """A bound on the region; without one, that the region is empty."""
        script, count = self.script, len(self.names)
        given = [
            f"({relation}, ({left.data})%formula, ({right.data})%formula)"
            for relation, left, right in self._conditions
        ]
        is_identity = f"is_identity {script.list_of(given)} {written_identity(identity, script)}"
        unknowns = [f"unknown_{k}" for k in range(count)]
        context = f"_ named _ {bracketed(unknowns)} _"
        if bound is None:
            test = script.passed(f"{is_identity} (Constant one)")
            goal, lemma = "False", f"empty_sound {context} {test}"
        else:
            script.decide(identity.bound - bound[1])
            low = script.number(identity.bound)
            excess = f"plus (Constant {low}) (expanded (Negative ({self._p.data})))"
            test = script.passed(f"is_at_most (exact ({bound[0].data})) {low} && {is_identity} ({excess})")
            goal, lemma = f"{bound[0].real} <= {self._p.real}", f"bound_sound {context} _ _ _ {test}"
        text = " -> ".join([*map(_sentence, self._conditions), goal])
        if not count:
            return Claim(text, f"exact_no_check ({lemma})")
        # Coq's kernel compares the two statements at Qed, far faster than the tactic `exact` would.
        proof = f"intros {' '.join(unknowns)}; exact_no_check ({lemma})"
        return Claim(f"forall {' '.join(self.names)} : R, {text}", proof)

    def _somewhere(self, relation: str, bound: Formula, exact: Scalar) -> Claim:
        point, script = self._point, self.script
        assert point is not None
        self.has_used_point = True
        script.decide(self._stated.polynomial.at(point) - exact)
        for condition in self._stated.conditions:
            script.decide(value_at(condition.terms, point))
        coordinates = [script.define(script.number(a)) for a in point]
        facts = [*self._conditions, (relation, self._p, bound)]
        proof = conjunction(
            [
                Claim("", f"exact_no_check {comparison(script, *fact, bracketed(coordinates))}")
                for fact in facts
            ]
        ).proof
        text = " /\\ ".join(map(_sentence, facts))
        if not point:
            return Claim(text, proof)
        witnesses = ", ".join(f"(value {name})" for name in coordinates)
        text = f"exists {' '.join(self.names)} : R, {text}"
        return Claim(text, f"exists {witnesses}; {proof}")

    def _polynomial(self, terms: Terms) -> Formula:
        written = []
        for monomial in graded(terms):
            powers = tuple(
                filled(f"{{}}^{e}" if e > 1 else "{}", Formula(name, f"Unknown {k}"))
                for k, (name, e) in enumerate(zip(self.names, monomial))
                if e
            )
            coefficient = self.constants.terms(terms[monomial])
            if not powers:
                written += coefficient
            elif len(coefficient) > 1:
                written.append(Term(False, (filled("({})", added(coefficient)), *powers)))
            else:
                is_negative, factors = coefficient[0]
                written.append(Term(is_negative, (*(a for a in factors if a.real != "1"), *powers)))
        return added(written)

    def _sides(self, condition: Condition) -> tuple[str, Formula, Formula]:
        """The terms on the side where they are positive."""
        positive = self._polynomial({m: a for m, a in condition.terms.items() if a > 0})
        negative = self._polynomial({m: -a for m, a in condition.terms.items() if a < 0})
        return ("Equal", positive, negative) if condition.is_equation else ("AtMost", negative, positive)


def _sentence(fact: tuple[str, Formula, Formula]) -> str:
    relation, left, right = fact
    return f"{left.real} { {'Equal': '=', 'Less': '<', 'AtMost': '<='}[relation] } {right.real}"
