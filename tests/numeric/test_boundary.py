"""What keeps the guide accurate near the boundary of the cone."""

import numpy as np
import pytest
from flint import fmpq

from exactcone.budget import UNLIMITED
from exactcone.cones import PSD, Lorentz, Nonneg, Product
from exactcone.numeric.arithmetic import DOUBLES, Multiprecision, log2_norm
from exactcone.numeric.guide import InteriorPointGuide
from exactcone.numeric.jacobian import separating_ratio
from exactcone.numeric.space import Space
from exactcone.problem import ConeLP

CONE = Product.of([PSD(5), Lorentz(3), Nonneg(2)])


@pytest.mark.parametrize("seed", range(3))
def test_a_quotient_is_the_triple_product_with_the_inverse(seed):
    space, rng = Space(CONE, DOUBLES), np.random.default_rng(seed)
    x, z, d = (4 * space.identity + rng.uniform(-0.5, 0.5, space.dim) for _ in range(3))
    factors = space.factor(z)
    assert np.allclose(space.quotient(x, d, factors), space.triple(x, d, space.inverse(factors)))


@pytest.mark.parametrize("seed", range(3))
def test_a_quotient_stays_accurate_where_the_triple_product_does_not(seed):
    cone, rng = Product.of([PSD(6)]), np.random.default_rng(seed)
    turn, upper = np.linalg.qr(rng.standard_normal((6, 6)))[0], np.triu_indices(6)
    values, half = 2.0 ** np.array([0, 0, 0, -40, -40, -40]), rng.standard_normal((6, 6))
    root = turn * np.sqrt(values)
    x, z, d = (
        m[upper] for m in (turn * values[::-1] @ turn.T, root @ root.T, root @ (half + half.T) @ root.T)
    )
    rough, wide = Space(cone, DOUBLES), Space(cone, Multiprecision(256))
    with wide.arithmetic.active():
        long_x, long_z, long_d = map(wide.arithmetic.cast, (x, z, d))
        true = wide.triple(long_x, long_d, wide.inverse(wide.factor(long_z)))
        errors = [
            log2_norm(wide.whiten(wide.factor(long_x), true - found))
            for found in (
                rough.quotient(x, d, rough.factor(z)),
                rough.triple(x, d, rough.inverse(rough.factor(z))),
            )
        ]
    assert errors[0] < -6 < errors[1]


def test_the_ratio_parts_the_eigenvalues_whatever_the_units():
    space = Space(Product.of([Nonneg(4)]), DOUBLES)
    x, z = np.array([1, 1e-3, 1e-9, 1e-8]), np.array([1e-9, 1e-6, 1, 0.1])
    assert separating_ratio(space, x, z) == 1
    assert (x > separating_ratio(space, x, z / 1e8) * z / 1e8).tolist() == [True, True, False, False]


def test_without_strict_complementarity_each_precision_goes_on_from_the_last():
    """min x33 with x11 = 1 and x22 = 2 x13 has x22 = z22 = 0 at its optimum."""
    rows = [(1, 0, 0, 0, 0, 0), (0, 0, -1, 1, 0, 0)]
    numbers = [tuple(map(fmpq, row)) for row in (*rows, (1, 0), (0, 0, 0, 0, 0, 1))]
    lp = ConeLP.dense(Product.of([PSD(3)]), numbers[:2], *numbers[2:])
    guide, reached = InteriorPointGuide(100, UNLIMITED), -np.inf
    for effort in guide.efforts[:4]:
        accuracies = [estimate.accuracy for estimate, _ in guide.estimates(lp, effort, None)]
        assert min(accuracies) >= reached - 16 and max(accuracies) > effort / 2
        reached = max(accuracies)
