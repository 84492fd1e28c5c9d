"""Reports of kind `sos`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..checker.monomials import Monomial, sufficient_basis
from ..cones import PSD, Product
from ..fields import ZERO
from ..linalg import Vector, sparsify
from ..results.summary import counted
from ..sos.polynomial import Terms, graded, product
from ..sos.proof import Square, decode
from .layout import enumerated, listing
from .markup import Block, Display, Heading, display
from .problems import value
from .typesetting import Typesetter, monomial, plain_names

_MOST_STEPS, _MOST_MONOMIALS, _LARGEST_MATRIX = 12, 300, 20
# The report's own letters; variables with one of these names are renamed.
_LETTERS = {"p", "q", "w", "L", "M", "V"}


class Formulas:
    """Polynomials in the user's variables, which are renamed if one is among the report's own letters."""

    def __init__(self, variables: Sequence[str], letters: set[str], setter: Typesetter) -> None:
        self.setter, own = setter, plain_names(variables)
        self.renamed = own is None or any(name.partition("_")[0] in letters for name in own)
        self.names = [f"x_{{{k + 1}}}" for k in range(len(variables))] if self.renamed else own or []

    def equation(self, symbol: str, terms: Terms) -> list[str]:
        return [
            f"{symbol} =",
            *self.setter.linear((terms[m], monomial(m, self.names)) for m in graded(terms)),
        ]

    def formulas(self, subject: str, polynomials: Mapping[str, Terms], place: str) -> Block:
        numbers = [a for terms in polynomials.values() for a in terms.values()]
        if not self.setter.fits(numbers):
            return self.setter.omitted(subject, numbers, place)
        return listing(self.equation(symbol, terms) for symbol, terms in polynomials.items())

    def opening(self, p: Terms) -> Iterator[Block]:
        yield Heading("Polynomial")
        if self.renamed:
            yield (
                "The variables are written $x_1, x_2, \\dots$, in the order of the certificate's list "
                "`variables`."
            )
        yield self.formulas("$p$", {"p": p}, "polynomial")

    def squares(
        self, squares: Sequence[Square], place: str, factors: Sequence[str] = (), start: int = 1
    ) -> Iterator[Block]:
        """Each weight w and polynomial q, and the factor G if there are any."""
        numbers = [a for square in squares for a in (square.weight, *square.terms.values())]
        if not self.setter.fits(numbers):
            yield self.setter.omitted(counted(len(squares), "weighted square"), numbers, place)
            return
        lines: list[str] = []
        for k, square in enumerate(squares, start):
            weight = f"w_{{{k}}} = {self.setter.exact(square.weight)},"
            factor = [[f"G_{{{k}}} = {factors[k - start]},"]] if factors else []
            lines += listing([[weight], *factor, self.equation(f"q_{{{k}}}", square.terms)]).lines
        yield Display(tuple(lines))

    def coordinates(self, point: Vector) -> Iterator[Block]:
        if point:
            yield self.setter.table(dict(zip(self.names, point))) or self.setter.omitted(
                "the point", point, "evidence.point"
            )


class _Report(Formulas):
    def __init__(self, document: Mapping[str, Any], setter: Typesetter) -> None:
        self.polynomial, self.proof = decode(document)
        self.shifted = document["question"] == "bound"
        super().__init__(self.polynomial.variables, _LETTERS, setter)

    def identity(self) -> Iterator[Block]:
        squares, bound, setter = self.proof.squares or (), self.proof.bound, self.setter
        constant = "\\gamma_0 + " if bound else ""
        yield "**An identity.** Expanding both sides shows that"
        yield display(
            f"p = {constant}" + (f"\\sum_{{k=1}}^{{{len(squares)}}} w_k\\, q_k^2" if squares else "0")
        )
        ending = "" if not squares else ". Every weight $w_k$ is nonnegative, so it has a real square root."
        start = f"with $\\gamma_0 {setter.equals(bound)}$" if bound else "holds as an identity of polynomials"
        yield start + (ending or ".")
        yield from self.squares(squares, "evidence.squares")

    def point(self) -> Iterator[Block]:
        point = self.proof.point or ()
        yield (
            f"**A value.** At the point below, $p {self.setter.equals(self.polynomial.at(point))}$. A sum "
            "of squares is nowhere negative, so $p - \\gamma$ is none for any $\\gamma$ above this value."
        )
        yield from self.coordinates(point)

    def _values(self, symbol: str, values: Terms, basis: list[Monomial], place: str) -> Iterator[Block]:
        table = {f"{symbol}({monomial(m, self.names) or 1})": values[m] for m in graded(values)}
        shown = self.setter.table(table) if table else display(f"{symbol} = 0")
        yield shown or self.setter.omitted(f"${symbol}$", values.values(), place)
        if shown and 0 < len(basis) <= _LARGEST_MATRIX:
            moments = sparsify(
                values.get(product(m, n), ZERO) for k, m in enumerate(basis) for n in basis[k:]
            )
            if self.setter.fits(a for _, a in moments):
                yield from self.setter.point(f"M({symbol})", Product.of([PSD(len(basis))]), moments, place)

    def functional(self) -> Iterator[Block]:
        stated, proof, setter = self.polynomial, self.proof, self.setter
        basis = graded(sufficient_basis({*stated.terms, *[stated.one] * self.shifted}, proof.cuts))
        target = "p - \\gamma" if self.shifted else "p"
        terms = "$p$ and a constant" if self.shifted else "$p$"
        cuts = f", and in {counted(len(proof.cuts), 'further direction')}" * bool(proof.cuts)
        yield (
            f"**The monomials of the squares.** Suppose that ${target} = \\sum_k q_k^2$. Leading forms of "
            "squares cannot cancel, so twice the exponent of any monomial in a $q_k$ lies in the Newton "
            f"polytope of the terms of {terms}. Take the monomials that meet the polytope's bounds on "
            f"each exponent and on the total degree{cuts}. If the square of one is "
            "neither among these terms nor a product of two others, then the squares of its "
            "coefficients add up to 0, and it can be dropped. Repeating this leaves a list $\\mathbf{m}$ of "
            f"{counted(len(basis), 'monomial')}."
        )
        if setter.first(basis, _MOST_MONOMIALS)[1]:
            setter.shortened = True
        elif basis:
            yield enumerated("\\mathbf{m}:", (monomial(m, self.names) or "1" for m in basis))
        yield (
            f"So ${target} = \\mathbf{{m}}^{{T}} \\mathbf{{Q}}\\, "
            "\\mathbf{m}$ with a positive semidefinite $\\mathbf{Q}$. For a linear functional $L$ on "
            "polynomials, let $M(L) = L(\\mathbf{m} \\mathbf{m}^{T})$, so that "
            f"$L({target}) = \\langle M(L), \\mathbf{{Q}} \\rangle$. A functional below is 0 on all "
            "monomials that are not listed."
        )
        if steps := proof.reduction:
            yield (
                f"**Facial reduction**, in {counted(len(steps), 'step')}. Let $V_0$ be the whole space. "
                f"Each $L_k$ has $L_k(p) = 0${' and $L_k(1) = 0$' * self.shifted}, and $M(L_k)$ is positive "
                "semidefinite on $V_{k-1}$. So the range of $\\mathbf{Q}$ lies in the subspace $V_k$ of "
                "$V_{k-1}$ on which the quadratic form $M(L_k)$ vanishes."
            )
            shown, rest = setter.first(steps, _MOST_STEPS)
            for k, step in enumerate(shown):
                yield from self._values(f"L_{{{k + 1}}}", step, basis, f"evidence.reduction[{k}]")
            if rest:
                numbers = (a for step in rest for a in step.values())
                yield setter.omitted(counted(len(rest), "further step"), numbers, "evidence.reduction")
        values = proof.functional or {}
        total = sum((a * values.get(m, ZERO) for m, a in stated.terms.items()), ZERO)
        mass = values.get(stated.one, ZERO) if self.shifted else ZERO
        if mass:
            ending = f"So $\\gamma \\le L(p) / L(1) {setter.equals(total / mass)}$."
        else:
            ending = (
                f"But {'$L(1) = 0$ and ' * self.shifted}$L(p) {setter.equals(total)} < 0$: a contradiction."
            )
        yield (
            "**The separating functional.** For the $L$ below, $M(L)$ is positive semidefinite"
            f"{f' on $V_{{{len(steps)}}}$' * bool(steps)}, so $L({target}) \\ge 0$. {ending}"
        )
        yield from self._values("L", values, basis, "evidence.functional")


def _claim(proved: Mapping[str, Any], digits: int, setter: Typesetter) -> Iterator[Block]:
    if proved["status"] == "infeasible":
        yield "For no real $\\gamma$ is $p - \\gamma$ a sum of squares of real polynomials."
    elif proved["lower"] is not None or proved["upper"] is not None:
        yield (
            "Let $\\gamma^\\ast$ be the supremum of the $\\gamma$ for which $p - \\gamma$ is a sum of "
            "squares of real polynomials. Then $p \\ge \\gamma^\\ast$ everywhere, and"
        )
        yield from value("\\gamma^\\ast", proved, digits, setter)
    elif proved["sos"] is None:
        yield "The certificate does not decide whether $p$ is a sum of squares."
    else:
        yield f"The polynomial $p$ is {'' if proved['sos'] else 'not '}a sum of squares of real polynomials."


def sections(document: Mapping[str, Any], proved: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    report = _Report(document, setter)
    proof = report.proof
    yield Heading("An exact proof about sums of squares", 1)
    yield from report.opening(report.polynomial.terms)
    yield Heading("Claim")
    yield from _claim(proved, document["digits"] if report.shifted else 0, setter)
    parts = (
        (proof.squares, report.identity),
        (proof.point, report.point),
        (proof.functional, report.functional),
    )
    if blocks := [block for part, write in parts if part is not None for block in write()]:
        yield Heading("Proof")
        yield from blocks
        yield "The claim follows. $\\square$"
