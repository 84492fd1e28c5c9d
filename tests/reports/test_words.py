"""What `exactcone verify` says about an accepted certificate."""

import json
import subprocess
import sys
from dataclasses import replace

import pytest
import sympy

import exactcone
from exactcone import checker, models, sos
from exactcone.certify.certificate import certify, seal
from exactcone.certify.decoding import decode_problem
from exactcone.cli import main
from exactcone.cli.descriptions import describe
from exactcone.problem import Evidence, Limit
from exactcone.problem.public import Problem
from exactcone.reports import report
from exactcone.results.storage import relation_to
from tests.checker.helpers import CASES, LP, NEGATIVE, dual, primal, v
from tests.reports.helpers import MAKERS, X, Y, certificate
from tests.reports.variations import accepted, body_of, edits, rescaled, unreduced

SAYS = {
    "blocks": ["minimise <c, x> subject to Ax = b", "K = psd(2) x nonneg(1) x free(1); 2 constraints"],
    "dual": ["maximise b.y subject to c - A^T y"],
    "face": ["the smallest face", "ranks at most [1]"],
    "diagnosis": ["K = psd(2); 1 constraint", "Its dual", "both sides have the same value"],
    "motzkin": ["p = x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1", "not a sum of squares"],
    "long bound": ["in 3 real variables", "the certificate holds it"],
    "theta": ["Lovász number", "0-1, 0-4, 1-2, 2-3, 3-4", "sqrt(5)", "of its complement, in dimension 3"],
    "weighted": ["semidefinite relaxation", "0-2 (weight -1)", "weight 7/2, a maximum cut"],
    "trust region": ["x*y - x", "x^2 + y^2 - 1 <= 0", "-3*sqrt(3)/4", "For the relaxation"],
    "escape": ["unbounded", "a half-line"],
    "counterexample": ["counterexample: the step ends at the midpoint", "lowers the objective"],
    "holds": ["holds for this step"],
    "trivial": ["not applicable: the ray is trivial"],
}


def said(document):
    return "\n".join(describe(checker.check(document, confined=False), document))


@pytest.mark.parametrize("name", SAYS)
def test_verify_names_the_subject_and_the_result(name, tmp_path, capsys):
    (path := tmp_path / "c.json").write_text(json.dumps(certificate(name)))
    assert main(["verify", str(path)]) == 0
    text = capsys.readouterr().out
    assert [phrase for phrase in SAYS[name] if phrase not in text] == []


def test_verifying_a_solution_loads_no_solver(tmp_path):
    (path := tmp_path / "c.json").write_text(json.dumps(certificate("surd")))
    heavy = "{'sympy', 'numpy', 'exactcone.solver', 'exactcone.sos'}"
    code = f"import sys, exactcone.cli as c; c.main(sys.argv[1:]); sys.exit(len({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code, "verify", path], capture_output=True).returncode == 0


@pytest.mark.parametrize("name", MAKERS)
def test_the_spelling_of_numbers_changes_no_word(name):
    document = certificate(name)
    for body in (unreduced(body_of(document)), rescaled(body_of(document))):
        other = seal(document["kind"], body).document
        assert (said(other), report(other)) == (said(document), report(document))


@pytest.mark.parametrize("name", ["unattained", "face", "no bound", "weighted", "escape", "trivial"])
def test_missing_null_and_ignored_keys(name, monkeypatch):
    document = certificate(name)
    for found in accepted(document["kind"], edits(body_of(document))):
        monkeypatch.setattr(checker, "check", lambda _, allowance, proved=found.proved: proved)
        text = "\n".join(describe(found.proved, found.document)) + report(found.document, full=True)
        assert "None" not in text


def test_names_cannot_rewrite_a_formula():
    assert "p = x1^2\nVariables:  x1 is '1 - y'" in said(
        sos.decompose(sympy.Symbol("1 - y") ** 2).certificate
    )
    assert "\\mathrm{xy}^{2}" in report(sos.decompose("xy^2").certificate)
    for names in (["x", "x"], ["x", "y + 1"]):
        document = certificate("trust region")
        assert "x1*x2 - x1" in said(document | {"program": document["program"] | {"names": names}})


def test_a_point_of_the_relaxation_is_not_called_a_point_of_the_program():
    """No x has x^2 = y^2 = 1 and xy = 0, but the identity matrix is feasible for the relaxation."""
    equations = [sympy.Eq(X**2, 1), sympy.Eq(Y**2, 1), sympy.Eq(X * Y, 0)]
    text = said(models.quadratic_program(X**2, equations).solve().certificate)
    assert "undecided" in text and "Ranks" not in text and "At most" not in text
    assert text.index("For the relaxation:") < text.index("an exactly feasible point")


def test_idle_evidence_is_called_what_it_is():
    assert "approach" not in said(certify(primal(*LP), Evidence(limit=Limit(v(1, 0, 0), ())), 3).document)
    statement, boxed, *_ = CASES["ball without rows"]
    document = certify(statement, replace(boxed, point=v(1, 0, 1), bound=()), 3).document
    assert "of equal value" not in said(document) and "solution in the box, $x$ has rank" in report(document)
    assert "2 iterates of the dual" in said(
        certify(dual(*LP), Evidence(), 3, [v(0, 1, 0), v(1, 0, 0)]).document
    )


def test_an_infeasible_side_is_not_asked_to_attain():
    body = body_of(exactcone.diagnose(Problem._of(primal(*NEGATIVE))).certificate)
    body["stated"]["evidence"] = {}
    assert "Attained" not in said(seal("diagnosis", body).document)


def test_a_verdict_is_about_the_files_own_step():
    document = certificate("counterexample")
    x, f, g = v(1, 0, 0, 1, 0, 0), v(0, 0, 0, -2, 0, 0), v(0, 0, 0, 0, 0, 2)
    bare = decode_problem(document["problem"])
    given = replace(bare, x=x, f=f, g=g)
    assert [relation_to(document, s) for s in (bare, given, given.dual())] == ["stated", "stated", "dual"]
    for other in (replace(given, x=v(1, 0, 0, 0, 0, 1)), replace(given, f=g, g=f), replace(given, g=x)):
        with pytest.raises(checker.Rejected, match="another step"):
            relation_to(document, other)
    turned = document | {"problem": document["problem"] | {"side": "dual", "maximise": True}}
    assert relation_to(turned, given.dual()) == "dual"
