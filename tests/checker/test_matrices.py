"""The checker's shortcuts against plain elimination."""

from random import Random
from unittest.mock import patch

import pytest
from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mat

from exactcone.checker import definite, matrices, modular
from exactcone.checker.cones import PSD
from exactcone.checker.matrices import multiply, rank, semidefinite_rank, transpose
from exactcone.checker.modular import PRIME, column_basis
from exactcone.checker.numbers import ONE, ZERO, Field, enclose
from exactcone.checker.polynomials import vanishing_polynomial
from exactcone.checker.reading import Node
from exactcone.checker.sparse import rank_of
from exactcone.linalg import Matrix, ldl
from tests.fields.helpers import seeded
from tests.linalg.helpers import random_gram


def by_elimination(rows):
    factors = ldl(Matrix(rows))
    return None if factors.negative else len(factors.weights)


@seeded(60)
def test_semidefinite_rank_near_the_boundary_and_badly_scaled(rng):
    order = rng.randint(9, 14)
    matrix = random_gram(rng, order, rng.choice([0, 3, order - 1, order]))
    nudge = rng.choice([0, 1, -1]) * fmpq(1, 2 ** rng.choice([1, 150, 157, 160, 163, 320, 900]))
    matrix = matrix.plus(rng.choice([Matrix.identity(order), random_gram(rng, order, 1)]), nudge)
    scales = [fmpq(3) ** rng.randint(-90, 90) for _ in range(order)]
    rows = [[s * a * t for a, t in zip(row, scales)] for row, s in zip(matrix.rows, scales)]
    with patch.object(definite, "_PANEL", rng.choice([1, 3, 5, 40])):
        assert semidefinite_rank(rows) == by_elimination(matrix.rows)


@seeded(40)
def test_the_leading_submatrix_is_definite_whatever_is_guessed(rng):
    order, sign = 12, rng.choice([1, -1])
    small = random_gram(rng, order, rng.choice([5, 9, order]))
    rows = random_gram(rng, order, 3).plus(small, sign * fmpq(1, 2**100)).rows
    minors = (fmpq_mat([row[:k] for row in rows[:k]]).det() for k in range(1, order + 1))
    truth = next((k for k, minor in enumerate(minors) if minor <= 0), order)

    def wrong(rest, bits):
        """The factor of a matrix whose diagonal is raised, so that it does not break down."""
        raised = fmpz_mat(rest)
        for k in range(rest.ncols()):
            raised[k, k] += 2 ** rng.choice([170, 175, 240])
        return honest(raised, bits)

    with patch.object(definite, "_PANEL", rng.choice([1, 4, 5])):
        honest = definite._guessed
        assert definite.definite_order(rows, enclose, 160) == truth
        with patch.object(definite, "_guessed", wrong):
            assert definite.definite_order(rows, enclose, 160) <= truth


@seeded(60)
def test_sparse_matrices_in_blocks(rng):
    cone = PSD(rng.choice([5, 14]))
    x = {cone.index(i, i): fmpq(rng.randint(1, 4)) for i in range(cone.size) if rng.random() < 0.95}
    x |= {rng.randrange(cone.dim): fmpq(rng.choice([-1, 1])) for _ in range(rng.randint(0, cone.size))}
    assert all(cone.index(*cone.position(k)) == k for k in range(cone.dim))
    assert cone.rank(x) == by_elimination(cone.matrix(x))


def test_a_vast_entry_below_a_panel_hides_nothing():
    rows = [list(row) for row in Matrix.identity(45).rows]
    rows[2][44] = rows[44][2] = fmpq(3) ** 5000
    assert semidefinite_rank(rows) is None


def test_a_singular_leading_minor_hides_nothing():
    rows = [[fmpq(int(abs(i - j) < 2)) for j in range(12)] for i in range(12)]
    assert semidefinite_rank(rows) is None


@seeded(2)
def test_a_rank_that_the_first_prime_misses(rng):
    factor = fmpz_mat(36, 32, [rng.getrandbits(40) for _ in range(36 * 32)])
    rows = fmpq_mat(factor * factor.transpose()).tolist()
    assert semidefinite_rank(rows) == 32
    rows[35][35] -= PRIME * (2**62 - 57)
    assert len(column_basis(rows)) == rank(rows) == 33 and semidefinite_rank(rows) is None
    assert rank([[fmpq(PRIME)]]) == rank([[fmpq(1, PRIME)]]) == 1


def generator(coefficients, interval):
    field = Field(Node({"polynomial": list(map(str, coefficients)), "interval": list(map(str, interval))}))
    return field.element(fmpq_poly([0, 1]))


def congruent(rng, alpha, core, order, bits=2):
    """F core F^T, where F has full column rank, so the inertia is the core's plus zeros."""

    def entry():
        return alpha.field.element(fmpq_poly([rng.randint(-(2**bits), 2**bits) for _ in range(3)]))

    size = len(core)
    factor = [[entry() if j < i else fmpq(i == j) for j in range(size)] for i in range(order - 2)]
    # One row depends on another over the field but not over Q.
    factor += [[alpha * a for a in factor[0]], [ZERO] * size]
    rng.shuffle(factor)
    return multiply(multiply(factor, core), transpose(factor))


def diagonal(entries):
    return [[a if i == j else ZERO for j in range(len(entries))] for i, a in enumerate(entries)]


def rank_through_q(rows):
    with (
        patch.object(matrices, "_RANK_A_DEGREE", 0),
        patch.object(matrices, "_spanning_columns", wraps=matrices._spanning_columns) as spy,
    ):
        found = semidefinite_rank(rows)
    assert spy.called
    return found


@pytest.mark.parametrize("coefficients", [[-2, 0, 3], [1, -5, 0, 2]])
@pytest.mark.parametrize("side", [1, -1])
def test_a_large_singular_matrix_over_a_field(coefficients, side):
    alpha = generator(coefficients, sorted([side * fmpq(1, 2), side * 2]))
    rng, order = Random(0), 10 * alpha.field.degree
    # Each polynomial has real roots of both signs, so `positive` is negative under another embedding.
    positive, tiny = side * alpha, fmpq(1, 2**400)
    # Both primes see too low a rank.
    hidden = positive * PRIME * alpha.field.prime
    for core, expected in [
        (diagonal([positive]), 1),
        (diagonal([ONE, positive, tiny]), 3),
        (diagonal([ONE, hidden]), 2),
        (diagonal([hidden]), 1),
        (diagonal([ONE, positive / alpha.field.prime]), 2),
        (diagonal([ONE, -positive]), None),
        (diagonal([ONE, positive, -tiny]), None),
        (diagonal([ONE, -hidden]), None),
        ([[ZERO, alpha], [alpha, ZERO]], None),
    ]:
        rows = congruent(rng, alpha, core, order)
        assert rank_through_q(rows) == semidefinite_rank(rows) == expected
    assert semidefinite_rank(diagonal([alpha - alpha] * order)) == 0


def test_hadamards_bound_on_a_matrix_expanded_over_q():
    alpha = generator([-2, 0, 3], [0, 1])
    rows = congruent(Random(0), alpha, diagonal([alpha] * 16), 24, bits=20)
    zero = next(i for i, row in enumerate(rows) if not any(row))
    hidden = alpha * PRIME * (2**62 - 57)
    for corner, expected in [(ZERO, 16), (hidden, 17), (-hidden, None)]:
        rows[zero][zero] = corner
        with patch.object(modular, "_relation_bits", return_value=10**9) as forecast:
            assert rank_through_q(rows) == expected
        assert forecast.called


def test_spanning_columns_need_not_be_independent():
    alpha = generator([-2, 0, 3], [0, 1])
    rows = congruent(Random(0), alpha, diagonal([ONE, alpha]), 20)
    with patch.object(matrices, "_spanning_columns", return_value=list(range(20))):
        assert rank_through_q(rows) == 2


@seeded(60)
def test_rank_of_sparse_vectors(rng):
    vectors = [
        {rng.randrange(6): fmpq(rng.choice([1, -1])) for _ in range(rng.randint(0, 3))} for _ in range(6)
    ]
    assert rank_of(vectors) == fmpq_mat([[v.get(k, 0) for k in range(6)] for v in vectors]).rank()


@seeded(40)
def test_minimal_polynomial_is_that_of_the_multiplication_matrix(rng):
    modulus = fmpq_poly(rng.choice([[-2, 0, 3], [1, 0, -10, 0, 1], [2, 0, 0, 0, 0, 0, fmpq(-7, 5)]]))
    degree = modulus.degree()
    element = fmpq_poly([fmpq(rng.choice([0, 0, 1, -3]), rng.randint(1, 3)) for _ in range(degree)])
    if rng.random() < 0.5:
        element = element * modulus.derivative().xgcd(modulus)[1] % modulus
    if element.degree() > 0:
        rows = [element.left_shift(k) % modulus for k in range(degree)]
        expected = fmpq_mat([[row[k] for k in range(degree)] for row in rows]).minpoly().numer()
        assert vanishing_polynomial(element, modulus) == expected


def test_a_factor_that_rounding_makes_singular_is_tried_again_with_more_bits():
    order, middle = 41, [[], [-1], [0, -1], [0, 1, 1], [3, 0, -1, 1], [3, 1, -1, 1, 3]]
    identity = fmpz_mat([[int(i == j) for j in range(order)] for i in range(order)])
    lower = identity * 2**160
    for i, row in enumerate(middle, 1):
        for j, a in enumerate([2**160, *(a << 150 for a in row), 1]):
            lower[i, j] = a
    lower[40, 40] = 2**200
    gram = lower * lower.transpose() + identity * (64 * order << 160)
    rows = [[fmpq(a) if a else fmpq(1, 2) for a in row] for row in gram.tolist()]
    assert semidefinite_rank(rows) == order
