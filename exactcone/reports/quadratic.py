"""Reports of kind `quadratic`: a quadratic program, through Shor's relaxation."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from ..certify.decoding import Decoder
from ..checker.numbers import Element, Number
from ..checker.quadratic import read_program
from ..checker.reading import Node
from ..cones import BY_NAME, Product
from ..fields import Scalar
from ..linalg import SparseVector, sparsify, unit
from ..problem import ConeLP, Statement
from ..results.summary import counted
from .argument import Argument
from .layout import listing, wrapped
from .markup import Block, Heading
from .problems import problem
from .sides import Pair
from .solution import claim
from .typesetting import Typesetter, plain_names

_MOST_NAMES = 12
_RELAXED = "p_{\\mathrm{SDP}}"
Terms: TypeAlias = list[tuple[int, int, Scalar]]


def _relaxation(program: Mapping[str, Any]) -> Statement:
    """The checker's own, which is sparse. Its numbers have the divisor taken out already."""
    problem, field = read_program(Node(program))[0], program.get("field")
    decoder = Decoder(field and {**field, "divisor": None})

    def scalar(a: Number) -> Scalar:
        return decoder.number(list(map(str, a.poly.coeffs()))) if isinstance(a, Element) else a

    def vector(v: Mapping[int, Number]) -> SparseVector:
        return tuple((k, scalar(v[k])) for k in sorted(v))

    cone = Product.of(BY_NAME[name](k.size) for name, k in zip(("psd", "nonneg"), problem.cone.factors))
    lp = ConeLP(cone, tuple(map(vector, problem.A)), unit(len(problem.A), 0), vector(problem.c))
    return Statement(lp, maximise=problem.maximise)


def _quadratic(terms: Terms, setter: Typesetter) -> list[str]:
    def symbol(i: int, j: int) -> str:
        return f"\\xi_{{{i}}}^2" if i == j > 0 else " ".join(f"\\xi_{{{k}}}" for k in (i, j) if k)

    ordered = sorted(terms, key=lambda term: (not term[0], not term[1], *term[:2]))
    return setter.linear((a, symbol(i, j)) for i, j, a in ordered)


def sections(document: Mapping[str, Any], proved: Mapping[str, Any], setter: Typesetter) -> Iterator[Block]:
    program = document["program"]
    statement, count, number = (
        _relaxation(program),
        program["variables"],
        Decoder(program.get("field")).number,
    )

    def read(terms: list[Any]) -> Terms:
        return [(i, j, a) for i, j, text in terms if (a := number(text))]

    constraints = [(read(f["terms"]), f["relation"] == "==") for f in program.get("constraints") or ()]
    yield Heading("An exact proof about a quadratic program", 1)
    yield Heading("Problem")
    names = plain_names(program.get("names") or ()) if count <= _MOST_NAMES else None
    order = f"which stand for ${', '.join(names)}$" if names else "in the certificate's order"
    yield (
        f"The program has {counted(count, 'real variable')} $\\xi_k$, {order}, "
        f"and {counted(len(constraints), 'constraint')}."
    )
    objective, sense = read(program["objective"]), "maximise" if statement.maximise else "minimise"
    if setter.fits(a for *_, a in objective):
        yield wrapped([f"\\text{{{sense}}}\\quad", *_quadratic(objective, setter)])
    else:
        yield setter.omitted(
            f"the objective, which is to be {sense}d", (a for *_, a in objective), "program.objective"
        )
    if not setter.fits(numbers := [a for terms, _ in constraints for *_, a in terms]):
        yield setter.omitted("the constraints", numbers, "program.constraints")
    elif constraints:
        yield "subject to"
        yield listing(
            [*_quadratic(terms, setter), "= 0" if equal else "\\le 0"] for terms, equal in constraints
        )
    yield Heading("Claim")
    yield from claim(statement.maximise, proved, document["digits"], setter)
    if proved["tight"] is not None and not all(is_equation for _, is_equation in constraints):
        yield f"The number of inequalities that are active at the optimal point is {proved['tight']}."
    yield Heading("Proof")
    if (escape := document.get("escape")) is not None:
        decoder = Decoder(escape.get("field"))
        yield (
            "Along the line $\\xi + t d$ each constraint is a polynomial in $t$ of degree at most 2. Those "
            "of the equations are zero, and those of the inequalities are zero or have a negative leading "
            "coefficient. So the points are feasible for all large $t$. The objective is not constant along "
            "the line, and its leading coefficient has the improving sign. $\\square$"
        )
        for symbol, key in (("\\xi", "x"), ("d", "d")):
            yield from setter.point(
                symbol, count, sparsify(map(decoder.number, escape[key])), f"escape.{key}"
            )
        return
    squared = not proved["convex"] and any(
        is_equation and not any(i for i, _, _ in terms) for terms, is_equation in constraints
    )
    yield (
        "**Shor's relaxation.** Each quadratic is a linear function of the matrix "
        f"$(1, \\xi)(1, \\xi)^{{T}}${' (linear equations are squared first)' * squared}. Put in its place "
        "any positive semidefinite matrix with 1 in the corner, and add a slack variable for each "
        "inequality. Every feasible $\\xi$ then gives a feasible $x$ of the same value in this program, "
        f"whose value is ${_RELAXED}$:"
    )
    pair = Pair(statement)
    yield from problem(pair, setter, "program")
    yield from Argument(pair, statement.side, document, setter, optimum=_RELAXED).steps()
    yield from _back(document, proved, statement.maximise, setter)


def _back(
    document: Mapping[str, Any], proved: Mapping[str, Any], maximise: bool, setter: Typesetter
) -> Iterator[Block]:
    if proved["status"] == "infeasible":
        yield "The relaxation is infeasible, and so is the program. $\\square$"
        return
    if proved["convex"]:
        why = (
            "The program is convex, so the first row $(1, \\xi)$ of a feasible matrix gives a feasible "
            "$\\xi$ that is no worse. So " + f"$p^\\ast = {_RELAXED}$"
        )
    elif proved["lower" if maximise else "upper"] is not None:
        why = (
            "The matrix of the relaxation's point has rank 1, so it is $(1, \\xi)(1, \\xi)^{T}$ for a "
            "feasible $\\xi$ of the same value. So the relaxation's bounds hold for the program too"
        )
    else:
        why = (
            "The relaxation bounds it on one side: $p^\\ast "
            + ("\\le" if maximise else "\\ge")
            + f" {_RELAXED}$"
        )
    yield f"**Back to the program.** {why}, and the claim follows. $\\square$"
    evidence = document["evidence"]
    if proved["proof"] == "exact" and evidence.get("point") is not None and proved["status"] == "optimal":
        x, count = Decoder(evidence.get("field")).sparse(evidence["point"]), document["program"]["variables"]
        yield "An optimal point is"
        first_row = tuple((k - 1, a) for k, a in x if 0 < k <= count)
        yield from setter.point("\\xi", count, first_row, "evidence.point")
