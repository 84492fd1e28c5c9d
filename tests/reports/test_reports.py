import copy
import hashlib
import json
import re
import shutil
import subprocess
from functools import cache

import pytest
import sympy
from flint import fmpq

import exactcone
from exactcone import sos
from exactcone.checker.document import KINDS
from exactcone.cli import main
from exactcone.fields import sqrt
from exactcone.reports import report
from exactcone.reports.problems import outward
from exactcone.reports.typesetting import Typesetter
from tests.reports.helpers import MAKERS, certificate

SAYS = {
    "trace": ["has 2 pivots", "extreme ray of $D_F$", "Not printed here"],
    "trace to the optimum": ["The last point is optimal"],
    "run": ["One pivot is a counterexample", "defined implicitly"],
    "surd": ["p^\\ast = -\\sqrt{5}", "A feasible point", "A lower bound"],
    "dual": ["\\text{maximise}\\quad b^{T} y", "An upper bound"],
    "cubic": ["t^{3} + 7 t^{2} - 49 t + 49", "largest real root", "\\beta_{2} ="],
    "isolated": ["Krawczyk", "are rounded"],
    "pivots": ["-\\tfrac{5}{4}", "The simplex path"],
    "blocks": ["\\mathbb{S}_{+}^{2} \\times \\mathbb{R}_{+}^{1} \\times \\mathbb{R}^{1}", "p^\\ast = -2"],
    "unattained": ["No feasible point attains the infimum", "Slater", "is not attained"],
    "dual unattained": ["attains the supremum", "A h_k = \\lambda_k b"],
    "infeasible": ["The problem is infeasible", "Farkas"],
    "weakly infeasible": ["Facial reduction", "Farkas"],
    "unbounded": ["unbounded below", "An improving ray"],
    "unbounded without a ray": ["unbounded below", "\\hat r"],
    "nothing": ["proves nothing"],
    "face": ["every feasible $x$ has rank 1", "Facial reduction", "relative interior"],
    "diagnosis": [
        "No feasible point attains",
        "The maximum $d^\\ast$ is attained",
        "no duality gap",
        "whole cone",
    ],
    "sos": ["is a sum of squares", "q_{1} ="],
    "scheiderer": ["is a sum of squares", "irreducible polynomial"],
    "motzkin": ["is not a sum of squares", "x^{2} y,\\ x y^{2},\\ x y,\\ 1", "M(L)"],
    "negative": ["x_{1}^{3} + \\lambda", "nowhere negative"],
    "bound": ["256 t^{3} - 1152 t^{2} + 864 t + 81", "\\gamma^\\ast = -\\alpha"],
    "no bound": ["For no real", "L(1) = 0"],
    "chain": ["-\\tfrac{3825}{4096}"],
    "long bound": ["Not printed here", "in the certificate"],
    "denominator": ["(1 + D)(p - \\gamma) = S", "G_{2} = g_{1}", "It is attained"],
    "empty region": ["The region is empty", "-1 = S"],
    "theta": ["\\vartheta(\\Gamma) = \\sqrt{5}", "orthonormal representation of the graph", "In dimension 3"],
    "maxcut": ["\\tfrac{1}{8}(25 + 5 \\sqrt{5})", "W(S) = 4", "is a maximum cut"],
    "weighted": ["W_{1,2} = \\tfrac{1}{2}"],
    "trust region": ["has rank 1", "p^\\ast = -\\tfrac{3}{4} \\sqrt{3}"],
    "convex": ["The program is convex", "\\xi = \\tfrac{1}{2}(1,\\ 1)"],
    "escape": ["unbounded below"],
    "counterexample": ["is a counterexample", "midpoint"],
    "holds": ["holds for this step"],
    "not basic": ["does not apply", "not a basic feasible"],
    "not extreme": ["not an extreme ray"],
    "trivial": ["the ray is trivial"],
}


@cache
def written(name, format, full=False):
    return report(certificate(name), format, fragment=True, full=full)


@pytest.mark.parametrize("name", MAKERS)
def test_the_argument_is_there(name):
    text = written(name, "markdown")
    assert [phrase for phrase in SAYS[name] if phrase not in text] == []
    assert text.count("$") % 2 == 0 and "None" not in text
    assert ("\\approx" in text) == ("are rounded" in text) and "@" not in text
    assert ("Not printed" in text) == ("--full" in text)
    if "--full" in text:
        assert not re.search("Not printed|--full", written(name, "markdown", full=True))


def test_every_kind_has_a_report():
    assert {certificate(name)["kind"] for name in MAKERS} == set(KINDS)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_all_reports_compile_and_fit_the_page(tmp_path):
    head, tail = report(certificate("nothing"), "latex").split("\\end{document}")
    body = "".join(written(name, "latex") for name in MAKERS)
    body += "".join(written(name, "latex", full=True) for name in ("isolated", "run", "long bound"))
    head = head.replace("margin=2.5cm", "textwidth=14cm")
    (tmp_path / "all.tex").write_text(head + body + "\\end{document}" + tail, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0 and "Overfull" not in run.stdout, run.stdout[-2000:]


def test_numbers():
    assert Typesetter().exact((1 - sqrt(fmpq(20))) / 3) == "\\tfrac{1}{3}(1 - 2 \\sqrt{5})"
    assert Typesetter().equals(fmpq(1, 3) + fmpq(1, 10**900)).startswith("\\approx 0.3333")
    assert (outward("-1/3", False, 3), outward("-1/3", True, 3)) == ("-0.334", "-0.333")
    assert outward("1/300000000", True, 2) == "3.34 \\cdot 10^{-9}"


@pytest.mark.parametrize("name", ["\\input{x}", "$<b>", "a\nb", "p", "q1"])
def test_users_names_are_never_markup(name):
    document = sos.decompose((sympy.Symbol(name) - 1) ** 2).certificate
    for format in ("markdown", "latex"):
        text = report(document, format)
        assert "p = x_{1}^{2} - 2 x_{1} + 1" in text and (len(name) < 3 or name not in text)


def test_command(tmp_path, capsys):
    source, out = tmp_path / "c.json", tmp_path / "r.tex"
    source.write_text(json.dumps(certificate("surd")))
    assert main(["report", str(source), "--out", str(out)]) == 0
    assert out.read_text().startswith("\\documentclass")
    assert hashlib.sha256(source.read_bytes()).hexdigest() in out.read_text()
    capsys.readouterr()
    assert main(["report", str(source), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["report"].startswith("# ")
    assert main(["report", str(source), "--out", str(source)]) == 2
    source.write_text(json.dumps(certificate("isolated")))
    assert main(["report", str(source), "--full"]) == 0 and "\\tilde x =" in capsys.readouterr().out
    assert main(["report", str(tmp_path / "missing")]) == 2


def test_a_forged_certificate_gets_no_report(tmp_path):
    document = copy.deepcopy(certificate("surd"))
    document["claim"]["status"] = "infeasible"
    with pytest.raises(exactcone.Rejected):
        report(document)
    (tmp_path / "c.json").write_text(json.dumps(document))
    assert main(["report", str(tmp_path / "c.json"), "--out", str(tmp_path / "r.md")]) == 1
    assert not (tmp_path / "r.md").exists()


def test_unchecked_parts_are_not_presented_as_verified():
    document = copy.deepcopy(certificate("face"))
    document["evidence"] |= {"bound": [[0, "7"]], "basic": True}
    assert report(document) == report(certificate("face"))
