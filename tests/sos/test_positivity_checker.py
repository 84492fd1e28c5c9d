"""Certificates of kind `positivity` that are written by hand, and forgeries of them."""

import copy
import json
import re
from pathlib import Path

import pytest

from exactcone import checker


def terms(*coefficients):
    return [[[e], str(a)] for e, a in enumerate(coefficients) if a]


def product(conditions, weight, *coefficients):
    return {"conditions": conditions, "squares": [{"weight": str(weight), "terms": terms(*coefficients)}]}


def document(p, conditions, claim, point=None, **identity):
    return {
        "format": checker.FORMAT,
        "version": checker.VERSION,
        "kind": "positivity",
        "claim": {"question": "bound", **claim},
        "question": "bound",
        "digits": 5,
        "variables": ["x"],
        "polynomial": {"terms": p},
        "conditions": [{"relation": relation, "terms": g} for g, relation in conditions],
        "evidence": {"point": point, "identity": identity or None},
    }


def optimal(value):
    ends = {"lower": str(value), "upper": str(value), "minpoly": [str(-value), "1"]}
    return {"nonnegative": value >= 0, "empty": False, "status": "optimal", **ends}


GENUINE = {
    "interval": document(
        terms(0, 0, -1),
        [(terms(1, 1), ">="), (terms(1, -1), ">=")],
        optimal(-1),
        ["1"],
        bound="-1",
        power=1,
        products=[product([0, 1], 1, 1)],
    ),
    "equation": document(
        terms(0, 1),
        [(terms(0, -1, 1), "=")],
        optimal(0),
        ["0"],
        bound="0",
        power=1,
        products=[product([], 1, 0, 1)],
        multiples=[{"condition": 0, "terms": terms(-1)}],
    ),
    "denominator": document(
        terms(0, 1),
        [(terms(0, 1, 0, 1), ">=")],
        optimal(0),
        ["0"],
        bound="0",
        power=1,
        denominator=[product([], 1, 0, 1)],
        products=[product([0], 1, 1)],
    ),
    "cube": document(
        terms(0, 1),
        [(terms(0, 0, 0, 1), ">=")],
        optimal(0),
        ["0"],
        bound="0",
        power=3,
        products=[product([0], 1, 1)],
    ),
    "empty": document(
        terms(0, 1),
        [(terms(-1, 1), ">="), (terms(0, -1), ">=")],
        {"nonnegative": True, "empty": True, "status": "empty"},
        bound="0",
        power=0,
        products=[product([0], 1, 1), product([1], 1, 1)],
    ),
    "strict": document(
        terms(1),
        [],
        {"nonnegative": True, "status": "undecided", "lower": "0"},
        bound="0",
        power=0,
        denominator=[product([], 1, 1)],
    ),
}


@pytest.mark.parametrize("name", GENUINE)
def test_genuine_certificates_pass(name):
    assert checker.check(GENUINE[name], confined=False)["status"] == GENUINE[name]["claim"]["status"]


def test_the_certificates_in_the_specification():
    page = (Path(__file__).parents[2] / "docs" / "certificate-sos.md").read_text(encoding="utf-8")
    examples = map(json.loads, re.findall(r"```json\n(.*?)```", page, re.S))
    assert [checker.check(example, confined=False)["kind"] for example in examples] == ["sos", "positivity"]


@pytest.mark.parametrize(
    ("name", "path", "value", "cause"),
    [
        ("interval", "claim.nonnegative", True, "proves false"),
        ("interval", "kind", "sos", "add up|proves"),
        ("interval", "evidence.point", ["2"], "violates condition 1"),
        ("interval", "evidence.point", ["0"], "proves null"),
        ("interval", "evidence.point", [], "length 1"),
        ("interval", "evidence.identity.bound", "0", "add up"),
        ("interval", "evidence.identity.power", None, "integer"),
        ("interval", "evidence.identity.power", -1, "integer"),
        ("interval", "evidence.identity.products.0.conditions", [0], "add up"),
        ("interval", "evidence.identity.products.0.conditions", [0, -1], "integer"),
        ("interval", "evidence.identity.products.0.conditions", [0, 2], "integer"),
        ("interval", "evidence.identity.products.0.conditions", [0] * 101, "factors"),
        ("interval", "evidence.identity.products.0.squares.0.weight", "-1", "negative"),
        ("interval", "conditions.0.terms", terms(2, 1), "add up"),
        ("interval", "conditions.0.relation", ">", "one of"),
        ("interval", "conditions", [], "no condition"),
        ("equation", "conditions.0.relation", ">=", "not an equation"),
        ("equation", "evidence.point", ["2"], "violates condition 0"),
        ("denominator", "evidence.identity.denominator", None, "add up"),
        ("denominator", "evidence.identity.denominator.0.squares.0.weight", "-1", "negative"),
        ("cube", "evidence.identity.power", 1, "add up"),
        ("empty", "evidence.point", ["1"], "violates"),
        ("strict", "claim.empty", True, "proves null"),
    ],
)
def test_forgeries_are_rejected(name, path, value, cause):
    forged = part = copy.deepcopy(GENUINE[name])
    *route, last = (int(key) if key.isdigit() else key for key in path.split("."))
    for key in route:
        part = part[key]
    part[last] = value
    with pytest.raises(checker.Rejected, match=cause):
        checker.check(forged, confined=False)


@pytest.mark.parametrize("power", range(4))
def test_a_denominator_that_vanishes_on_the_region_proves_nothing(power):
    """Where -x^2 >= 0, the true identity x^2 * (-1) = -x^2 must not show that -1 >= 0."""
    identity = {"denominator": [product([], 1, 0, 1)], "products": [product([0], 1, 1)]}
    forged = document(terms(-1), [(terms(0, 0, -1), ">=")], {}, bound="0", power=power, **identity)
    with pytest.raises(checker.Rejected, match="add up"):
        checker.establish(forged)


@pytest.mark.parametrize("bits", range(11, 17))
def test_a_high_power_of_one_variable_does_not_pass_for_the_next(bits):
    count, rest = divmod(2**bits, 1000)
    square = {"weight": "1", "terms": [[[rest // 2, 0], "1"]]}
    products = [{"conditions": [0] * count, "squares": [square]}]
    forged = document(
        [[[0, 1], "1"]], [([[[1000, 0], "1"]], ">=")], {}, bound="0", power=1, products=products
    )
    with pytest.raises(checker.Rejected, match="add up"):
        checker.establish(forged | {"variables": ["x", "y"]})
