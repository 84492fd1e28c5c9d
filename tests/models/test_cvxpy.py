import copy
import inspect

import numpy
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Matrix, Rational, sqrt

from exactcone import InputError
from tests.models.helpers import verified

cp = pytest.importorskip("cvxpy")
standard = pytest.importorskip("cvxpy.tests.solver_test_helpers")

from exactcone.cvxpy import ExactCone  # noqa: E402
from exactcone.cvxpy.reading import short_number  # noqa: E402

# The rest need integers, exponential or power cones, or a solver that takes bounds as arrays.
_BEYOND = ("_mi_", "exp", "power", "_bound_attr")
_SUITES = ("LPs", "QPs", "SOCPs", "SDPs", "InfeasibleProblems")
_STANDARD = [
    getattr(suite, name)
    for suite in filter(None, (getattr(standard, f"StandardTest{kind}", None) for kind in _SUITES))
    for name in dir(suite)
    if name.startswith("test_") and not any(word in name for word in _BEYOND)
]


def solved(objective, constraints=(), **options):
    problem = cp.Problem(objective, list(constraints))
    problem.solve(solver=ExactCone(), **options)
    verified(problem.solver_stats.extra_stats)
    return problem, problem.solver_stats.extra_stats


@pytest.mark.filterwarnings("ignore:The problem has an expression with dimension")
@pytest.mark.parametrize("check", _STANDARD, ids=lambda check: check.__name__)
def test_the_models_of_cvxpys_own_solver_tests(check):
    if "import sdpap" in inspect.getsource(check):
        pytest.importorskip("sdpap", reason="CVXPY's test itself imports that solver")
    check(ExactCone())


def _models():
    rng = numpy.random.default_rng(1)
    A, b, C = rng.standard_normal((6, 4)), rng.standard_normal(6), rng.standard_normal((3, 3))
    x, Y, H = cp.Variable(4), cp.Variable((3, 3)), cp.Variable((2, 2), hermitian=True)
    yield cp.Minimize(cp.sum_squares(A @ x - b) + cp.norm1(x) / 3), [x >= 0.1]
    yield cp.Maximize(b[:4] @ x - cp.quad_form(x, A.T @ A)), [cp.sum(x) == 1]
    yield cp.Minimize(abs(b[:4]) @ cp.square(x) + cp.sum(x)), [x <= [numpy.inf, -1, 0, 1]]
    yield cp.Minimize(cp.normNuc(Y)), [Y[0, 0] == 1, Y[1, 2] == 2, Y[0, 1] == 0.3]
    yield cp.Minimize(cp.sum(Y) + cp.trace(Y)), [Y >> C, Y[0, 1] == 2 * Y[1, 0]]
    spin = numpy.array([[1, 1j], [-1j, 2]])
    yield cp.Minimize(cp.real(cp.trace(spin @ H))), [H >> 0, cp.real(cp.trace(H)) == 1]


@pytest.mark.parametrize(("objective", "constraints"), list(_models()))
def test_values_and_duals_agree_with_clarabel(objective, constraints):
    value = cp.Problem(objective, constraints).solve(solver="CLARABEL")
    duals = [constraint.dual_value for constraint in constraints]
    problem, result = solved(objective, constraints)
    assert problem.status == "optimal"
    assert (problem.value, float(result.lower)) == pytest.approx((value, value), abs=1e-6)
    for constraint, dual in zip(constraints, duals):
        assert constraint.dual_value == pytest.approx(dual, abs=1e-3)


def test_no_square_root_of_two_enters_the_data():
    X = cp.Variable((2, 2), symmetric=True)
    cone = X >> numpy.array([[0, 1], [1, 0]])
    _, result = solved(cp.Minimize(X[0, 0] + 3 * X[1, 1]), [cone, X[0, 1] == 0])
    assert result.value == 2 * sqrt(3)
    assert result.value_of(X) == Matrix([[sqrt(3), 0], [0, 1 / sqrt(3)]])
    assert result.dual_of(cone) == Matrix([[1, sqrt(3)], [sqrt(3), 3]])


def test_no_cholesky_factor_enters_a_quadratic_objective():
    x = cp.Variable(2)
    _, result = solved(cp.Minimize(cp.quad_form(x, numpy.array([[2, 1], [1, 3]])) - x[0]))
    assert (result.value, result.value_of(x)) == (Rational(-3, 20), Matrix([3, -1]) / 10)


def test_a_maximisation_is_certified_as_one_each_time():
    x, radius, solver = cp.Variable(2, nonneg=True), cp.Parameter(nonneg=True), ExactCone()
    problem = cp.Problem(cp.Maximize(x[0] + 2 * x[1] + 1), [cp.norm(x) <= radius])
    for radius.value in (1, 2):
        problem.solve(solver=solver)
        result = problem.solver_stats.extra_stats
        assert result.value == 1 + int(radius.value) * sqrt(5)
        assert result.certificate["problem"]["maximise"] and verified(result)["proof"] == "exact"
        assert result.value_of(x) == Matrix([1, 2]) * int(radius.value) / sqrt(5)
    assert copy.deepcopy(problem.solution.opt_val) == pytest.approx(1 + 2 * 5**0.5)


@pytest.mark.filterwarnings("ignore:.*sparse:RuntimeWarning")
def test_variables_that_cvxpy_compresses():
    D, S = cp.Variable((2, 2), diag=True), cp.Variable((2, 2), sparsity=([0, 1], [1, 1]))
    floor = numpy.array([[-1, 2], [-3, 4]])
    _, result = solved(cp.Minimize(cp.sum(D) + cp.sum(S)), [cp.diag(D) >= [5, 6], floor <= S])
    assert (result.value_of(D), result.value_of(S)) == (Matrix([[5, 0], [0, 6]]), Matrix([[0, 2], [0, 4]]))
    with pytest.raises(KeyError):
        result.value_of(cp.Variable())


def test_an_unattained_value_gives_a_nearly_optimal_point():
    t, u = cp.Variable(), cp.Variable()
    with pytest.warns(UserWarning, match="inaccurate"):
        problem, result = solved(cp.Minimize(t), [cp.bmat([[t, 1], [1, u]]) >> 0])
    assert (problem.status, result.status, result.value) == ("optimal_inaccurate", "unattained", 0)
    assert 0 < t.value <= 1e-9 and result.value_of(t) * result.value_of(u) >= 1


def test_weak_infeasibility():
    t = cp.Variable()
    problem, _ = solved(cp.Maximize(t), [cp.bmat([[0, 1], [1, t]]) >> 0])
    assert (problem.status, problem.value) == ("infeasible", -numpy.inf)


def test_floats_are_read_as_written_unless_asked_otherwise():
    t, u = cp.Variable(), cp.Variable()
    model = cp.Minimize(t / 3), [t == 0.1, u == 0.2, t + u == 0.3]
    assert solved(*model)[1].value == Rational(1, 30)
    with pytest.warns(UserWarning, match="look rounded|inaccurate"):
        assert solved(*model, floats="binary")[0].status == "infeasible_inaccurate"


@settings(derandomize=True, deadline=None)
@given(st.floats(allow_nan=False, allow_infinity=False), st.integers(-999, 999), st.integers(1, 999))
def test_a_short_number_rounds_to_its_double(value, p, q):
    number = short_number(value)
    assert int(number.p) / int(number.q) == value
    assert short_number(p / q) == fmpq(p, q)


def test_refusals():
    x = cp.Variable(2)
    with pytest.raises(InputError, match="no option 'tolerance'"):
        ExactCone(tolerance=1e-3)
    with pytest.raises(cp.SolverError):
        solved(cp.Minimize(cp.sum(cp.exp(x))))
    with pytest.raises(cp.SolverError, match="time limit"):
        solved(cp.Minimize(cp.norm(x - 1) + x[0] / 2), [x[0] + x[1] == 1], time_limit=0)
    almost = cp.psd_wrap(numpy.array([[1, 1], [1, 1 - 2.0**-40]]))
    with pytest.raises(cp.SolverError, match="not exactly positive semidefinite"):
        solved(cp.Minimize(cp.quad_form(x, almost)))


def test_the_method_is_an_option_of_the_solver():
    x = cp.Variable(2)
    problem = cp.Problem(cp.Maximize(x[0] + 2 * x[1]), [x >= 0, cp.sum(x) <= 1])
    assert problem.solve(solver=ExactCone(method="simplex")) == 2
    assert "HiGHS" not in problem.solver_stats.extra_stats.found_by
