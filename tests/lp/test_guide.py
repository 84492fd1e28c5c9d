import subprocess
import sys
from random import Random

import pytest
from flint import fmpq

import exactcone
from exactcone.budget import Budget
from exactcone.fields import sqrt
from exactcone.lp import guide, highs, phases, solve_lp
from exactcone.problem import Side
from tests.lp import families
from tests.lp.helpers import check_both_sides, prove, random_lp

HAIR, HUGE = fmpq(1, 10**60), fmpq(10**400)


@pytest.fixture(autouse=True)
def always_guided(monkeypatch):
    monkeypatch.setattr(phases, "GUIDE_FROM_ENTRIES", 0)


@pytest.mark.parametrize(
    "numbers",
    [
        (-2, -1, 0, 0, 1, 1, 3),
        (-1, 0, 0, 1, 1 + HAIR, HAIR - 1, HAIR),
        (0, 0, 1, -1, HUGE, -HUGE, 1 / HUGE),
        (0, 1, -1, sqrt(fmpq(2)), -sqrt(fmpq(2)) * HUGE),
    ],
)
def test_guided_and_unguided_runs_agree(numbers):
    for seed in range(40):
        lp, _ = random_lp(Random(seed), 6, numbers)
        assert check_both_sides(lp, guided=True) == check_both_sides(lp)


def test_any_proposal_leads_to_the_right_answer(monkeypatch):
    """Singular, too large, too small or missing."""
    random = Random(0)

    def nonsense(lp, start, budget):
        subsets = ([k for k in range(len(lp.bounds)) if random.random() < 0.5] for _ in range(2))
        return highs.Basis(*subsets) if random.random() < 0.9 else None

    monkeypatch.setattr(guide, "final_basis", nonsense)
    for seed in range(150):
        lp, _ = random_lp(Random(seed), 8)
        assert check_both_sides(lp, guided=True) == prove(lp)[1]["status"]


@pytest.mark.parametrize(
    "lp",
    [
        families.packing(40, 70, 4),
        families.rescaled(families.packing(40, 70, 4), 400),
        families.assignment(families.hidden_costs(12)),
    ],
    ids=["plain", "beyond the range of doubles", "below their precision"],
)
def test_the_guide_leaves_next_to_no_pivots(lp):
    guided, cold = (solve_lp(lp, Side.PRIMAL, guided=choice) for choice in (True, False))
    assert lp.objective(guided.evidence.point) == lp.objective(cold.evidence.point)
    assert guided.pivots <= 4 < cold.pivots


@pytest.mark.parametrize(("margin", "status"), [(-HAIR, "infeasible"), (0, "optimal"), (HAIR, "optimal")])
def test_feasibility_is_decided_to_a_hair(margin, status):
    lp, value = families.planted(15, 40, 4)
    rows = [*map(dict, lp.rows), dict(lp.cost) | {40: 1}]
    assert (
        prove(families.sparse_lp(rows, [*lp.b, value + margin], [0] * 41), guided=True)[1]["status"] == status
    )


@pytest.mark.parametrize("seed", range(3))
def test_without_a_verdict_the_elastic_form_decides(monkeypatch, seed):
    monkeypatch.setattr(guide.Guide, "is_doubtful", True)
    random = Random(seed)
    for _ in range(50):
        lp, _ = random_lp(random, 8)
        assert check_both_sides(lp, guided=True) == prove(lp)[1]["status"]


@pytest.mark.parametrize("margin", [-1, -HAIR])
def test_a_run_that_is_cut_off_costs_an_infeasible_problem_few_pivots(monkeypatch, margin):
    lp, value = families.planted(40, 90, 4)
    lp = families.sparse_lp([*map(dict, lp.rows), dict(lp.cost) | {90: 1}], [*lp.b, value + margin], [0] * 91)
    runs = []

    def first_is_lost(*arguments):
        runs.append(arguments)
        return highs.final_basis(*arguments) if runs[1:] else highs.Basis([], [], is_doubtful=True)

    monkeypatch.setattr(guide, "final_basis", first_is_lost)
    result, proved = prove(lp, guided=True)
    assert proved["status"] == "infeasible" and result.pivots < prove(lp)[0].pivots / 2


def test_a_stuck_run_is_stopped_and_doubted(monkeypatch):
    lp = highs.FloatLP([{0: 1.0, 1: 2.0}, {0: 3.0, 1: 1.0}], [1.0, 1.0], [(0.0, 9.0)] * 2 + [(1.0, 9.0)] * 2)
    assert not highs.final_basis(lp, None, Budget()).is_doubtful
    monkeypatch.setattr(highs, "_IDLE_STEPS", -1)
    assert highs.final_basis(lp, None, Budget()).is_doubtful


@pytest.mark.parametrize(("entry", "zero"), [(1.0, 1e-9), (1e-10, 1e-12)])
def test_only_tiny_entries_lower_the_threshold_for_zero(monkeypatch, entry, zero):
    """The lower one makes HiGHS reject its own proofs of infeasibility, for ever."""
    seen = []
    monkeypatch.setattr(highs, "_run", lambda solver, _: seen.append(solver.getOptions().small_matrix_value))
    highs.final_basis(highs.FloatLP([{0: entry}], [1.0], [(0.0, 1.0)] * 2), None, Budget())
    assert set(seen) == {zero}


def test_the_deadline_stops_highs(monkeypatch):
    monkeypatch.setattr(highs, "_POLL_SECONDS", 0)
    result, proved = prove(families.packing(600, 1200, 5), guided=True, budget=Budget.of(0))
    assert (proved["status"], result.pivots) == ("undecided", 0)
    assert "time limit" in result.stopped


def test_what_is_loaded_and_that_highspy_still_imports():
    script = """
import sys
from exactcone.lp import solve_lp
from exactcone.problem import Side
from tests.lp.families import packing
solve_lp(packing(40, 80, 5), Side.PRIMAL, guided=False)
assert not any("highs" in name for name in sys.modules)
assert solve_lp(packing(40, 80, 5), Side.PRIMAL, guided=True).pivots == 0
assert "numpy" not in sys.modules
import highspy
solver = highspy.Highs()
solver.minimize(solver.addVariable(lb=2))
assert solver.getObjectiveValue() == 2
"""
    root = families.__file__.removesuffix("families.py") + "../.."
    done = subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_highs_is_credited_only_where_it_ran(monkeypatch):
    small = exactcone.Problem([("nonneg", 2)], [1, 2], [[1, 1]], [1])
    assert "HiGHS" in exactcone.solve(small).found_by
    monkeypatch.setattr(phases, "GUIDE_FROM_ENTRIES", 300)
    assert "HiGHS" not in exactcone.solve(small).found_by
