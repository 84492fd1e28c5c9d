"""Reports of kind `positivity`."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..results.summary import counted
from ..sos.positivity.proof import Identity, Summand, decode
from .markup import Block, Heading, display
from .problems import value
from .sos import Formulas
from .typesetting import Typesetter

_LETTERS = {"p", "q", "w", "g", "G", "h", "D", "S", "M"}


class _Report(Formulas):
    def __init__(self, document: Mapping[str, Any], setter: Typesetter) -> None:
        self.stated, self.proof = decode(document)
        super().__init__(self.stated.polynomial.variables, _LETTERS, setter)

    def region(self) -> Iterator[Block]:
        conditions = self.stated.conditions
        if not conditions:
            yield "The region is the whole space."
            return
        signs = [
            f"$g_{{{k}}} " + ("= 0$" if g.is_equation else "\\ge 0$") for k, g in enumerate(conditions, 1)
        ]
        yield f"The region is the set of real points with {', '.join(signs)}, where"
        yield self.formulas(
            "the conditions", {f"g_{{{k}}}": g.terms for k, g in enumerate(conditions, 1)}, "conditions"
        )

    def identity(self, identity: Identity) -> Iterator[Block]:
        """The checker's u^power + u D + S + M = 0, with u = gamma - p, as it is usually written."""
        power, has_denominator = identity.power, bool(identity.denominator)
        right, ending = "S" + " + M" * bool(identity.multiples), "So $p \\ge \\gamma$ on the region."
        if identity.is_contradiction:
            formula, ending = f"-1 = {right}", "So the region has no point."
        elif power == 1:
            formula = ("(1 + D)(p - \\gamma)" if has_denominator else "p - \\gamma") + f" = {right}"
        else:
            left = "D\\,(p - \\gamma)" if has_denominator else "0"
            formula = f"{left} = " + (f"(\\gamma - p)^{{{power}}}" if power else "1") + f" + {right}"
            ending = f"Where $p < \\gamma$, the right side would be positive and the left side not. {ending}"
        bound = "" if identity.is_contradiction else f", with $\\gamma {self.setter.equals(identity.bound)}$,"
        yield f"**An identity.** Expanding shows that{bound}"
        yield display(formula + ".")
        yield (
            f"Here {'$D$ and $S$ are sums' if has_denominator else '$S$ is a sum'} of terms "
            "$w_k\\, q_k^2\\, G_k$, with a weight $w_k \\ge 0$ and a product $G_k$ of conditions, "
            "so no term is negative on the region. "
            + "The sum $M$ of multiples $h_j\\, g_j$ of the equations is 0 there. " * bool(identity.multiples)
            + ending
        )
        if has_denominator:
            yield from self._summands("D", identity.denominator, "denominator", 1)
        start = 1 + sum(len(part.squares) for part in identity.denominator)
        yield from self._summands("S", identity.products, "products", start)
        if multipliers := {f"h_{{{k + 1}}}": terms for k, terms in identity.multipliers.items()}:
            yield "The multipliers in $M$ are"
            yield self.formulas("the multipliers", multipliers, "evidence.identity.multiples")

    def _summands(self, symbol: str, summands: tuple[Summand, ...], key: str, start: int) -> Iterator[Block]:
        squares = [s for part in summands for s in part.squares]
        factors = [
            " ".join(f"g_{{{k + 1}}}" for k in part.conditions) or "1"
            for part in summands
            for _ in part.squares
        ]
        yield f"The sum ${symbol}$ has {counted(len(squares), 'term')}."
        yield from self.squares(squares, f"evidence.identity.{key}", factors, start)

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
