"""The numbers of a statement, in terms of its few irrational constants."""

from collections.abc import Collection, Iterable
from itertools import chain, count

from flint import fmpq, fmpq_poly

from ..fields import Algebraic, Scalar, field_of, sqrt
from .formulas import Formula, Term, added, rational, term
from .irrationals import Irrational, Letter, Surd
from .script import Script, bracketed


class Constants:
    """The data share one constant, and each optimal value gets its own. No letter is one of `taken`."""

    def __init__(self, data: Iterable[Scalar], taken: Collection[str] = ()) -> None:
        self._taken = set(taken)
        self._irrationals: list[Irrational] = []
        self._data: dict[Scalar, Formula] = {}
        self._values: dict[Scalar, Formula] = {}
        self._field = field_of(data)
        self._generator = self._named(self._field.generator, True) if self._field else None

    @property
    def letters(self) -> list[Letter]:
        return [constant for constant in self._irrationals if isinstance(constant, Letter)]

    @property
    def parameter(self) -> str | None:
        """The letter on which the data depend."""
        return next((letter.text for letter in self.letters if letter.is_datum), None)

    @property
    def reals(self) -> str:
        return bracketed(power.real for constant in self._irrationals for power in constant.powers)

    def terms(self, datum: Scalar) -> list[Term]:
        if not isinstance(datum, Algebraic):
            return [term(fmpq(datum), [])] if datum else []
        assert self._field and self._generator
        constant, generator = self._generator
        return constant.terms(self._field.coordinates(datum)(generator))

    def datum(self, datum: Scalar) -> Formula:
        if datum not in self._data:
            self._data[datum] = added(self.terms(datum))
        return self._data[datum]

    def value(self, value: Scalar) -> Formula:
        if not isinstance(value, Algebraic):
            return rational(value)
        if value not in self._values:
            constant, poly = self._named(value, False)
            self._values[value] = added(constant.terms(poly))
        return self._values[value]

    def quantified(self, claim: str) -> str:
        for letter in reversed(self.letters):
            claim = letter.quantified(claim)
        return claim

    def introduced(self, script: Script) -> tuple[list[str], list[str]]:
        """The definitions that the tests rest on, and tactics that prove `named` and reach the claim."""
        names, proof = "[]", "(eq_refl (map value []))"
        for constant in reversed(self._irrationals):
            names, proof = constant.prepended(names, proof, script)
        definitions = [
            *(f"Definition {c.exact} := {script.literal(c.number)}." for c in self._irrationals),
            f"#[local] Instance exact_constants : naming := {names}.",
        ]
        return definitions, [
            f"destruct (root_exists {script.passed('changes_sign')}) as [generator_in_use rooted]",
            *(f"pose ({letter.text} := value {letter.exact})" for letter in self.letters),
            f"assert (named : map value names = {self.reals}) by exact {proof}",
            *(tactic for letter in self.letters for tactic in letter.introduction(script)),
        ]

    def _named(self, number: Algebraic, is_datum: bool) -> tuple[Irrational, fmpq_poly]:
        """A new constant, and the number as a polynomial in it."""
        minimal, start = number.minimal_polynomial, sum(len(c.powers) for c in self._irrationals)
        if minimal.degree() > 2:
            stem = "a" if is_datum else "v"
            name = next(n for n in chain([stem], (f"{stem}{k}" for k in count(1))) if n not in self._taken)
            self._taken.add(name)
            self._irrationals.append(Letter(name, number, start, is_datum))
            return self._irrationals[-1], fmpq_poly([0, 1])
        centre = fmpq(-minimal[1], 2 * minimal[2])
        # The square root of a rational comes as a multiple of that of an integer.
        distance = sqrt((number - centre) ** 2)
        assert isinstance(distance, Algebraic)
        factor = distance.poly[1] if number > centre else -distance.poly[1]
        root = (number - centre) / factor
        assert isinstance(root, Algebraic)
        self._irrationals.append(Surd(f"sqrt {root**2}", root, start))
        return self._irrationals[-1], fmpq_poly([centre, factor])
