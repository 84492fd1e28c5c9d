"""What an accepted certificate is about, and what it proves, in plain words."""

from collections.abc import Callable, Iterator, Mapping
from itertools import groupby
from typing import Any, TypeAlias

from ..certify.decoding import Decoder
from ..results.numerals import brief
from ..results.summary import counted, describe_run, labelled, summarise

Json: TypeAlias = Mapping[str, Any]

_MOST_CONES, _MOST_EDGES, _MOST_TERMS, _MOST_CONSTRAINTS, _MOST_NAMES = 8, 24, 60, 12, 24
_VERDICTS = {
    "holds": "holds for this step: it ends at a basic solution",
    "counterexample": "counterexample: the step ends at the midpoint of two feasible points",
}


def describe(proved: Json, document: Json) -> Iterator[str]:
    return _KINDS[proved["kind"]](proved, document)


def _problem(problem: Json) -> Iterator[str]:
    primal, maximise = problem["side"] == "primal", problem["maximise"]
    term = "<c, x>" if primal else "b.y"
    offset = Decoder(problem.get("field")).number(problem["offset"])
    if offset:
        objective = f"{brief(offset, True)} {'+' if primal != maximise else '-'} {term}"
    else:
        objective = term if primal != maximise else f"-{term}"
    subject = "Ax = b, x in K" if primal else "c - A^T y in the dual of K"
    yield labelled("Problem", f"{'maximise' if maximise else 'minimise'} {objective} subject to {subject}")
    yield _sizes(problem)


def _sizes(problem: Json) -> str:
    runs = [(name, size, len(list(run))) for (name, size), run in groupby(problem["cones"])]
    cones = [f"{name}({size})" + f"^{count}" * (count > 1) for name, size, count in runs[:_MOST_CONES]]
    more = f" x ... ({len(problem['cones'])} cones)" * (len(runs) > _MOST_CONES)
    return labelled(
        "Sizes", f"K = {' x '.join(cones) or '{0}'}{more}; {counted(len(problem['A']), 'constraint')} in A"
    )


def _solve(proved: Json, document: Json) -> Iterator[str]:
    yield from _problem(document["problem"])
    yield from summarise(proved, document)


def _face(proved: Json, document: Json) -> Iterator[str]:
    from ..results.diagnosis import describe_face

    yield from _problem(document["problem"])
    yield labelled("Question", "the smallest face of the cone that holds the feasible set")
    yield from describe_face(proved)


def _diagnosis(proved: Json, document: Json) -> Iterator[str]:
    from ..results.diagnosis import describe_diagnosis

    yield from _problem(document["problem"])
    yield from describe_diagnosis(proved)


def _conjecture(proved: Json, document: Json) -> Iterator[str]:
    yield labelled(
        "Question", "whether the longest step from a basic x along an extreme ray (f, g) ends basic"
    )
    yield labelled("Problem", "minimise <c, x> subject to Ax = b, x in K")
    yield _sizes(document["problem"])
    yield labelled("Verdict", _VERDICTS.get(proved["verdict"], f"not applicable: {proved['reason']}"))
    if proved["ranks"] is not None:
        kind = {True: " and nondegenerate", False: " and degenerate", None: ""}[proved["nondegenerate"]]
        yield labelled("Start", f"x is basic{kind}, with ranks {proved['ranks']}")
    if proved["new_ranks"] is not None:
        effect = {True: "lowers", False: "does not lower", None: "may raise"}[proved["improving"]]
        yield labelled("Ray", f"g has ranks {proved['ray_ranks']}; the step {effect} the objective")
        yield labelled("End", f"the new point has ranks {proved['new_ranks']}")
    if proved["strictly_feasible"]:
        yield labelled("Also", "the problem is strictly feasible")
    if proved["bounded"]:
        yield labelled("Also", "the feasible set is bounded")
    if further := proved["steps"] - 1:
        listed = counted(further, "further listed step")
        yield labelled("Also", f"it holds for {listed}; nothing is proved about steps that are not listed")


def _trace(proved: Json, document: Json) -> Iterator[str]:
    yield from _problem(document["problem"])
    yield from describe_run(proved)


def _polynomial(document: Json) -> str:
    from ..sos.summary import letter_for

    variables = document.get("variables") or ()
    return f"{letter_for('p', variables)}, in {counted(len(variables), 'real variable')},"


def _sos(proved: Json, document: Json) -> Iterator[str]:
    from ..sos import summary

    subject = _polynomial(document)
    if proved["question"] == "sos":
        yield labelled("Question", f"whether {subject} is a sum of squares")
    else:
        g = summary.letter_for("g", document.get("variables") or ())
        yield labelled(
            "Question", f"the constants {g} that can be taken from {subject} and leave a sum of squares"
        )
    yield from summary.summarise(proved, document, source="the certificate holds")


def _positivity(proved: Json, document: Json) -> Iterator[str]:
    from ..sos.positivity import summary

    subject = _polynomial(document)
    where = "where the given conditions hold" if document.get("conditions") else "on the whole space"
    asked = (
        f"the infimum of {subject}" if proved["question"] == "bound" else f"whether {subject} is nonnegative"
    )
    yield labelled("Question", f"{asked} {where}")
    yield from summary.summarise(proved, document, source="the certificate holds")


def _graph(proved: Json, document: Json) -> Iterator[str]:
    order, edges = proved["vertices"], document["graph"]["edges"]
    vertices = counted(order, "vertex", "vertices")
    yield labelled("Graph", f"{vertices}, numbered from 0, and {counted(len(edges), 'edge')}")
    number = Decoder(None).number
    shown = [
        f"{i}-{j}" + "".join(f" (weight {brief(number(w), True)})" for w in weight if number(w) != 1)
        for i, j, *weight in edges[:_MOST_EDGES]
    ]
    if shown:
        yield labelled("Edges", ", ".join(shown) + ", ..." * (len(edges) > _MOST_EDGES))


def _theta(proved: Json, document: Json) -> Iterator[str]:
    yield labelled("Question", "the Lovász number of a graph")
    yield from _graph(proved, document)
    yield from summarise(proved, document)
    if (size := proved["dimension"]) is not None:
        yield labelled("Also", f"an optimal orthonormal representation of the graph, in dimension {size}")
    if (size := proved["complement_dimension"]) is not None:
        yield labelled(
            "Also",
            f"an orthonormal representation of its complement, in dimension {size}, whose squared cosines "
            "with the handle add up to the value",
        )


def _maxcut(proved: Json, document: Json) -> Iterator[str]:
    yield labelled("Question", "the value of the semidefinite relaxation of max-cut, which no cut exceeds")
    yield from _graph(proved, document)
    yield from summarise(proved, document)
    if proved["cut_weight"] is not None:
        verdict = "a maximum cut" if proved["cut_is_maximum"] else "not proved maximum"
        yield labelled("Cut", f"weight {proved['cut_weight']}, {verdict}")


def _quadratic(proved: Json, document: Json) -> Iterator[str]:
    from ..sos.names import legend, plain
    from ..sos.polynomial import written

    program = document["program"]
    decoder, count, constraints = (
        Decoder(program.get("field")),
        program["variables"],
        program.get("constraints") or [],
    )
    names = plain(program.get("names"), count)

    def formula(terms: list[Any]) -> str:
        if len(terms) > _MOST_TERMS:
            return f"(a quadratic of {len(terms)} terms)"
        numbers = ((i, j, decoder.number(a)) for i, j, a in terms)
        return written(
            {tuple((i, j).count(k + 1) for k in range(count)): a for i, j, a in numbers if a}, names
        )

    sizes = f"{counted(count, 'real variable')} and {counted(len(constraints), 'constraint')}"
    yield labelled("Program", f"{'convex' if proved['convex'] else 'not convex'}, with {sizes}")
    if (own := program.get("names")) and names != tuple(own):
        yield labelled("Variables", legend(names[:_MOST_NAMES], own) + ", ..." * (count > _MOST_NAMES))
    yield labelled("Maximise" if program["maximise"] else "Minimise", formula(program["objective"]))
    for constraint in constraints[:_MOST_CONSTRAINTS]:
        yield labelled("Subject to", f"{formula(constraint['terms'])} {constraint['relation']} 0")
    if rest := constraints[_MOST_CONSTRAINTS:]:
        yield labelled("Subject to", counted(len(rest), "further constraint"))
    yield from summarise(proved, document)
    if proved["tight"] is not None and any(constraint["relation"] == "<=" for constraint in constraints):
        yield labelled("Tight", f"{proved['tight']} of the inequalities, at the certificate's optimal point")


_KINDS: dict[str, Callable[[Json, Json], Iterator[str]]] = {
    "solve": _solve,
    "face": _face,
    "diagnosis": _diagnosis,
    "conjecture": _conjecture,
    "trace": _trace,
    "sos": _sos,
    "positivity": _positivity,
    "theta": _theta,
    "maxcut": _maxcut,
    "quadratic": _quadratic,
}
