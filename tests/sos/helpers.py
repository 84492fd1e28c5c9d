"""Classical polynomials, and seeded families with known answers."""

import random
from itertools import product

MOTZKIN = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1"
ROBINSON = "x^6 + y^6 + z^6 - (x^4*y^2 + x^2*y^4 + x^4*z^2 + x^2*z^4 + y^4*z^2 + y^2*z^4) + 3*x^2*y^2*z^2"
CHOI_LAM = "x^2*y^2 + y^2*z^2 + z^2*x^2 + w^4 - 4*x*y*z*w"
SCHEIDERER = "x^4 + x*y^3 + y^4 - 3*x^2*y*z - 4*x*y^2*z + 2*x^2*z^2 + x*z^3 + y*z^3 + z^4"
CAMEL = "4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4"
SCHUR = "a*(a - b)*(a - c) + b*(b - a)*(b - c) + c*(c - a)*(c - b)"
ORTHANT = ["a >= 0", "b >= 0", "c >= 0"]
QUARTIC_REGION = ["y <= 2*x^2*(x - 2)^2 + 2", "y <= 4*(x - 1)^2*(x - 3)^2", "0 <= x <= 3", "0 <= y <= 4"]
GOLDSTEIN_PRICE = (
    "(1 + (x + y + 1)^2*(19 - 14*x + 3*x^2 - 14*y + 6*x*y + 3*y^2))"
    "*(30 + (2*x - 3*y)^2*(18 - 32*x + 12*x^2 + 48*y - 36*x*y + 27*y^2))"
)


def lax(count):
    """Nonnegative for 3 and 5 variables, and a sum of squares only for 3."""
    return " + ".join("*".join(f"(x{i} - x{j})" for j in range(count) if j != i) for i in range(count))


def random_squares(variables, degree, count, seed=0):
    """A sum of `count` squares of dense polynomials of this degree."""
    generator = random.Random(seed)
    monomials = [m for m in product(range(degree + 1), repeat=variables) if sum(m) <= degree]

    def term(m):
        return "*".join([str(generator.randint(-4, 4)), *(f"x{k}^{e}" for k, e in enumerate(m) if e)])

    return " + ".join(f"({' + '.join(map(term, monomials))})^2" for _ in range(count))
