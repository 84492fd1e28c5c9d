"""What the theorems say, and what is refused. These tests need no Coq."""

import json
import re
from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import exactcone
from exactcone import InputError, Problem, sos
from exactcone.cli import main
from exactcone.coq import export
from exactcone.coq.formulas import rational
from tests.coq.helpers import LIBRARY, ROOT, infeasible_by_its_face, without_exclusion
from tests.reports.helpers import certificate


def test_a_polynomial_appears_as_a_polynomial():
    exported = export(sos.nonnegative("1 - 4*x*y", ["x + y = 1"]))
    assert exported.theorem == "forall x y : R, x + y = 1 -> 0 <= 1 - 4*x*y"
    assert exported.theorem in "\n".join(exported.text.splitlines()[:20])


def test_an_empty_region_is_stated_as_such_and_not_as_a_vacuous_bound():
    assert export(sos.nonnegative("x - 7", ["x^2 + 1 <= 0"])).theorem.endswith("x^2 + 1 <= 0 -> False")


def test_an_sdpa_file_keeps_its_signs(tmp_path):
    path = tmp_path / "p.dat-s"
    path.write_text("1\n1\n2\n3\n0 1 1 2 5\n1 1 1 1 1\n1 1 2 2 1\n")
    exported = export(exactcone.solve(exactcone.read(path)))
    assert "forall y, lmi_feasible P y -> 15 <= dual_objective P y" in exported.theorem
    assert "cost := [Entry 0 0 1 5]" in exported.text
    assert "constraints := [([Entry 0 0 0 1; Entry 0 1 1 1], 3)]" in exported.text
    exported = export(exactcone.solve(exactcone.read(path).dual()))
    assert "primal_objective P x <= 15" in exported.theorem and "cost := [Entry 0 0 1 5]" in exported.text
    assert "constraints := [([Entry 0 0 0 1; Entry 0 1 1 1], 3)]" in exported.text


def test_the_theorem_says_as_much_as_the_evidence_shows():
    assert export(without_exclusion()).theorem.splitlines() == [
        "(forall x, primal_feasible P x -> 0 <= primal_objective P x) /\\",
        "(forall eps, 0 < eps -> exists x, primal_feasible P x /\\ primal_objective P x <= 0 + eps)",
    ]
    assert export(infeasible_by_its_face()).theorem == "forall x, ~ primal_feasible P x"


def test_only_an_unusable_name_changes():
    exported = export(sos.decompose("x2^2 + 2*x1^2 + 3*R^2"))
    assert exported.theorem.endswith("3*x_1^2 + 2*x1^2 + x2^2") and "written x_1" in exported.subject


def test_a_maximum_keeps_its_sense_and_constant():
    exported = export(ROOT / "proofs" / "optima" / "maxcut_c5.cert.json")
    assert "primal_feasible P x -> primal_objective P x <= 25/8 + 5/8*sqrt 5" in exported.theorem
    assert "constant := 5/2" in exported.text and "cuts" in exported.omitted[0]


def test_a_root_is_said_to_exist():
    cubic = "root(t^3 - t - 1, 0)"
    theorem = export(exactcone.solve(Problem([("nonneg", 1)], [1], [[cubic]], [-1]))).theorem
    assert re.match(
        r"\(exists a : R, (1\.32\d+ < a < 1\.32\d+ /\\ a\^3 - a - 1 = 0)\) /\\\nforall a : R, \1 ->", theorem
    )


def test_an_isolated_optimum_becomes_its_own_bounds_and_the_loss_is_told():
    document = certificate("isolated")
    exported = export(document)
    stated = [Fraction(text) for text in re.findall(r"-?\d+[./]\d+", exported.theorem)]
    assert stated == [Fraction(document["claim"][key]) for key in ("lower", "upper")]
    assert "attained" in exported.omitted[0]


def test_names_from_a_certificate_stay_text():
    document = {**sos.decompose("x^2").certificate, "variables": ["x *) Axiom no : False. (*"]}
    exported = export(document)
    assert "Axiom" not in exported.text and exported.theorem == "forall x_1 : R, 0 <= x_1^2"


@settings(derandomize=True, deadline=None)
@given(st.integers(-(10**12), 10**12), st.integers(0, 40), st.integers(0, 40), st.sampled_from([1, 3]))
def test_both_spellings_of_a_rational_are_its_value(numerator, twos, fives, other):
    number = Fraction(numerator, 2**twos * 5**fives * other)
    real, data = rational(fmpq(number.numerator, number.denominator))
    assert Fraction(real) == Fraction(*(int(part, 0) for part in data.split("/"))) == number


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("trace", "kind trace"),
        ("face", "kind face"),
        ("convex", "kind quadratic"),
        ("holds", "verdict holds"),
        ("motzkin", "linear functional"),
        ("nothing", "no bound"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(name, cause):
    with pytest.raises(InputError, match=cause):
        export(certificate(name))


def test_the_library_admits_nothing_and_the_definitions_fit_on_a_screen():
    for path in LIBRARY.glob("*.v"):
        assert not re.search(
            r"\b(Admitted|admit|Axiom|Parameter|Conjecture \w+ :|Unset)\b", path.read_text("utf-8")
        )
    text = export(certificate("surd")).text
    assert len(text[text.index("Definition sum") : text.index("Definition statement")].splitlines()) < 45


def test_the_smallest_counterexample_is_kept_as_it_is_exported():
    folder = ROOT / "proofs" / "conjecture"
    assert (folder / "Smallest.v").read_text("utf-8") == export(folder / "smallest.cert.json").text


def test_the_command(tmp_path, capsys):
    source, out = ROOT / "proofs" / "conjecture" / "smallest.cert.json", tmp_path / "Proof.v"
    assert main(["export", str(source), "--out", str(out)]) == 0
    assert "Not stated: that x is nondegenerate" in capsys.readouterr().out
    assert main(["export", str(source), "--out", str(out), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["theorem"].splitlines()[-1] in out.read_text("utf-8")
    for name in ("my-proof.v", "1.v", "Proof.txt"):
        assert main(["export", str(source), "--out", str(tmp_path / name)]) == 2
        assert "Coq takes only" in capsys.readouterr().err


def test_a_rejected_certificate_leaves_no_file(tmp_path):
    document = certificate("surd")
    forged, out = tmp_path / "c.json", tmp_path / "Proof.v"
    forged.write_text(json.dumps({**document, "claim": {**document["claim"], "lower": "0"}}))
    assert main(["export", str(forged), "--out", str(out)]) == 1 and not out.exists()
