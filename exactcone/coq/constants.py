"""The irrational numbers of a statement: square roots, and letters for roots of polynomials."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import chain, count

from flint import fmpq, fmpq_poly, fmpz

from ..fields import Algebraic, Scalar, approximate, field_of, sqrt
from .formulas import Formula, Term, added, rational, term
from .script import Script, bits_above, bracketed


@dataclass(frozen=True)
class _Constant:
    # "sqrt 5", or a letter.
    text: str
    number: Algebraic
    # The place of its first power among the names, and how many powers follow one another there.
    start: int
    powers: int

    def power(self, exponent: int) -> Formula:
        return Formula(self.text + f"^{exponent}" * (exponent > 1), f"Name {self.start + exponent - 1}")

    def terms(self, poly: fmpq_poly, descending: bool = False) -> list[Term]:
        terms = [term(c, [self.power(k)] if k else []) for k, c in enumerate(poly.coeffs()) if c]
        return terms[::-1] if descending else terms


@dataclass(frozen=True)
class _Letter:
    constant: _Constant
    # That it is a root in an interval; the tactic that shows this; the one that shows it to be the only one.
    condition: str
    located: str
    unique: str


class Constants:
    """The data share one constant. An optimal value that is not theirs gets its own."""

    def __init__(self, data: Iterable[Scalar], script: Script, taken: Collection[str] = ()) -> None:
        self._script, self._taken = script, set(taken)
        self._constants: list[_Constant] = []
        self._letters: list[_Letter] = []
        self._field = field_of(data)
        self._generator = self._named(self._field.generator, "a") if self._field else None
        self._given, self._known = list(self._letters), dict[Scalar, Formula]()

    @property
    def parameter(self) -> str | None:
        """The letter on which the data depend."""
        return self._given[0].constant.text if self._given else None

    @property
    def has_letters(self) -> bool:
        return bool(self._letters)

    def terms(self, datum: Scalar) -> list[Term]:
        if not isinstance(datum, Algebraic):
            return [term(fmpq(datum), [])] if datum else []
        assert self._field and self._generator
        constant, generator = self._generator
        return constant.terms(self._field.coordinates(datum)(generator))

    def datum(self, datum: Scalar) -> Formula:
        if datum not in self._known:
            self._known[datum] = added(self.terms(datum))
        return self._known[datum]

    def value(self, value: Scalar) -> Formula:
        if not isinstance(value, Algebraic):
            return rational(value)
        if value not in self._known:
            constant, poly = self._named(value, "v")
            self._known[value] = added(constant.terms(poly))
        return self._known[value]

    def comparison(self, relation: str, left: Formula, right: Formula, unknowns: str = "[]") -> str:
        """The proof of a relation between two formulas."""
        sides = f"(exact_at {unknowns} ({left.data})) (exact_at {unknowns} ({right.data}))"
        return f"(by_arithmetic _ named _ _ _ _ {self._script.passed(f'is_related {relation} {sides}')})"

    def quantified(self, claim: str) -> str:
        """The data's letter ranges over the roots in its interval, and there is one. A value's just exists."""
        for letter in reversed(self._letters):
            name = letter.constant.text
            if letter in self._given:
                claim = f"(exists {name} : R, {letter.condition}) /\\\n  forall {name} : R, {letter.condition} ->\n  {claim}"
            else:
                claim = f"exists {name} : R, ({letter.condition}) /\\\n  {claim}"
        return claim

    def naming(self) -> str:
        """The instance that gives each constant its exact number. The tests come after it."""
        names = "[]"
        for constant in reversed(self._constants):
            exact = f"exact_{constant.start}"
            names = (
                f"{exact} :: {names}"
                if constant.powers == 1
                else f"powers {exact} {constant.powers - 1} ++ {names}"
            )
        return f"#[local] Instance exact_constants : naming := {names}."

    def definitions(self) -> list[str]:
        literal = self._script.literal
        return [f"Definition exact_{c.start} := {literal(c.number)}." for c in self._constants]

    def opening(self) -> list[str]:
        """Tactics that bring in the generator, prove `named`, and pass the quantifiers."""
        passed = self._script.passed
        tactics = [f"destruct (root_exists {passed('changes_sign')}) as [generator_in_use rooted]"]
        tactics += [f"pose ({a.constant.text} := value exact_{a.constant.start})" for a in self._letters]
        named = "eq_refl"
        for constant in reversed(self._constants):
            exact = f"exact_{constant.start}"
            if constant.powers == 1:
                self._script.decide(constant.number)
                square = f"(of_integer {constant.number**2})"
                test = passed(f"is_nonneg {exact} && is_equal (mul {exact} {exact}) {square}")
                named = f"(names_square_root _ _ _ _ {test} {named})"
            else:
                named = f"(names_powers {exact} {constant.powers - 1} _ _ {named})"
        reals = bracketed(c.power(k + 1).real for c in self._constants for k in range(c.powers))
        tactics.append(
            f"assert (named : map value names = {reals}) by exact {named.replace('eq_refl', '(eq_refl (map value []))')}"
        )
        for letter in self._letters:
            name = letter.constant.text
            tactics.append(
                f"assert (located_{letter.constant.start} : {letter.condition}) by {letter.located}"
            )
            exists = f"exists {name}; split; [exact located_{letter.constant.start} |]"
            if letter in self._given:
                exists = f"split; [exists {name}; exact located_{letter.constant.start} |]; intros other_root [between vanishes];\n    replace other_root with {name} by {letter.unique}"
            tactics.append(exists)
        return tactics

    def _named(self, number: Algebraic, letter: str) -> tuple[_Constant, fmpq_poly]:
        """A constant, and the number as a polynomial in it."""
        minimal, start = number.minimal_polynomial, sum(c.powers for c in self._constants)
        if minimal.degree() > 2:
            names = chain([letter], (f"{letter}{k}" for k in count(1)))
            name = next(name for name in names if name not in self._taken)
            self._taken.add(name)
            self._constants.append(constant := _Constant(name, number, start, minimal.degree()))
            self._letters.append(self._defined(constant))
            return constant, fmpq_poly([0, 1])
        centre = fmpq(-minimal[1], 2 * minimal[2])
        surd = sqrt((number - centre) ** 2)
        assert isinstance(surd, Algebraic)
        factor = surd.poly[1] if number > centre else -surd.poly[1]
        root = (number - centre) / factor
        assert isinstance(root, Algebraic)
        self._constants.append(constant := _Constant(f"sqrt {root**2}", root, start, 1))
        return constant, fmpq_poly([centre, factor])

    def _defined(self, constant: _Constant) -> _Letter:
        number, minimal = constant.number, constant.number.minimal_polynomial
        low, high = _isolating_interval(number, self._script)
        ends, letter = (rational(low), rational(high)), constant.power(1)
        poly = added(constant.terms(fmpq_poly(minimal), descending=True))
        self._script.decide(number - low)
        self._script.decide(high - number)
        below, above = self.comparison("Less", ends[0], letter), self.comparison("Less", letter, ends[1])
        located = f"exact (conj (conj {below} {above}) {self.comparison('Equal', poly, rational(0))})"
        isolating = f"is_isolating ({ends[0].data}) ({ends[1].data}) {bracketed(minimal.coeffs())}%Z"
        expand = "cbv [integer_polynomial fold_right]; ring"
        unique = (
            f"(refine (unique_root _ _ _ _ _ _ named {self._script.passed(isolating)} (proj1 located_{constant.start}) _ between _);\n"
            f"      [refine (eq_trans _ (proj2 located_{constant.start})) | refine (eq_trans _ vanishes)]; {expand})"
        )
        return _Letter(
            constant, f"{ends[0].real} < {letter.real} < {ends[1].real} /\\ {poly.real} = 0", located, unique
        )


def _isolating_interval(number: Algebraic, script: Script) -> tuple[fmpq, fmpq]:
    """Short decimals, so close that ball arithmetic sees the minimal polynomial rise or fall between them."""
    poly, size = fmpq_poly(number.minimal_polynomial), abs(approximate(number)) + fmpq(1, 1000)
    bend = sum(abs(c) * k * k * size ** max(k - 2, 0) for k, c in enumerate(poly.coeffs()))
    slope = number.field.element(poly.derivative()(number.poly))
    bits = max(bits_above(bend) - bits_above(slope) + 6, 20)
    script.need_bits(bits + 8 + poly.degree() * bits_above(size + 2) + max(0, -bits_above(slope)))
    unit = fmpq(1, fmpz(10) ** (bits * 3 // 10 + 1))
    low = (approximate(number, bits + max(bits_above(number), 0) + 16) / unit).floor() * unit
    while not low < number:
        low -= unit
    return low, low + unit if number < low + unit else low + 2 * unit
