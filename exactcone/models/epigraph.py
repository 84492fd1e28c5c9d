"""A convex quadratic form as a cone constraint, without the square roots of a Cholesky factor."""

from collections.abc import Mapping

from flint import fmpq

from ..errors import InputError
from ..fields import ONE, ZERO, Scalar
from ..linalg import Matrix, is_semidefinite
from .program import Affine, Constraint, mix


def form_at_most(form: Mapping[tuple[int, int], Scalar], bound: Affine) -> Constraint:
    """x^T Q x <= bound, for the nonzero entries of a symmetric Q."""
    if all(i == j and isinstance(a, fmpq) and a > 0 for (i, j), a in form.items()):
        roots = [Affine({i: 2 * root}) for (i, _), a in form.items() for root in _square_terms(a)]
        return Constraint.lorentz([mix([(ONE, bound)], ONE), mix([(ONE, bound)], -ONE), *roots])
    used = sorted({i for i, _ in form})
    matrix = Matrix([form.get((i, j), ZERO) for j in used] for i in used)
    if not is_semidefinite(matrix):
        raise InputError("the quadratic form is not exactly positive semidefinite")
    # With B a basis of Q's rows, x^T Q x is (Q_B x)^T Q_BB^-1 (Q_B x): a Schur complement.
    basis = matrix.echelon[1]
    border = [Affine({j: a for j, a in zip(used, matrix.rows[i]) if a}) for i in basis]
    rows = [[edge, *(Affine({}, matrix[i, j]) for j in basis)] for i, edge in zip(basis, border)]
    return Constraint.psd([[bound, *border], *rows])


def _square_terms(number: fmpq) -> list[fmpq]:
    """At most four rationals whose squares sum to a positive number (Lagrange)."""
    from sympy.solvers.diophantine.diophantine import sum_of_four_squares

    whole = number.p * number.q
    roots = [whole.isqrt()] if whole.is_square() else sum_of_four_squares(int(whole))
    return [fmpq(int(root), number.q) for root in roots if root]
