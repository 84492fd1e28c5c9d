"""Reports of kind `positivity`."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..results.summary import counted
from ..sos.positivity.proof import Identity, Summand, decode
from .markup import Block, Heading, display
from .problems import value
from .sos import Formulas
from .typesetting import Typesetter, side_by_side

_MOST_LISTED = 24
_LETTERS = {"p", "q", "w", "g", "G", "h", "u", "D", "S", "M"}


class _Report(Formulas):
    def __init__(self, document: Mapping[str, Any], setter: Typesetter) -> None:
        self.stated, self.proof = decode(document)
        super().__init__(self.stated.polynomial.variables, _LETTERS, setter)

    def region(self) -> Iterator[Block]:
        conditions = self.stated.conditions
        if not conditions:
            yield "The region is the whole space."
            return
        shown = conditions[:_MOST_LISTED]
        signs = [f"$g_{{{k}}} " + ("= 0$" if g.is_equation else "\\ge 0$") for k, g in enumerate(shown)]
        yield f"The region is the set of real points with {', '.join(signs)}, where"
        yield from side_by_side(
            self.formula(f"g_{{{k}}}", g.terms, f"conditions[{k}]") for k, g in enumerate(shown)
        )
        if rest := conditions[_MOST_LISTED:]:
            numbers = (a for g in rest for a in g.terms.values())
            yield self.setter.omitted(
                f"{counted(len(rest), 'further condition')} of the region", numbers, "conditions"
            )

    def identity(self, identity: Identity) -> Iterator[Block]:
        power, has_denominator = identity.power, bool(identity.denominator)
        lead = {0: "1", 1: "u"}.get(power, f"u^{{{power}}}")
        shift = f"Let $u = \\gamma - p$, with $\\gamma {self.setter.equals(identity.bound)}$. "
        yield f"**An identity.** {shift * (not identity.is_contradiction)}Expanding shows that"
        yield display(
            lead + " + u D" * has_denominator + " + S" + " + M" * bool(identity.multiples) + " = 0."
        )
        yield (
            f"Here {'$D$ and $S$ are sums' if has_denominator else '$S$ is a sum'} of terms "
            "$w_k\\, q_k^2\\, G_k$, with a weight $w_k \\ge 0$ and a product $G_k$ of conditions, "
            "so no term is negative on the region. "
            + "The sum $M$ of multiples $h_j\\, g_j$ of the equations is 0 there. " * bool(identity.multiples)
            + "The left side would therefore be positive at any point of the region"
            + ("." if identity.is_contradiction else " with $u > 0$. So $p \\ge \\gamma$ on the region.")
        )
        if has_denominator:
            yield from self._summands("D", identity.denominator, "denominator")
        yield from self._summands("S", identity.products, "products")
        if identity.multiples:
            yield "The multipliers of $M$ are:"
        for k, terms in identity.multiples[:_MOST_LISTED]:
            yield self.formula(f"h_{{{k}}}", terms, "evidence.identity.multiples")
        if rest := identity.multiples[_MOST_LISTED:]:
            numbers = (a for _, terms in rest for a in terms.values())
            yield self.setter.omitted(
                counted(len(rest), "further multiplier"), numbers, "evidence.identity.multiples"
            )

    def _summands(self, symbol: str, summands: tuple[Summand, ...], key: str) -> Iterator[Block]:
        squares = [s for part in summands for s in part.squares]
        factors = [
            " ".join(f"g_{{{k}}}" for k in part.conditions) or "1" for part in summands for _ in part.squares
        ]
        yield f"The sum ${symbol}$ has {counted(len(squares), 'term')}."
        yield from self.squares(squares, f"evidence.identity.{key}", factors)

    def point(self) -> Iterator[Block]:
        point = self.proof.point or ()
        at = self.setter.equals(self.stated.polynomial.at(point))
        yield f"**A point.** The point below lies in the region, and there $p {at}$."
        yield from self.coordinates(point)


def _claim(proved: Mapping[str, Any], digits: int, setter: Typesetter) -> Iterator[Block]:
    if proved["empty"]:
        yield "The region is empty."
    elif proved["lower"] is not None or proved["upper"] is not None:
        attained = " It is attained." * bool(proved["minpoly"])
        yield f"Let $p^\\ast$ be the infimum of $p$ on the region.{attained} Then"
        yield from value("p^\\ast", proved, digits, setter)
    elif proved["nonnegative"] is None:
        yield "The certificate does not decide whether $p$ is nonnegative on the region."
    else:
        verdict = "nonnegative on" if proved["nonnegative"] else "negative at a point of"
        yield f"The polynomial $p$ is {verdict} the region."


def sections(document: Mapping[str, Any], proved: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    report = _Report(document, setter)
    proof = report.proof
    yield Heading("An exact proof about a polynomial on a region", 1)
    yield from report.opening(report.stated.polynomial.terms)
    yield from report.region()
    yield Heading("Claim")
    yield from _claim(proved, document["digits"] if proved["question"] == "bound" else 0, setter)
    if proof.identity or proof.point is not None:
        yield Heading("Proof")
        yield from report.identity(proof.identity) if proof.identity else ()
        yield from report.point() if proof.point is not None else ()
        yield "The claim follows. $\\square$"
