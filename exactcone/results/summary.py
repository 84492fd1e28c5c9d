"""What a certificate of kind `solve`, `theta`, `maxcut` or `quadratic` proves, in plain words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from flint import fmpq

from ..fields import Scalar, minimal_polynomial
from ..problem import Snap
from .numerals import bound, closed_form, polynomial, root_between

_STATUS = {
    "optimal": "the optimum is attained",
    "unattained": "the value is known exactly, and no point attains it",
    "bracketed": "the problem is feasible, and its value lies between the bounds",
    "infeasible": "no point satisfies the constraints",
    "unbounded": "the problem is feasible, and its objective has no bound",
    "undecided": "only the bounds below are proved",
}
_LONGEST_LINE = 400


def labelled(label: str, text: str) -> str:
    return f"{label + ':':<11} {text}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def summarise(proved: Mapping[str, Any], document: Mapping[str, Any]) -> Iterator[str]:
    status, lower, upper, minpoly = (proved[key] for key in ("status", "lower", "upper", "minpoly"))
    nothing = status == "undecided" and lower is None and upper is None
    yield labelled("Status", f"{status}: {'nothing is proved' if nothing else _STATUS[status]}")
    value = minpoly and root_between(minpoly, lower, upper)
    form = None if value is None else closed_form(value)
    if form:
        yield labelled("Value", form)
    if minpoly and len(minpoly) > 2:
        yield labelled("Root of", _shown(minpoly))
    if not form or not form.lstrip("-").isdigit():
        for label, end, upward in (("At least", lower, False), ("At most", upper, True)):
            if end is not None:
                yield labelled(label, bound(fmpq(end), upward, document["digits"] + 3))
    relaxed = "relaxation" in proved
    if proved.get("ranks") is not None and status == "optimal":
        dual = "" if proved.get("dual_ranks") is None else f"; on the dual side {proved['dual_ranks']}"
        yield labelled("Ranks", f"{proved['ranks']}{dual}{' (in the relaxation)' * relaxed}")
    for k, part in enumerate((_relaxed_arguments if relaxed else _arguments)(proved, document)):
        yield labelled("Proved by", part) if k == 0 else " " * 12 + part


def coefficients_of(guess: Scalar | None) -> list[str] | None:
    """Its minimal polynomial, in the form of a certificate's `minpoly`."""
    return None if guess is None else list(map(str, minimal_polynomial(guess).coeffs()))


def describe_guess(guess: Scalar | None) -> Iterator[str]:
    if guess is not None and (minpoly := coefficients_of(guess)):
        text = closed_form(guess) or f"a root of {_shown(minpoly)}"
        yield labelled("Guess", f"{text}; this is not proved (--exact tries harder)")


def snap_record(snap: Snap | None) -> dict[str, Any]:
    """The JSON key about snapping, if any was asked for."""
    return {} if snap is None else {"snapped": asdict(snap)}


def snap_in_words(snap: Snap) -> str:
    changes = f"{counted(snap.changed, 'number')} changed, by at most {snap.largest_change:.2g}"
    changes += f"; {snap.zeroed} became 0" * bool(snap.zeroed)
    left = f"; {counted(snap.left, 'long number')} left alone" * bool(snap.left)
    return f"{changes if snap.changed else 'no number changed'} (tolerance {snap.tolerance:g}){left}"


def describe_rounding(snap: Snap | None, doubts: Sequence[str] = ()) -> Iterator[str]:
    if snap:
        yield labelled(
            "Snapped", snap_in_words(snap) + "; all this is about the snapped problem" * bool(snap.changed)
        )
    yield from (labelled("Warning", doubt) for doubt in doubts)


def _shown(minpoly: Sequence[str]) -> str:
    text = polynomial(minpoly)
    return (
        text
        if len(text) <= _LONGEST_LINE
        else f"a polynomial of degree {len(minpoly) - 1} (--json prints it)"
    )


def describe_run(proved: Mapping[str, Any]) -> Iterator[str]:
    """What a certificate of kind `trace` proves."""
    if proved["ranks"] is None:
        yield labelled("Run", "a feasible point, and no pivot")
    else:
        yield labelled(
            "Run", f"{counted(proved['pivots'], 'pivot')} of the paper's method, between basic solutions"
        )
        yield labelled("Landings", f"{proved['not_basic']} not basic before Algorithm 1")
        ends = (bound(fmpq(proved[key]), key == "upper", proved["digits"] + 3) for key in ("lower", "upper"))
        yield labelled("Last point", f"ranks {proved['ranks']}, objective from {' to '.join(ends)}")
    endings = {
        "optimal": "optimal: the last point is optimal",
        "unbounded": f"unbounded: {_STATUS['unbounded']}",
    }
    yield labelled("Status", endings.get(proved["status"], "nothing is proved about the optimum"))


def _relaxed_arguments(proved: Mapping[str, Any], document: Mapping[str, Any]) -> Iterator[str]:
    """A quadratic program's evidence is about its relaxation, which can be feasible when it is not."""
    if document.get("escape") is not None:
        yield "a half-line of feasible points, along which the objective has no bound"
        return
    maximise = document["program"]["maximise"]
    if proved["status"] == "undecided" and proved["lower"] is None and proved["upper"] is None:
        return
    if proved["convex"]:
        link = "is exact because the program is convex"
    elif proved["lower" if maximise else "upper"] is not None:
        link = "has a point of rank one"
    else:
        link = "holds every feasible point"
    yield f"Shor's relaxation, which {link}. For the relaxation:"
    yield from _arguments(proved, document)


def _arguments(proved: Mapping[str, Any], document: Mapping[str, Any]) -> Iterator[str]:
    evidence = document["evidence"]

    def has(key: str) -> bool:
        return evidence.get(key) is not None

    field = evidence.get("field")
    over = f"over a number field of degree {len(field['polynomial']) - 1}" if field else "over the rationals"
    if proved["proof"] == "isolated":
        yield "Krawczyk's test: a strictly complementary optimal pair exists in a box"
    if has("point"):
        yield f"an exactly feasible{', basic' if proved.get('basic') else ''} point {over}"
    if has("ray"):
        yield "a feasible ray that improves the objective"
    if limit := evidence.get("limit"):
        along = counted(len(limit.get("directions") or ()), "direction")
        if limit.get("ray") is not None:
            yield f"feasible points that approach an improving ray along {along}"
        elif limit.get("point") is not None:
            yield f"feasible points that approach a value along {along}"
        else:
            yield f"an exactly feasible point {over}"
    if steps := evidence.get("reduction"):
        yield f"{counted(len(steps), 'step')} of facial reduction"
    if has("bound"):
        equal = " of equal value" if proved["minpoly"] and proved["proof"] != "isolated" else ""
        yield f"an exactly feasible dual point{equal}" + (" for the reduced problem" if steps else "")
    if has("farkas"):
        yield "a Farkas certificate" + (" for the reduced problem" if steps else "")
    if chain := evidence.get("exclusion"):
        yield f"{counted(len(chain), 'step')} that exclude any point of the dual point's value"
    if proved.get("iterates"):
        # Iterates are points x, and <c, x> falls even where the stated objective is maximised.
        whose = " of the dual" if (document.get("problem") or {}).get("side") == "dual" else ""
        path = counted(proved["iterates"], "iterate")
        yield f"{path}{whose}: each feasible, basic and no worse than the last"
