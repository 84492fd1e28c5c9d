"""How a statement names an irrational number: as a square root, or by a letter for a root of a polynomial."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq, fmpq_poly, fmpz

from ..fields import Algebraic, approximate
from .formulas import Formula, Term, added, comparison, rational, term
from .script import Script, bits_above, bracketed


@dataclass(frozen=True)
class Irrational(ABC):
    text: str
    number: Algebraic
    # The place of its first power in the list `names` of library/Formulas.v.
    start: int

    @property
    def exact(self) -> str:
        """The name of its twin in the tests."""
        return f"exact_{self.start}"

    @cached_property
    def powers(self) -> list[Formula]:
        """Those that formulas may use, from the first on."""
        return [Formula(self.text, f"Name {self.start}")]

    def terms(self, poly: fmpq_poly) -> list[Term]:
        return [term(c, [self.powers[k - 1]] if k else []) for k, c in enumerate(poly.coeffs()) if c]

    @abstractmethod
    def prepended(self, names: str, proof: str, script: Script) -> tuple[str, str]:
        """A list of exact numbers with these powers put first, and the proof of what reals they are."""


class Surd(Irrational):
    def prepended(self, names: str, proof: str, script: Script) -> tuple[str, str]:
        script.decide(self.number)
        x = self.exact
        test = script.passed(f"is_nonneg {x} && is_equal (mul {x} {x}) (of_integer {self.number**2})")
        return f"{x} :: {names}", f"(names_square_root _ _ _ _ {test} {proof})"


@dataclass(frozen=True)
class Letter(Irrational):
    # The data's letter ranges over all roots in its interval. That of a value need only exist.
    is_datum: bool

    @cached_property
    def powers(self) -> list[Formula]:
        exponents = range(2, self.number.minimal_polynomial.degree() + 1)
        higher = (Formula(f"{self.text}^{k}", f"Name {self.start + k - 1}") for k in exponents)
        return [*super().powers, *higher]

    def prepended(self, names: str, proof: str, script: Script) -> tuple[str, str]:
        arguments = f"{self.exact} {len(self.powers) - 1}"
        return f"powers {arguments} ++ {names}", f"(names_powers {arguments} _ _ {proof})"

    def quantified(self, claim: str) -> str:
        name, condition = self.text, self._condition
        if self.is_datum:
            return f"(exists {name} : R, {condition}) /\\\nforall {name} : R, {condition} ->\n{claim}"
        return f"exists {name} : R, ({condition}) /\\\n{claim}"

    def introduction(self, script: Script) -> list[str]:
        """The tactics that pass its quantifiers."""
        name, located, letter = self.text, f"located_{self.start}", self.powers[0]
        low, high = map(rational, self._interval)
        script.need_bits(self._bits + self._loss)
        for end in self._interval:
            script.decide(self.number - end)
        facts = ("Less", low, letter), ("Less", letter, high), ("Equal", self._polynomial, rational(0))
        proofs = [comparison(script, *fact) for fact in facts]
        shown = "assert ({} : {}) by exact (conj (conj {} {}) {})".format(located, self._condition, *proofs)
        if not self.is_datum:
            return [shown, f"exists {name}; split; [exact {located} |]"]
        coefficients = bracketed(self.number.minimal_polynomial.coeffs())
        test = script.passed(f"is_isolating ({low.data}) ({high.data}) {coefficients}%Z")
        unique = (
            f"refine (unique_root _ _ _ _ _ _ named {test} (proj1 {located}) _ between _);\n"
            f"    [refine (eq_trans _ (proj2 {located})) | refine (eq_trans _ vanishes)];\n"
            "    cbv [integer_polynomial fold_right]; ring"
        )
        return [
            shown,
            f"split; [exists {name}; exact {located} | intros other_root [between vanishes]]",
            f"replace other_root with {name} by ({unique})",
        ]

    @property
    def _polynomial(self) -> Formula:
        return added(self.terms(fmpq_poly(self.number.minimal_polynomial))[::-1])

    @property
    def _condition(self) -> str:
        low, high = (rational(end).real for end in self._interval)
        return f"{low} < {self.text} < {high} /\\ {self._polynomial.real} = 0"

    @cached_property
    def _size(self) -> fmpq:
        return abs(approximate(self.number)) + fmpq(1, 1000)

    @cached_property
    def _slope_bits(self) -> int:
        derivative = fmpq_poly(self.number.minimal_polynomial).derivative()
        return bits_above(self.number.field.element(derivative(self.number.poly)))

    @cached_property
    def _bits(self) -> int:
        """Within 2^-bits of the root, ball arithmetic sees that the polynomial's slopes keep their sign."""
        coefficients = enumerate(self.number.minimal_polynomial.coeffs())
        bend = sum(abs(c) * k * k * self._size ** max(k - 2, 0) for k, c in coefficients)
        return max(bits_above(bend) - self._slope_bits + 6, 20)

    @property
    def _loss(self) -> int:
        """The bits that rounding takes from those slopes."""
        return len(self.powers) * bits_above(self._size + 2) + max(0, -self._slope_bits) + 8

    @cached_property
    def _interval(self) -> tuple[fmpq, fmpq]:
        unit = fmpq(1, fmpz(10) ** (self._bits * 31 // 100 + 1))
        near = approximate(self.number, 2 * self._bits + max(bits_above(self.number), 0))
        low = (near / unit).floor() * unit
        low += unit * ((low + unit < self.number) - (self.number < low))
        return low, low + unit
