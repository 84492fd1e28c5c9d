import json
import re
import runpy
import sys
from pathlib import Path

import pytest

import exactcone

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("script", "kind", "minpoly"),
    [
        ("from_sympy", "solve", ["-23", "2", "1"]),
        ("from_cvxpy", "solve", ["-83", "8", "100"]),
        ("kissing_number", "solve", ["-240", "1"]),
        ("lyapunov", "solve", ["0", "1"]),
        ("olympiad", "positivity", ["0", "1"]),
        ("qubit_states", "solve", ["1", "-60", "702", "-1836", "1377"]),
        ("eigenvalues", "solve", ["-4", "1"]),
        ("convex_quadratic", "quadratic", ["0", "1"]),
        ("trust_region", "quadratic", ["17", "12"]),
        ("lovasz_theta", "theta", ["-5", "0", "1"]),
        ("max_cut", "maxcut", ["-25", "2"]),
    ],
)
def test_each_script_ends_in_a_certificate(script, kind, minpoly, tmp_path, monkeypatch):
    if "cvxpy" in script:
        pytest.importorskip("cvxpy")
    monkeypatch.setattr(sys, "argv", [script, str(tmp_path / "proof.json")])
    runpy.run_path(str(ROOT / "examples" / f"{script}.py"))
    proved = exactcone.verify(tmp_path / "proof.json")
    assert (proved["kind"], proved["status"], proved["minpoly"]) == (kind, "optimal", minpoly)


def test_the_certificates_in_the_specification():
    page = (ROOT / "docs" / "certificate-models.md").read_text(encoding="utf-8")
    kinds = [
        exactcone.verify(json.loads(text))["kind"] for text in re.findall(r"```json\n(.*?)```", page, re.S)
    ]
    assert kinds == ["theta", "maxcut", "quadratic"]
