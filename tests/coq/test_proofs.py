"""Coq is the oracle: it accepts every export, and no forgery."""

import re

import pytest
from flint import fmpq

import exactcone
from exactcone import Problem, conjecture, pathological, sos
from exactcone.coq import export
from exactcone.coq.formulas import rational
from tests.coq.helpers import (
    ROOT,
    compile_library,
    coqc,
    failure,
    infeasible_by_its_face,
    needs_coq,
    small_certificate,
    without_exclusion,
)
from tests.reports.helpers import certificate
from tests.sos.test_positivity_checker import GENUINE

pytestmark = needs_coq

CUBIC = "root(t^3 - t - 1, 0)"
REALS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
}


def proof(name):
    return ROOT / "proofs" / f"{name}.cert.json"


def cubic_data():
    problem = Problem([("psd", 2)], [[1, CUBIC], [CUBIC, 1]], [[[1, 0], [0, 1]]], [1])
    return exactcone.solve(problem, exact=True)


@pytest.mark.parametrize(
    "make",
    [cubic_data, lambda: sos.minimum("x*y - x", ["x^2 + y^2 <= 1"]), lambda: proof("conjecture/smallest")],
    ids=["cone-LP", "polynomial", "conjecture"],
)
def test_a_file_compiles_on_its_own_and_assumes_only_reals_and_machine_integers(make, tmp_path):
    done = coqc(tmp_path, "Proof", text := export(make()).text)
    assert done.returncode == 0 and not done.stderr, done.stderr
    done = coqc(tmp_path, "Referee", re.search(r"Require Proof\..*\n", text)[0])
    assert done.returncode == 0, done.stderr
    axioms = set(re.findall(r"^([\w.']+)(?: :|$)", done.stdout.partition("Axioms:")[2], re.M))
    assert REALS >= {name for name in axioms if not name.startswith(("Uint63.", "PrimInt63."))} != set()


def cone_lps():
    # The later seeds add chains and limits, on each cone.
    for seed in (*range(24), 25, 42, 47, 83, 92, 97, 152, 185, 186, 280, 351, 374):
        yield f"seed {seed}", small_certificate(seed)
    for kind in pathological.KINDS:
        yield kind, exactcone.diagnose(pathological.generate(kind, 5, depth=3).problem)
    for name in ("dual", "isolated", "dual unattained", "unbounded without a ray", "theta", "weighted"):
        yield name, certificate(name)
    yield "empty rows", exactcone.solve(Problem([("nonneg", 1)], [1], [[1]] * 200 + [[0]], [1] * 200 + [0]))
    yield "exact infimum", without_exclusion()
    yield "infeasible by its face", infeasible_by_its_face()
    for name in ("optima/theta_c7", "optima/maxcut_c5", "pathologies/duality_gap"):
        yield name, proof(name)


def polynomials():
    for name in ("sos", "scheiderer", "negative", "bound", "long bound"):
        yield name, certificate(name)
    yield from GENUINE.items()
    yield "constant", sos.decompose("2")
    yield "surds", sos.minimum("(1 + sqrt(2))*x - 0.25*y", ["x^2 + y^2 = 1"])
    yield "taken letters", sos.lower_bound(f"a^2 - {CUBIC}*a + v^2")
    yield "many variables", sos.minimum(" + ".join(f"x{k}^2" for k in range(60)))
    yield "keyword", sos.nonnegative("fun^2 + R", ["R >= 0"])
    yield (
        "library's names",
        sos.decompose(" + ".join(f"{x}^2" for x in ["λ", "S", "O", "N", "lia", "main", "field"])),
    )


def counterexamples():
    for name in ("paper_method", "elliptope", "rank_bound", "second_order"):
        yield name, proof(f"conjecture/{name}")
    rows = [
        [[1, 0, 0], [0, 0, 0], [0, 0, 0]],
        [[0, 1, 0], [1, 0, 0], [0, 0, 0]],
        [[0, 0, 0], [0, 1, 0], [0, 0, 1]],
    ]
    x, f, g = ([[[a, 0, 0], [0, b, 0], [0, 0, c]]] for a, b, c in ((1, CUBIC, 0), (0, -1, 0), (0, 0, 1)))
    problem = Problem([("psd", 3)], [[0] * 3] * 3, rows, [1, 0, CUBIC])
    yield "irrational", conjecture.check(problem.with_points(x=x, f=f, g=g))


def forgeries():
    """The same change is made wherever the text stands, in the statement and in the tests' own copy."""
    theta, negative = export(certificate("theta")).text, export(certificate("negative")).text
    yield "datum of the statement", theta.replace("Entry 0 0 1 1", "Entry 0 0 1 2", 1)
    yield "datum", re.sub(r"(Entry|Datum) 0 0 2 1", r"\1 0 0 2 2", theta)
    yield "optimum", theta.replace("sqrt 5", "sqrt 6").replace("of_integer 5", "of_integer 6")
    bracket = certificate("isolated")
    lower, upper = (rational(abs(fmpq(bracket["claim"][key]))) for key in ("lower", "upper"))
    yield "bound", export(bracket).text.replace(lower.real, upper.real).replace(lower.data, upper.data)
    yield (
        "right-hand side",
        re.sub(r"\], (\(?)2\)", r"], \g<1>0)", export(certificate("weakly infeasible")).text),
    )
    yield "polynomial", re.sub(r"(x1|Unknown 0)\^3", r"\1^2", negative).replace("λ <", "λ^2 <")
    inequality = export(sos.nonnegative("1 - 4*x*y", ["x + y = 1"])).text
    yield "inequality", inequality.replace("4*", "5*")
    step = export(proof("conjecture/smallest")).text
    yield "step", step.replace("step := 1", "step := 1/2").replace("(exact (1))", "(exact (1/2))")


def test_coq_accepts_the_exports_and_refuses_forgeries(tmp_path):
    compile_library(tmp_path)
    texts = {name: export(c).text for name, c in (*cone_lps(), *polynomials(), *counterexamples())}
    assert failure(tmp_path, texts) is None
    for name, text in forgeries():
        refused = failure(tmp_path, {name: text})
        assert refused and re.search(r"expected\s+to\s+have\s+type|Unable to unify|coercible", refused[1]), (
            name,
            refused,
        )
