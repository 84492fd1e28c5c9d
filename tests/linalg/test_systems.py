"""Systems and echelon forms that are too large for plain elimination, against planted answers."""

import random

import pytest
from flint import fmpq

from exactcone.fields import ONE, ZERO, real_roots, sqrt
from exactcone.linalg import Matrix, combine, dot, sparsify
from exactcone.linalg.modular import leading_independent
from exactcone.linalg.systems import System
from exactcone.linalg.vectors import sum_of_products

CUBIC = real_roots([fmpq(-2), fmpq(-1), fmpq(0), fmpq(2)])[0]


def numbers(rng, root, count, density=1.0):
    def number():
        return fmpq(rng.randint(-9, 9), rng.randint(1, 3)) + root * rng.randint(-2, 2)

    return tuple(number() if rng.random() < density else ZERO for _ in range(count))


@pytest.mark.parametrize("root", [ONE, CUBIC])
@pytest.mark.parametrize("density", [0.1, 1.0])
def test_the_planted_solution_comes_back_from_its_free_values(root, density):
    rng = random.Random(1)
    planted = numbers(rng, root, 40)
    rows = [numbers(rng, root, 40, density) for _ in range(20)]
    rows += [combine(numbers(rng, root, 20, 0.2), rows, 40) for _ in range(5)]
    equations = [sparsify((*row, -dot(row, planted))) for row in rows]
    system = System(equations, 41)
    assert system.is_solvable and len(system.free) == 40 - Matrix(rows).rank
    assert system.completed([(*(planted[k] for k in system.free), ONE)]) == [(*planted, ONE)]
    assert not System([*equations, sparsify((*rows[0], 1 - dot(rows[0], planted)))], 41).is_solvable


def test_no_equations_leave_everything_free():
    assert System([()], 3).completed([(ONE, ZERO, ONE)]) == [(ONE, ZERO, ONE)]


@pytest.mark.parametrize("unlucky", [False, True])
def test_mixing_rows_keeps_their_echelon_form(unlucky):
    rng, pivots = random.Random(2), (0, 1, 3, 4, 5, 7, 8, 10)
    form = [
        tuple(
            ONE if k == pivot else ZERO if k < pivot or k in pivots else a
            for k, a in enumerate(numbers(rng, CUBIC, 13))
        )
        for pivot in pivots
    ]
    # Modulo the prime, the last row then vanishes.
    factor = CUBIC.field.residue[0] if unlucky else 1
    parts = [*form[:-1], tuple(a * factor for a in form[-1])]
    mixed = Matrix(combine(numbers(rng, CUBIC, 8), parts, 13) for _ in range(10))
    assert mixed.echelon == (Matrix(form), pivots)


@pytest.mark.parametrize(("left", "right"), [(ONE, CUBIC), (CUBIC, ONE), (CUBIC, CUBIC)])
def test_division_undoes_a_product(left, right):
    rng = random.Random(3)
    square, other = (Matrix(numbers(rng, a, width) for _ in range(8)) for a, width in ((left, 8), (right, 2)))
    assert square @ square.divide(other) == other


@pytest.mark.parametrize("seed", range(5))
def test_a_sum_of_products_may_mix_fields(seed):
    rng = random.Random(seed)
    numbers = [fmpq(0), fmpq(-2, 3), 3, sqrt(fmpq(2)), 1 - sqrt(fmpq(2)), sqrt(fmpq(3))]
    pairs = [rng.choices(numbers, k=2) for _ in range(12)]
    assert sum_of_products(pairs) == sum((a * b for a, b in pairs), fmpq(0))


@pytest.mark.parametrize("late", [2, 30])
def test_independent_vectors_are_found_early_or_late(late):
    vectors = [((0, fmpq(k + 1)), (1, fmpq(k + 1 + (k >= late)))) for k in range(40)]
    assert leading_independent(vectors) == [0, late]
