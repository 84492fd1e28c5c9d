"""Why the evidence of a `solve` certificate proves its claim, for either side of the problem."""

from collections.abc import Iterator, Mapping
from typing import Any

from flint import fmpq

from ..certify.decoding import Decoder
from ..checker import cones
from ..checker.sparse import combine
from ..fields import ONE, ZERO, Scalar
from ..linalg import SparseVector
from ..linalg.vectors import negated
from ..problem import Side
from ..results.summary import counted
from .layout import enumerated, side_by_side
from .markup import Block, display
from .problems import listed, on_ranks
from .sides import Pair, Words
from .typesetting import Typesetter

_MOST_STEPS = 12


class Argument:
    def __init__(
        self,
        pair: Pair,
        side: Side,
        document: Mapping[str, Any],
        setter: Typesetter,
        root: str = "evidence",
        optimum: str = "p^\\ast",
    ) -> None:
        """`root` is the place of the evidence in the certificate, and `optimum` the symbol of the value."""
        self._pair, self._lp, self._document = pair, pair.lp, document
        self._root, self._setter, self._optimum = root, setter, optimum
        setter.has_other_signs |= pair.is_turned
        self._evidence = {key: part for key, part in document["evidence"].items() if part is not None}
        self._decoder = Decoder(self._evidence.get("field"))
        self._own, self._other = Words(pair, side), Words(pair, side.opposite)
        # The letter of a feasible point, and the element of the cone that it gives.
        self._u = self._own.letter
        self._element = self._own.point(self._u)
        self._face = "F" if self._evidence.get("reduction") else self._own.cone
        self._dual_face = "F^\\ast" if self._face == "F" else self._other.cone
        self._no_worse, self._no_better = ("\\ge", "\\le") if self._own.maximises else ("\\le", "\\ge")
        self._infinity = f"{optimum} = {'+' if self._own.maximises else '-'}\\infty"

    def steps(self, *keys: str) -> Iterator[Block]:
        """What these parts of the evidence show; by default all of them."""
        steps = {
            "point": self._point,
            "reduction": self._reduction,
            "bound": self._bound,
            "farkas": self._farkas,
            "limit": self._limit,
            "ray": self._ray,
            "exclusion": self._exclusion,
            "ball": self._ball,
        }
        for key in keys or steps:
            if key in self._evidence:
                yield from steps[key](self._evidence[key])

    def proof(self, proved: Mapping[str, Any]) -> Iterator[Block]:
        yield from self.steps()
        if proved["status"] in ("infeasible", "unbounded"):
            yield f"So the problem is {proved['status']}. $\\square$"
        elif proved["lower"] is None and proved["upper"] is None:
            yield "There is no bound to prove."
        else:
            yield {
                ("optimal", "exact"): f"The two bounds agree, so $\\bar {self._u}$ is optimal.",
                ("unattained", "exact"): "The two bounds agree, and no point attains them.",
            }.get((proved["status"], proved["proof"]), "The claim follows.") + " $\\square$"
        if proved.get("ranks"):
            yield self._ranks(proved)
        if count := proved.get("iterates"):
            yield from self._path(count)

    def _ranks(self, proved: Mapping[str, Any]) -> str:
        bar, where = ("", "At the solution in the box, ") if proved["proof"] == "isolated" else ("\\bar ", "")
        own, other = (f"${bar}{letter}$" for letter in ("xz" if self._own.is_primal else "zx"))
        dual = f", and {other} has rank {listed(proved['dual_ranks'])}" if proved["dual_ranks"] else ""
        text = f"{where or 'Here '}{own} has rank {listed(proved['ranks'])}{dual}."
        return f"**Ranks.** {text} {on_ranks(self._lp.cone)}".rstrip()

    def _path(self, count: int) -> Iterator[Block]:
        key = "pivots" if self._document.get("run") is None else "run"
        yield (
            f"**The simplex path.** The certificate also has {counted(count, 'iterate')} under `{key}`. Each "
            "is a basic solution of $Ax = b$, $x \\in K$, and $\\langle c, x \\rangle$ never "
            f"{'falls' if self._pair.is_turned else 'rises'} along them. The claim does not rest on this."
        )
        for k, iterate in enumerate(
            self._document["pivots"] if self._setter.full and key == "pivots" else ()
        ):
            x = Decoder(iterate.get("field")).sparse(iterate["x"])
            yield from self._setter.point(f"{{x_{{[{k}]}}}}", self._lp.cone, x, key)

    def _read(self, words: Words, pairs: Any) -> SparseVector:
        witness = self._decoder.sparse(pairs)
        return negated(witness) if self._pair.negates_y and not words.is_primal else witness

    def _show(
        self, symbol: str, words: Words, pairs: Any, place: str, slack: str, weight: Scalar = ONE
    ) -> list[Block]:
        """A witness, and for a y also its slack under that name, where both fit."""
        lp, setter, witness = self._lp, self._setter, self._read(words, pairs)
        shown = list(
            setter.point(symbol, lp.cone if words.is_primal else lp.m, witness, f"{self._root}.{place}")
        )
        if not words.is_primal and setter.fits(a for _, a in witness):
            sign = -1 if self._pair.is_turned else 1
            z = combine((sign * weight, dict(lp.cost)), *((-sign * a, dict(lp.rows[i])) for i, a in witness))
            if setter.fits(z.values()):
                name = f"({slack})" if "A" in slack and len(lp.cone.factors) > 1 else slack
                shown += setter.point(name, lp.cone, tuple(sorted(z.items())), "")
        return side_by_side(shown)

    def _number(self, words: Words, pairs: Any) -> Scalar:
        """A witness's value, with no vector as long as the cone's."""
        lp, witness = self._lp, dict(self._read(words, pairs))
        if not words.is_primal:
            return sum((lp.b[i] * a for i, a in witness.items()), ZERO)
        cone = cones.Product([cones.BY_NAME[factor.name](factor.size) for factor in lp.cone.factors])
        return sum((cone.weight(k) * a * witness[k] for k, a in lp.cost if k in witness), ZERO)

    def _objective(self, symbol: str, words: Words, pairs: Any) -> str:
        number = self._pair.stated.offset + self._number(words, pairs)
        return f"{self._pair.objective(words.side, symbol)} {self._setter.equals(number)}"

    def _improving(self, symbol: str, words: Words, pairs: Any) -> str:
        number = self._setter.equals(self._number(words, pairs))
        return f"${words.value(symbol)} {number} {'>' if words.maximises else '<'} 0$"

    def _gap(self, own: str, other: str) -> str:
        """The difference of two values that weak duality makes nonnegative."""
        return f"{other} - {own}" if self._own.maximises else f"{own} - {other}"

    def _chain(self, letter: str, words: Words, steps: list[Any], place: str) -> Iterator[Block]:
        shown, rest = self._setter.first(steps, _MOST_STEPS)
        for k, step in enumerate(shown):
            symbol = f"{letter}_{{{k + 1}}}"
            yield from self._show(symbol, words, step, f"{place}[{k}]", words.direction(symbol), ZERO)
        if rest:
            numbers = (a for step in rest for _, a in self._decoder.sparse(step))
            yield self._setter.omitted(counted(len(rest), "further step"), numbers, f"{self._root}.{place}")

    def _point(self, pairs: Any) -> Iterator[Block]:
        own, u = self._own, f"\\bar {self._u}"
        bound = f", so ${self._optimum} {self._no_worse} {self._objective(u, own, pairs)}$" * bool(
            self._optimum
        )
        feasible = own.point_in(u, own.cone, slack="\\bar z")
        yield f"**A feasible point.** The point ${u}$ below satisfies {feasible}{bound}."
        yield from self._show(u, own, pairs, "point", "\\bar z")
        if self._evidence.get("basic"):
            element, why = (u, "null space of $A$") if own.is_primal else ("\\bar z", "range of $A^\\ast$")
            yield (
                f"This is a basic solution: the span of the smallest face that contains ${element}$ meets "
                f"the {why} only in 0."
            )

    def _ray(self, pairs: Any) -> Iterator[Block]:
        own = self._own
        yield (
            f"**An improving ray.** The direction $r$ below satisfies {own.direction_in('r', own.cone)} and "
            f"{self._improving('r', own, pairs)}. Adding $t r$ to a feasible point keeps it feasible for "
            f"every $t \\ge 0$, so ${self._infinity}$."
        )
        yield from self._show("r", own, pairs, "ray", own.direction("r"), ZERO)

    def _reduction(self, steps: list[Any]) -> Iterator[Block]:
        own, other = self._own, self._other
        if len(steps) == 1:
            d, start, ending = "d_1", "The direction", f"in the face $F$ of ${own.cone}$"
        else:
            d, start = "d_k", f"Let $F_0 = {own.cone}$. For $k = 1, \\dots, {len(steps)}$ the direction"
            ending = "by induction in the face $F_k$ of $F_{k-1}$"
        if steps:
            cone = other.cone if len(steps) == 1 else "F_{k-1}^\\ast"
            yield (
                f"**Facial reduction.** {start} ${d}$ below satisfies {other.direction_in(d, cone)} and "
                f"${other.value(d)} = 0$. Every feasible ${self._u}$ has $\\langle {self._element}, "
                f"{other.direction(d)} \\rangle = {other.cost(d)} = 0$, so ${self._element}$ lies {ending} "
                f"that is orthogonal to ${other.direction(d)}$."
                + f" Put $F = F_{{{len(steps)}}}$."
                * (len(steps) > 1)
            )
        yield from self._chain("d", other, steps, "reduction")

    def _bound(self, pairs: Any) -> Iterator[Block]:
        own, other, w = self._own, self._other, f"\\bar {self._other.letter}"
        feasible = other.point_in(w, self._dual_face, slack="\\bar z")
        product = f"{self._element}, {w}" if other.is_primal else "x, \\bar z"
        yield (
            f"**{'An upper' if own.maximises else 'A lower'} bound.** The point ${w}$ below satisfies "
            f"{feasible}. So every feasible ${self._u}$ has "
            f"${self._gap(own.value(self._u), other.value(w))} = \\langle {product} \\rangle \\ge 0$, and "
            f"${self._optimum} {self._no_better} {self._objective(w, other, pairs)}$."
        )
        yield from self._show(w, other, pairs, "bound", "\\bar z")

    def _farkas(self, pairs: Any) -> Iterator[Block]:
        other = self._other
        yield (
            "**A Farkas certificate.** The direction $f$ below satisfies "
            f"{other.direction_in('f', self._dual_face)} and {self._improving('f', other, pairs)}. A "
            f"feasible ${self._u}$ would give "
            f"$0 \\le \\langle {self._element}, {other.direction('f')} \\rangle = {other.cost('f')} < 0$."
        )
        yield from self._show("f", other, pairs, "farkas", other.direction("f"), ZERO)

    def _limit(self, limit: Mapping[str, Any]) -> Iterator[Block]:
        own, other, optimum = self._own, self._other, self._optimum
        u, w, steps = f"{self._u}_0", other.letter, limit.get("directions") or []
        dual = other.point_in(w, "G^\\ast")
        yield (
            f"**Strong duality on a face.** The point ${u}$ below is feasible, with "
            f"${self._objective(u, own, limit['anchor'])}$. Let $G$ be the smallest face of ${own.cone}$ "
            f"that contains ${own.point(u)}$. With $G$ in place of ${own.cone}$ the problem is strictly "
            f"feasible. So by Slater's theorem its {own.best}, which is at "
            f"{'most' if own.maximises else 'least'} ${optimum}$, equals the {other.best} of "
            f"${self._pair.objective(other.side, w)}$ over the ${w}$ with {dual}. Take any such ${w}$. For "
            f"these cones $G^\\ast = {other.cone} + G^\\perp$, so ${other.point(w)} = s + n$ with "
            f"$s \\in H_0 = {other.cone}$ and $n \\perp G$."
        )
        yield from self._show(u, own, limit["anchor"], "limit.anchor", own.point(u))
        if steps:
            element, inside = (
                own.direction("r_k"),
                own.direction_in("r_k", "H_{k-1}^\\ast \\cap \\operatorname{span} G"),
            )
            yield (
                f"Each direction $r_k$ below satisfies {inside} and ${own.value('r_k')} = 0$. So "
                f"$\\langle {element}, s \\rangle = {own.cost('r_k')} = 0$, and $s$ lies in the face $H_k$ "
                f"of $H_{{k-1}}$ that is orthogonal to ${element}$."
            )
            yield from self._chain("r", own, steps, "limit.directions")
        last = f"H_{{{len(steps)}}}^\\ast \\cap \\operatorname{{span}} G"
        if (pairs := limit.get("point")) is not None:
            u = f"\\hat {self._u}"
            yield (
                f"The point ${u}$ below satisfies {own.point_in(u, last)}. So "
                f"${self._gap(own.value(u), other.value(w))} = \\langle {own.point(u)}, s \\rangle \\ge 0$ "
                f"for every such ${w}$, and ${optimum} {self._no_worse} {self._objective(u, own, pairs)}$, "
                f"whether or not ${u}$ is feasible."
            )
            yield from self._show(u, own, pairs, "limit.point", own.point(u))
        if (pairs := limit.get("ray")) is not None:
            r = "\\hat r"
            yield (
                f"The direction ${r}$ below satisfies {own.direction_in(r, last)} and "
                f"{self._improving(r, own, pairs)}. Then $0 \\le \\langle {own.direction(r)}, s \\rangle = "
                f"{own.cost(r)} < 0$. So there is no such ${w}$, and ${self._infinity}$."
            )
            yield from self._show(r, own, pairs, "limit.ray", own.direction(r), ZERO)

    def _exclusion(self, steps: list[Any]) -> Iterator[Block]:
        own, other, weight = self._own, self._other, "\\lambda_k "
        element, level = other.point("h_k", weight), other.value(f"\\bar {other.letter}")
        inside = other.point_in("h_k", "L_{k-1}^\\ast", weight)
        yield (
            f"**The bound is not attained.** Suppose that ${self._u}$ is feasible with "
            f"${own.value(self._u)} = {level}$, and let $L_0 = {self._face}$. Each pair $(h_k, \\lambda_k)$ "
            f"below satisfies {inside}, and"
        )
        product = self._gap(weight + level, other.value("h_k"))
        yield display(f"\\langle {self._element}, {element} \\rangle = {product}.")
        yield (
            f"For $k < {len(steps)}$ the right side is 0, which puts ${self._element}$ into the face $L_k$ "
            f"of $L_{{k-1}}$ that is orthogonal to ${element}$. "
            * (len(steps) > 1)
            + f"For $k = {len(steps)}$ the right side is negative, though the left side cannot be."
        )
        shown, rest = self._setter.first(steps, _MOST_STEPS)
        for k, step in enumerate(shown, 1):
            h, name, number = f"h_{{{k}}}", f"\\lambda_{{{k}}} ", self._decoder.number(step["weight"])
            blocks = self._show(h, other, step["witness"], "exclusion", other.point(h, name), number)
            yield from side_by_side([display(name + self._setter.equals(number)), *blocks])
        if rest:
            numbers = (a for step in rest for _, a in self._decoder.sparse(step["witness"]))
            yield self._setter.omitted(counted(len(rest), "further step"), numbers, f"{self._root}.exclusion")

    def _ball(self, ball: Mapping[str, Any]) -> Iterator[Block]:
        lp, setter, rows = self._lp, self._setter, set(ball.get("rows") or ())
        if dropped := [str(i + 1) for i in range(lp.m) if i not in rows]:
            yield "These equations of $Ax = b$ follow from the others, and are left out, with $y_i = 0$:"
            yield enumerated("i =", dropped)
        free = " (for free variables, $x \\circ z = z$)" * any(f.name == "free" for f in lp.cone.factors)
        size = fmpq(ball["radius"])
        bits = size.q.bit_length() - 1
        radius = f"= 2^{{-{bits}}}" if size * 2**bits == 1 else setter.equals(size)
        yield (
            f"**An optimal solution in a box.** With $z = {self._pair.slack('y')}$ and $\\circ$ the Jordan "
            f"product of the cone{free}, $\\Phi(x, y) = (Ax - b,\\ x \\circ z) = 0$ is a square system in "
            f"{counted(lp.cone.dim + len(rows), 'unknown')}. Let $B$ be the box of radius $\\rho {radius}$ "
            "about the rational point $m = (\\tilde x, \\tilde y)$ below. For a matrix $R$ close to "
            "$\\Phi'(m)^{-1}$, interval arithmetic shows that"
        )
        yield display("m - R\\,\\Phi(m) + (I - R\\,\\Phi'(B))(B - m) \\subset \\operatorname{int} B,")
        centre = self._pair.objective(Side.DUAL, "\\tilde y")
        yield (
            "so by Krawczyk's theorem $B$ contains a root. Throughout $B$, $x + z$ is interior to the "
            f"cone{' (free variables apart)' * bool(free)}. At the root $(x + z)^2 = (x - z)^2$, so $x$ and "
            "$z$ are the positive and negative parts of $x - z$. Thus both are feasible, and since "
            f"$\\langle x, z \\rangle = 0$ both are optimal. So ${self._optimum}$ is within "
            "$\\rho \\sum |b_i|$ of "
            f"${centre}${', where the sum is over the equations that are kept' * bool(dropped)}."
        )
        for words in (Words(self._pair, side) for side in Side):
            space, point = lp.cone if words.is_primal else lp.m, self._read(words, ball[words.letter])
            yield from setter.point(
                f"\\tilde {words.letter}", space, point, f"{self._root}.ball", rounded=True
            )
