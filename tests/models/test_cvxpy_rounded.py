import math

import numpy as np
import pytest
from sympy import Rational, sqrt

from exactcone import RoundedDataWarning
from tests.models.helpers import verified

cp = pytest.importorskip("cvxpy")

from exactcone.cvxpy import ExactCone  # noqa: E402

pytestmark = pytest.mark.filterwarnings("error::exactcone.RoundedDataWarning", "ignore:.*may be inaccurate")


def solved(objective, constraints=(), **options):
    problem = cp.Problem(objective, list(constraints))
    problem.solve(solver=ExactCone(), **options)
    verified(problem.solver_stats.extra_stats)
    return problem.status, problem.solver_stats.extra_stats


def unambiguous(v):
    """The best chance to tell (1, 0) from v with no error is 1 - |v[0]|."""
    U, V = np.diag([1.0, 0.0]), np.outer(v, np.conj(v))
    is_complex = np.iscomplexobj(V)
    M, N = (cp.Variable((2, 2), **{"hermitian" if is_complex else "symmetric": True}) for _ in range(2))
    real = cp.real if is_complex else lambda a: a
    never_wrong = [real(cp.trace(V @ M)) == 0, real(cp.trace(U @ N)) == 0]
    constraints = [M >> 0, N >> 0, np.eye(2) - M - N >> 0, *never_wrong]
    return cp.Maximize(real(cp.trace(U @ M + V @ N)) / 2), constraints


@pytest.mark.parametrize(
    ("state", "value"),
    [
        ([0.6, 0.8], Rational(2, 5)),
        ([math.cos(math.pi / 6), math.sin(math.pi / 6)], 1 - sqrt(3) / 2),
        (np.array([1, (1 + 1j) / np.sqrt(2)]) / np.sqrt(2), 1 - sqrt(2) / 2),
        (np.array([1, np.exp(0.5j * np.pi)]) / np.sqrt(2), 1 - sqrt(2) / 2),
    ],
)
def test_the_last_places_are_forgiven(state, value):
    status, result = solved(*unambiguous(state))
    assert (status, result.value) == ("optimal", value) and "snapped" in result.certificate["problem"]


def test_arithmetic_on_constants():
    x = cp.Variable()
    assert solved(cp.Minimize(x), [0.1 * (3 * x) >= 0.2])[1].value == Rational(2, 3)
    assert solved(cp.Minimize(np.sqrt(2) * cp.square(x) - x))[1].value == -sqrt(2) / 8
    assert solved(cp.Minimize(x), [x >= 1 / 3])[1].snapped is None


def test_a_state_that_is_no_simple_number_gets_a_warning():
    with pytest.warns(RoundedDataWarning, match="the value moves") as raised:
        status, result = solved(*unambiguous([0.955336489125606, 0.29552020666133955]))
    assert status == "optimal_inaccurate" and result.warnings
    assert raised.pop(RoundedDataWarning).filename == __file__


def test_a_pure_state_is_not_plainly_infeasible():
    rng = np.random.default_rng(233)
    ket = rng.normal(size=2) + 1j * rng.normal(size=2)
    state = np.outer(ket, ket.conj()) / np.linalg.norm(ket) ** 2
    paulis = np.array([[[1, 0], [0, 1]], [[1, 0], [0, -1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]]])
    X = cp.Variable((2, 2), hermitian=True)
    measured = [cp.real(cp.trace(P @ X)) == np.trace(P @ state).real for P in paulis]
    with pytest.warns(RoundedDataWarning):
        assert solved(cp.Minimize(1), [X >> 0, *measured])[0] == "infeasible_inaccurate"


def test_a_tiny_bound_is_kept_unless_snapping_is_asked_for():
    x = cp.Variable()
    model = cp.Minimize(x), [x >= 0.1 + 0.2 - 0.3, x <= 0]
    with pytest.warns(RoundedDataWarning, match="snap=True"):
        assert solved(*model)[0] == "infeasible_inaccurate"
    assert solved(*model, snap=True)[1].value == 0


def test_unbounded_by_a_hair():
    rng, x = np.random.default_rng(0), cp.Variable(3)
    rows = rng.normal(size=(2, 3))
    with pytest.warns(RoundedDataWarning, match="unbounded by a hair"):
        assert (
            solved(cp.Minimize(rng.normal(size=2) @ rows @ x), [rows @ x == 1])[0] == "unbounded_inaccurate"
        )


x, y, v = cp.Variable(), cp.Variable(), cp.Variable(3)
DUST = np.cos(np.pi / 2)


def test_dependent_homogeneous_equations():
    rng = np.random.default_rng(0)
    M, (a, b, c) = rng.random((3, 3)), rng.normal(size=(3, 3))
    M /= M.sum(1, keepdims=True)
    for objective, constraints in [
        (x, [np.pi * x == np.e * y, 11 * np.pi * x == 11 * np.e * y, x <= 1]),
        (x, [np.pi * x == np.e * y, 11 * np.pi * x == 11 * np.e * y]),
        (cp.sum(v), [M.T @ v == v, v >= 0, cp.sum(v) <= 1]),
        (c @ v, [a @ v == 0, b @ v == 0, (a + b) @ v == 0, cp.norm(v) <= 1]),
    ]:
        with pytest.warns(RoundedDataWarning):
            assert solved(cp.Maximize(objective), constraints)[0] == "optimal_inaccurate"


@pytest.mark.parametrize(
    ("objective", "constraints", "value"),
    [
        (cp.Maximize(y), [np.log(2) * y <= 1e15 * x, x == 0, y <= 100], 0),
        (cp.Maximize(y), [np.exp(-14) * y <= 1e9 * x, x == 0, y <= 100], 0),
        (cp.Minimize(1e9 * x - np.pi * 1e-7 * y), [x >= 0, y >= 0, y <= 1e7], -np.pi),
        (cp.Minimize(x - y), [x >= 1e15 + 0.5, y <= 1e15], 0.5),
        (cp.Minimize(x - y), [x >= 1700000000.000001, y <= 1.7e9], 2.0**-20),
        (cp.Minimize(x + y), [2.0**-45 * (x + 2 * y) >= 2.0**-45, x >= 0, y >= 0], 0.5),
    ],
)
def test_numbers_that_are_meant_are_kept(objective, constraints, value):
    result = solved(objective, constraints)[1]
    assert result.snapped is None and float(result.value) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("objective", "constraints"),
    [
        (cp.Maximize(y), [x + np.exp(-40) * y <= 1, x >= 0]),
        (cp.Minimize(x - np.exp(-40) * y), [x >= 0, y >= 0]),
        (cp.Minimize(x - np.exp(-40) * y), [x >= 0, y >= 0, y <= 1e20]),
        (cp.Minimize(1e12 * (x - y)), [x >= 1 + 1e-15, y <= 1]),
    ],
)
def test_a_change_that_matters_is_not_silent(objective, constraints):
    with pytest.warns(RoundedDataWarning, match="were read as.*binary"):
        assert solved(objective, constraints)[0].endswith("_inaccurate")


@pytest.mark.parametrize(
    ("constraints", "snap", "value"),
    [
        ([0.1 * x + 0.2 * x == 0.3 * x, x <= 1], True, 1),
        ([DUST * x <= 0, x <= 1], True, 1),
        ([x >= DUST, x <= 0], True, 0),
        ([x == np.float32(0.1), 3 * x == np.float32(0.3)], 1e-6, Rational(1, 10)),
        ([x + 1e4 + 0.1 == 1e4 + 0.2, x == 0.1], 1e-10, Rational(1, 10)),
    ],
)
def test_the_advice_on_residues_and_lost_bits_gives_what_was_meant(constraints, snap, value):
    with pytest.warns(RoundedDataWarning, match=f"snap={snap}"):
        assert solved(cp.Maximize(x), constraints)[0].endswith("_inaccurate")
    assert solved(cp.Maximize(x), constraints, snap=snap)[1].value == value


def test_a_cost_that_is_all_residue():
    with pytest.warns(RoundedDataWarning, match="Write 0"):
        assert solved(cp.Maximize(0.1 * x + 0.2 * x - 0.3 * x), [x >= 0])[0] == "unbounded_inaccurate"
