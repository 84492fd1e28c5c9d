import json

import numpy as np
import pytest
from scipy.io import savemat
from sympy import Eq, Rational, symbols

import exactcone
from exactcone import Problem, RoundedDataWarning
from exactcone.cli import main
from exactcone.models import minimise, quadratic_program
from exactcone.pathological import generate

pytestmark = pytest.mark.filterwarnings("error::exactcone.RoundedDataWarning")


def congruent(problem, T):
    def turned(point):
        matrix = T.T @ np.array(point[0], dtype=float) @ T
        return (matrix + matrix.T) / 2

    return Problem(problem.cones, turned(problem.c), map(turned, problem.A), problem.b)


@pytest.mark.parametrize("kind", ["weakly-infeasible", "gap", "unattained"])
def test_a_rounded_pathology_gets_a_warning_and_snapping_restores_it(kind):
    planted = generate(kind, 4, seed=3)
    problem = congruent(planted.problem, np.eye(4) + np.triu(np.ones((4, 4)), 1) / 3)
    with pytest.warns(RoundedDataWarning, match="hangs on their last digits.*snap=True") as raised:
        result = exactcone.solve(problem)
    assert raised[0].filename == __file__ and result.warnings[0] in str(result)
    result = exactcone.solve(problem, snap=True, exact=True)
    assert (result.status, result.value) == (planted.status, planted.value)


def transport(capacity):
    rng = np.random.default_rng(0)
    supply, demand = (a / a.sum() for a in (rng.random(2), rng.random(3)))
    rows = np.vstack([np.kron(np.eye(2), np.ones(3)), np.kron(np.ones(2), np.eye(3)), np.ones(6)])
    return Problem([("nonneg", 7)], np.ones(7), np.c_[rows, np.eye(6)[5]], [*supply, *demand, capacity])


@pytest.mark.parametrize("is_dual", [False, True])
def test_dependent_equations_are_infeasible_by_a_hair(is_dual):
    problem = transport(2).dual() if is_dual else transport(2)
    with pytest.warns(RoundedDataWarning, match="by a hair.*feasible to within their errors.*nothing"):
        assert exactcone.solve(problem).status == ("unbounded" if is_dual else "infeasible")


def test_a_rounded_matrix_of_rank_one_is_infeasible_by_a_hair():
    v = np.random.default_rng(1).normal(size=4)
    problem = Problem([("psd", 4)], np.outer(v, v), [np.diag([1, -1, 0, 0])], [0]).dual()
    with pytest.warns(RoundedDataWarning, match="feasible to within their errors"):
        assert exactcone.solve(problem).status == "infeasible"


@pytest.mark.parametrize("seed", range(4))
def test_well_posed_data_get_no_warning_however_they_are_scaled(seed):
    rng = np.random.default_rng(seed)
    scales = 10.0 ** (rng.integers(-5, 6, size=9) * (seed % 2))
    A = rng.normal(size=(4, 9)) * scales
    linear = Problem([("nonneg", 9)], rng.random(9), A, A @ rng.random(9))
    rows = [M + M.T for M in rng.normal(size=(3, 3, 3))]
    curved = Problem([("psd", 3)], np.eye(3), rows, [np.trace(M) * scales[0] for M in rows])
    assert exactcone.solve(linear).status == exactcone.solve(curved).status == "optimal"
    assert (
        exactcone.solve(Problem([("nonneg", 9)], np.ones(9), abs(A), -rng.random(4))).status == "infeasible"
    )


@pytest.mark.parametrize(
    "problem",
    [
        Problem([("nonneg", 1)], [1], [[1], [1]], ["1.00000000001", 1]),
        Problem([("nonneg", 1)], [1], [[1]], ["-1e-30"]),
        Problem([("psd", 2)], np.eye(2), [[[np.pi, 0], [0, 0]], [[0, np.e], [np.e, 0]]], [0, np.pi]),
    ],
    ids=["a short decimal", "a tiny one", "weak infeasibility that the zeros cause"],
)
def test_exact_degeneracy_gets_no_warning(problem):
    assert exactcone.solve(problem).status == "infeasible"


def test_the_commands_warn_and_name_a_tolerance_for_short_numbers(tmp_path, capsys):
    path = str(tmp_path / "p.json")
    exactcone.write(Problem([("nonneg", 1)], [1], [[3], [1]], [1, "0.3333333"]), path)
    for command in ("solve", "diagnose"):
        assert main([command, path]) == 0
        printed = capsys.readouterr()
        assert "Warning:    the data look rounded" in printed.out and "--snap-tolerance 1e-06" in printed.err
        assert main([command, path, "--json"]) == 0
        assert "by a hair" in json.loads(capsys.readouterr().out)["warnings"][0]
    assert main(["solve", path, "--json", "--snap-tolerance", "1e-06"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["lower"] == "1/3" and "warnings" not in answer


def test_models_and_diagnoses_warn():
    x = symbols("x")
    model = minimise(x, [Eq(x, 0.1), Eq(3 * x, 0.3)])
    with pytest.warns(RoundedDataWarning, match="model.problem, snap=True"):
        assert model.solve().status == "infeasible"
    with pytest.warns(RoundedDataWarning):
        assert exactcone.diagnose(model.problem).warnings
    assert exactcone.solve(model.problem, snap=True).status == "optimal"


@pytest.mark.parametrize("is_dual", [False, True])
def test_dependent_homogeneous_equations_that_rounding_parts(is_dual):
    rows = [[np.pi, -np.e, 0], [11 * np.pi, -11 * np.e, 0], [1, 0, 1]]
    problem = Problem([("nonneg", 3)], [-1, 0, 0], rows, [0, 0, 1])
    with pytest.warns(RoundedDataWarning, match="within their errors the value moves by 1\\."):
        assert exactcone.solve(problem.dual() if is_dual else problem).value == 0


def test_a_face_that_no_last_digits_can_change_gets_no_warning():
    rows = [np.diag([np.pi, np.e, 0]), np.diag([0, 0, 1])]
    assert exactcone.solve(Problem([("psd", 3)], np.ones((3, 3)), rows, [0, 1])).value == 1


def sedumi(folder, **data):
    savemat(path := folder / "p.mat", data)
    return path


@pytest.mark.parametrize("factor", [1, 1e5])
def test_mirrored_entries_that_cancel_but_for_rounding(tmp_path, factor):
    A = [[0, (0.1 + 0.2) * factor, -0.3 * factor, 0], [1, 0, 0, 1]]
    path = sedumi(tmp_path, A=A, b=[0, 2], c=[0, 1, 1, 0], K={"s": 2})
    with pytest.warns(RoundedDataWarning, match="moves by 2"):
        assert exactcone.solve(exactcone.read(path)).value == 0
    assert exactcone.solve(exactcone.read(path, snap=True)).value == -2


@pytest.mark.parametrize(("unit", "cost"), [(2.0**-45, 1), (2.0**-70, 1), (1, 2.0**-50)])
def test_exact_data_in_small_units_get_no_warning_and_no_change(tmp_path, unit, cost):
    path = sedumi(tmp_path, A=[[unit, 2 * unit]], b=unit, c=[3 * cost, 5 * cost], K={"l": 2})
    for snap in (False, True):
        assert exactcone.solve(exactcone.read(path, snap=snap)).value == Rational(2.5 * cost)


def test_single_precision(tmp_path):
    path = sedumi(tmp_path, A=np.float32([[1], [3]]), b=np.float32([0.1, 0.3]), c=1, K={"l": 1})
    with pytest.warns(RoundedDataWarning, match="snap=1e-06"):
        assert exactcone.solve(exactcone.read(path)).status == "infeasible"
    assert exactcone.solve(exactcone.read(path, snap=1e-6)).value == Rational(1, 10)
    rng = np.random.default_rng(0)
    for _ in range(5):
        A = rng.normal(size=(4, 9))
        data = map(np.float32, (rng.random(9), A, A @ rng.random(9)))
        assert exactcone.solve(Problem([("nonneg", 9)], *data)).status == "optimal"


@pytest.mark.parametrize("sign", [1, -1], ids=["convex", "not convex"])
def test_quadratic_programs_warn_unless_well_posed(sign):
    a, b = symbols("a b")
    with pytest.warns(RoundedDataWarning):
        model = quadratic_program(a**2 + sign * b**2, [Eq(a + b, 0.3), a >= 0.1, b >= 0.2, b**2 <= 1])
        assert model.solve().status == "infeasible"
    model = quadratic_program(a**2 + sign * b**2, [Eq(np.pi * a + np.e * b, 0.3), a**2 + b**2 <= 1])
    assert not model.solve().warnings
