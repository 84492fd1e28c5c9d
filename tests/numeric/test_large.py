"""The algorithms for large problems, against the plain ones and against exact arithmetic."""

from itertools import islice

import numpy as np
import pytest
from flint import fmpq

from exactcone.certify.correction import Correction
from exactcone.cones import PSD, Lorentz, Nonneg, Product
from exactcone.linalg import densify
from exactcone.numeric import jacobian, zoom
from exactcone.numeric.arithmetic import DOUBLES, LARGE_ORDER, Multiprecision, exact, log2, log2_norm
from exactcone.numeric.cones import Algebra, algebra_of
from exactcone.numeric.data import DenseData, scaled_data
from exactcone.numeric.interior_point import PathPoint, central_path, cold_start
from exactcone.numeric.newton import refine
from exactcone.numeric.schur import SchurComplement
from exactcone.numeric.slices import Slices
from exactcone.numeric.space import Space
from exactcone.problem import ConeLP, Side
from exactcone.reduction import presolve


def random_problem(cone, m, entries, seed=0):
    """Sparse rows, and the centre of the cone strictly feasible on both sides."""
    rng, centre = np.random.default_rng(seed), cone.interior_point()
    rows = np.zeros((m, cone.dim), int)
    for row in rows:
        row[rng.choice(cone.dim, entries, replace=False)] = rng.integers(1, 10, entries)
    rows = [centre, *(tuple(map(fmpq, row.tolist())) for row in rows[1:])]
    cost = tuple(map(fmpq, rng.integers(-9, 10, cone.dim).tolist()))
    return ConeLP.dense(cone, rows, tuple(cone.inner(row, centre) for row in rows), cost)


def iterate_of(lp, accuracy):
    return next(p for p in central_path(cold_start(scaled_data(lp, 53), 6)) if p.accuracy > accuracy)


def gap_of(lp, x, y):
    return log2(lp.value(Side.PRIMAL, x) + lp.value(Side.DUAL, y))


@pytest.mark.parametrize("seed", range(3))
def test_lanczos_finds_the_least_eigenvalue(seed):
    rng = np.random.default_rng(seed)
    root, half = rng.standard_normal((2, LARGE_ORDER, LARGE_ORDER))
    whitener, matrix = DOUBLES.whitener((root @ root.T + np.eye(LARGE_ORDER))[None]), half + half.T
    least = np.linalg.eigvalsh(whitener[0] @ matrix @ whitener[0].T)[0]
    assert DOUBLES.lowest(whitener, matrix[None]) == pytest.approx(least, rel=0.01)


@pytest.mark.parametrize("shift", [1, -30])
def test_a_factorised_matrix_is_solved_whether_or_not_it_is_definite(shift):
    root = np.random.default_rng(0).standard_normal((LARGE_ORDER, LARGE_ORDER))
    matrix = root @ root.T + shift * np.eye(LARGE_ORDER)
    assert np.allclose(matrix @ DOUBLES.solver(matrix)(root[0]), root[0])


@pytest.mark.parametrize("bits", [53, 128])
def test_tables_give_the_schur_complement(bits):
    data = scaled_data(random_problem(Product.of([PSD(30), Lorentz(400), Nonneg(3), PSD(30)]), 60, 6), bits)
    with data.arithmetic.active():
        space, schur = data.space, SchurComplement(data)
        x, w = space.arithmetic.cast(
            space.identity + np.random.default_rng(0).uniform(-0.1, 0.1, (2, space.dim))
        )
        expected = np.array([data.apply(space.triple(x, row, w)) for row in data.dense(0, 5)])
        assert [len(part.tables) for part in schur._parts] == [2, 1, 0]
        assert np.allclose(schur.at(x, w)[:5].astype(float), expected.astype(float))


def test_slices_keep_every_bit_through_cancellation():
    cone, wide = Product.of([PSD(5), Lorentz(4), Nonneg(2)]), Multiprecision(300)
    space, rng = Space(cone, wide), np.random.default_rng(0)
    with wide.active():
        noise = wide.cast(rng.uniform(-0.1, 0.1, (2, cone.dim))) / 3
        # x is a matrix of rank one, and z is within 2^-150 of the projection onto its kernel.
        v, (i, j) = noise[0, :5] / (noise[0, :5] @ noise[0, :5]).sqrt(), np.triu_indices(5)
        x = np.concatenate([v[i] * v[j], wide.cast(np.array([1, 1, 0, 0, 1, 0.0]))])
        z = np.concatenate([(i == j) * 1 - v[i] * v[j], wide.cast(np.array([1, -1, 0, 0, 0, 1.0]))])
        z += noise[1] * wide.power(-150)
        sliced = [Slices(Space(cone, DOUBLES), 2, 260) for _ in range(2)]
        for slices, values in zip(sliced, (x, z)):
            slices.add(values)
        assert log2_norm(space.product(x, z) - sliced[0].product(sliced[1], 42)) < -150 - 42
        found = sliced[0].exact(np.full(cone.dim, 3))
        assert max(log2(a - 8 * b) for a, b in zip(found, exact(x))) < -250


@pytest.mark.parametrize("order, density", [(9, 1), (2 * LARGE_ORDER, 0.01)])
def test_one_product_of_matrices_gives_a_sum_of_products(order, density):
    algebra, rng = algebra_of(PSD(order)), np.random.default_rng(0)
    xs, zs = rng.integers(-99, 99, (2, 3, 1, algebra.dim)) * 1.0
    zs *= rng.random(zs.shape) < density
    assert np.array_equal(list(algebra.convolution(xs, zs)), list(Algebra.convolution(algebra, xs, zs)))


@pytest.mark.parametrize("dear", [0, jacobian._DEAR])
def test_newtons_method_on_a_large_block_reaches_any_precision(dear, monkeypatch):
    monkeypatch.setattr(jacobian, "_DEAR", dear)
    lp = random_problem(Product.of([PSD(76)]), LARGE_ORDER + 10, 2)
    point = iterate_of(lp, 28)
    refinement = refine(lp, point.x, point.y)
    assert refinement.unique
    for bits in (140, 300, 600):
        x, y = refinement.at(bits)
        assert gap_of(lp, x, y) < 16 - bits
        assert max(log2(a - b) for a, b in zip(lp.apply(x), lp.b)) < 16 - bits


@pytest.mark.parametrize("cone", [PSD(12), Lorentz(60)])
def test_the_cheap_derivative_is_the_plain_one(cone, monkeypatch):
    point = iterate_of(random_problem(Product.of([cone]), 12, 2), 28)
    data, rng = point.data, np.random.default_rng(0)
    right = rng.standard_normal(data.m), rng.standard_normal(data.space.dim)
    plain = jacobian.Jacobian(data, point.x, point.z, 1e-11)
    monkeypatch.setattr(jacobian, "LARGE_ORDER", 0)
    monkeypatch.setattr(jacobian, "_LARGE_BLOCK", 0)
    cheap = jacobian.Jacobian(data, point.x, point.z, 1e-11)
    assert cheap.is_well_conditioned and not plain.is_well_conditioned
    assert all(map(np.allclose, cheap.correction(*right), plain.correction(*right)))


def test_the_cheap_derivative_sees_that_x_is_not_unique(monkeypatch):
    """The bound on the maximum cut of a 5-cycle and an isolated vertex."""
    cone = PSD(6)
    rows = tuple(((cone.index(i, i), fmpq(1)),) for i in range(6))
    cost = tuple(sorted((cone.index(i, (i + 1) % 5), fmpq(1)) for i in range(5)))
    lp = ConeLP(Product.of([cone]), rows, (fmpq(1),) * 6, cost)
    monkeypatch.setattr(jacobian, "LARGE_ORDER", 0)
    point = iterate_of(lp, 28)
    refinement = refine(lp, point.x, point.y)
    assert refinement._jacobian.is_well_conditioned and not refinement.unique
    assert gap_of(lp, *refinement.at(200)) < -180


def test_rows_turned_in_doubles_lead_past_the_precision_of_doubles(monkeypatch):
    monkeypatch.setattr(zoom, "_FEW_ENTRIES", 0)
    monkeypatch.setattr(zoom, "_MOST_WIDE_ENTRIES", 0)
    lp = random_problem(Product.of([PSD(8), Lorentz(5), Nonneg(4)]), 14, 6)
    rough, data = iterate_of(lp, 16), scaled_data(lp, 192)
    start = PathPoint(data, *map(data.arithmetic.cast, (rough.x, rough.y, rough.z)))
    first, second = islice(zoom.zooms(start, rough.data), 2)
    assert second.accuracy > 56
    assert gap_of(lp, *first.refinement(lp).at(200)) < -180


def test_many_small_blocks_are_turned_in_multiprecision_by_strips():
    lp = random_problem(Product.of([PSD(2), Lorentz(3), Nonneg(1)] * 40), 24, 4)
    rough, data = iterate_of(lp, 16), scaled_data(lp, 192)
    start = PathPoint(data, *map(data.arithmetic.cast, (rough.x, rough.y, rough.z)))
    with data.arithmetic.active():
        basis, turn = zoom._orthonormal_rows(start, rough.data, is_wide=True)
        plain = (turn @ data.space.whiten(start.factors[1], data.dense(0, lp.m))).astype(float)
    assert np.allclose(basis, plain) and np.allclose(basis * data.space.weights @ basis.T, np.eye(lp.m))
    dense = DenseData(rough.data.space, rough.data.dense(0, lp.m), rough.data.b, rough.data.c)
    assert np.allclose(*(SchurComplement(d).at(rough.x, rough.z) for d in (dense, rough.data)))


@pytest.mark.parametrize("entries", [1, 2, 3, 12])
@pytest.mark.parametrize("seed", range(4))
def test_a_correction_solves_the_equations_exactly(entries, seed):
    lp = presolve(random_problem(Product.of([PSD(6), Lorentz(4)]), 16, entries, seed)).reformulation.lp
    right = tuple(fmpq(k - 3, 7) for k in range(lp.m))
    assert lp.apply(densify(Correction.of(lp).solve(right).items(), lp.cone.dim)) == right
