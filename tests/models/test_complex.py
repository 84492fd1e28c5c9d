"""Hermitian matrices, in SymPy and in CVXPY."""

import numpy
import pytest
import sympy
from sympy import Eq, I, Matrix, Symbol, sqrt, symbols

from exactcone import InputError
from exactcone.models import hermitian, maximise, minimise, norm_at_most

a, b, t = symbols("a b t", real=True)


def random_hermitian(seed, order=3):
    real, imaginary = numpy.random.default_rng(seed).integers(-3, 4, (2, order, order))
    return real + real.T + 1j * (imaginary - imaginary.T)


def doubles(matrix):
    return numpy.array(matrix.evalf(20), dtype=complex)


@pytest.mark.parametrize("seed", range(3))
def test_the_least_eigenvalue_with_its_projector_and_multiplier(seed):
    data, X = random_hermitian(seed), hermitian("X", 3)
    C = Matrix(data).applyfunc(sympy.nsimplify)
    result = minimise((C * X).trace(), [X, Eq(X.trace(), 1)]).solve()
    values, vectors = numpy.linalg.eigh(data)
    assert float(result.value) == pytest.approx(values[0])
    assert numpy.allclose(doubles(result[X]), numpy.outer(vectors[:, 0], vectors[:, 0].conj()))
    assert numpy.allclose(doubles(result.duals[0]), data - values[0] * numpy.eye(3))


@pytest.mark.parametrize(
    "entry", [(1 + I) / sqrt(2), sympy.exp(2 * sympy.pi * I / 5), (-1) ** sympy.Rational(1, 3), 1j]
)
def test_entries_of_modulus_one(entry):
    conjugate = entry.conjugate()
    assert minimise(t, Matrix([[t, entry], [conjugate, t]])).solve().value == 1


def test_the_multipliers_of_complex_equations_and_norms_make_the_lagrangian_constant():
    X, z = hermitian("X", 2), a + I * b
    sides = [
        X - Matrix([[t, z], [z.conjugate(), 1]]),
        Matrix([X[0, 1] * (1 + I) - I]),
        Matrix([3, z - 1, t]),
        X,
    ]
    constraints = [Eq(X, X - sides[0]), Eq(sides[1][0], 0), norm_at_most([z - 1, t], 3), X]
    result = maximise(t + b, constraints).solve()
    duals = [Matrix([d]) if not d.is_Matrix else d for d in result.duals]
    lagrangian = t + b + sum(sympy.re((d.H * g).trace().expand()) for d, g in zip(duals, sides))
    assert sympy.simplify(lagrangian - result.value) == 0
    assert duals[0] == duals[0].H and result[z] == (1 + I) / 2


def test_a_complex_numpy_matrix_is_data():
    assert minimise(t, t * sympy.eye(2) - Matrix(numpy.array([[0, 2j], [-2j, 0]]))).solve().value == 2


@pytest.mark.parametrize(
    ("objective", "constraint", "cause"),
    [
        (a + I * b, a >= 0, "the objective: .* is not real"),
        (a, Matrix([[a, I], [I, a]]), r"not Hermitian: entries \[1\]\[0\] and \[0\]\[1\] are not conjugate"),
        (a, Matrix([[a + I, 0], [0, a]]), r"entry \[0\]\[0\] is not real"),
        (a, Matrix([[a, Symbol("z")], [Symbol("z").conjugate(), a]]), "whether z is real"),
        (a, norm_at_most([a], a + I * b), "is not real"),
        (a, Eq(a, sympy.exp(I) * b), "not a real algebraic number"),
    ],
)
def test_what_is_not_real_is_refused(objective, constraint, cause):
    with pytest.raises(InputError, match=cause):
        minimise(objective, constraint)


@pytest.mark.filterwarnings("ignore:Initializing a Constant")
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("sense", [1, -1])
def test_cvxpy_gets_exact_complex_values_and_duals(seed, sense):
    cp = pytest.importorskip("cvxpy")
    from exactcone.cvxpy import ExactCone

    X, Y = cp.Variable((2, 2), hermitian=True), cp.Variable((2, 2), hermitian=True, name="Y")
    z, w, one = cp.Variable((2, 3), complex=True), cp.Variable(imag=True), cp.Variable((1, 1), hermitian=True)
    fixed = numpy.arange(6).reshape(2, 3) * (1 + 2j)
    constraints = [X >> 0, Y >> 0, numpy.eye(2) == X + Y, z == fixed, w == 2j, one == 1]
    goal = cp.real(cp.trace(random_hermitian(seed, 2) @ X) + (1 + 3j) * z[0, 1] + 1j * w)
    problem = cp.Problem(cp.Minimize(goal) if sense > 0 else cp.Maximize(goal), constraints)
    for _ in range(2):
        problem.solve(solver=ExactCone())
        result = problem.solver_stats.extra_stats
        for variable in (X, Y, z, w, one):
            assert numpy.allclose(doubles(result.value_of(variable)), variable.value)
        assert (result.value_of(X) + result.value_of(Y)).expand() == sympy.eye(2)
        duals = [doubles(result.dual_of(c)) for c in constraints]
        assert numpy.allclose(duals[0] - duals[1], sense * random_hermitian(seed, 2))
        assert all(numpy.allclose(duals[k], constraints[k].dual_value) for k in (2, 3, 4))
