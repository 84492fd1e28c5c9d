"""The printed proofs. SymPy reads their equations back."""

import re

import pytest
import sympy

from exactcone import checker, sos
from exactcone.certify.certificate import seal
from exactcone.cli.descriptions import describe
from exactcone.reports import report
from tests.sos.helpers import MOTZKIN


def described(document):
    return "\n".join(describe(checker.check(document, confined=False), document))


def identity(result):
    """The lines below the first heading of a proof, joined."""
    return " ".join(re.search("Proved by:.*\n((?:  .*\n?)+)", str(result))[1].split())


@pytest.mark.parametrize(
    ("polynomial", "conditions"),
    [("x*y*z", ["x^2 + y^2 + z^2 = 1"]), ("x + y + z", ["x^2 + y^2 + z^2 = 1"]), ("x^4 + x", [])],
)
def test_an_identity_over_a_field_reads_back_with_no_double_sign(polynomial, conditions):
    result = sos.minimum(polynomial, conditions)
    text, (minpoly, index) = identity(result), re.search(r"a = root\((.*), (\d+)\)", str(result)).groups()
    assert not re.search(r"[-+] ?-|- ?\(-|\(-?[\w/*]+\)(?!\^)|\(\w\)", text)
    a, t = sympy.symbols("a t")
    difference = sympy.expand(sympy.sympify(f"{text.removeprefix('p =')} - ({polynomial})"))
    assert sympy.rem(difference, sympy.sympify(minpoly).subs(t, a), a) == 0
    root = sympy.CRootOf(sympy.sympify(minpoly), int(index))
    bound = sympy.sympify(re.search(r"p = (.*) at ", str(result))[1]).subs(a, root)
    assert root > 0 and float(bound) == pytest.approx(float(result.lower))


def test_constants_are_added_and_variables_need_no_brackets():
    assert identity(sos.nonnegative(MOTZKIN)).endswith("q = 2 + x^2 + y^2")
    assert identity(sos.nonnegative("x*y", ["x >= 0", "y >= 0"])) == "p = x*y"
    assert identity(sos.decompose("x^2 - 2*sqrt(2)*x + 2")) == "p = (x - sqrt(2))^2"


def test_the_letters_of_the_text_are_no_variables():
    assert "P = 0 at p = 3, x = 3" in str(sos.minimum("x - p", ["x >= p", "p >= 3"]))
    text = described(sos.lower_bound("g^2 - 2*g + p^2 + P^2 + L^2").certificate)
    assert "constants G that can be taken from p_," in text and "p_ - G is" in text and "L_(p_) = -1" in text
    text = str(sos.minimum(MOTZKIN.replace("x", "f").replace("y", "q") + " - 2"))
    assert "F = p + 2" in text and "Q*F = " in text


@pytest.mark.parametrize(
    ("names", "legend"),
    [
        (("x", "\N{CYRILLIC SMALL LETTER HA}"), r"x1 is 'x', x2 is '\u0445'"),
        (("o", "\N{GREEK SMALL LETTER OMICRON}"), r"x1 is 'o', x2 is '\u03bf'"),
    ],
)
def test_names_that_look_alike_are_numbered(names, legend):
    text = described(sos.nonnegative(sympy.Symbol(names[0]) - sympy.Symbol(names[1])).certificate)
    assert "p = x1 - x2" in text and legend in text


def test_the_multiples_of_one_equation_are_added():
    x = [[[1], "1"]]
    multiples = [{"condition": 0, "terms": [[[0], a]]} for a in ("5", "-2")]
    body = {
        "question": "nonnegative",
        "variables": ["x"],
        "polynomial": {"terms": [[[1], "3"]]},
        "conditions": [{"relation": "=", "terms": x}],
        "evidence": {"identity": {"bound": "0", "power": 1, "multiples": multiples}},
    }
    document = seal("positivity", body).document
    assert described(document).endswith("\n  p = 3*x")
    assert re.findall(r"h_\{.*", report(document)) == ["h_{1} = 3"]
