"""Problems as people state them: in SymPy, as graphs and as polynomials.

Each builder gives a model. Its `problem` is the cone-LP, and its `solve()` gives a result with a certificate.
"""

from .constraints import hermitian, norm_at_most, symmetric
from .cuts import maxcut
from .eigenvalues import minimise_eigenvalues
from .identities import equal_polynomials, polynomial, sum_of_squares
from .lovasz import theta
from .quadratic import quadratic_program, trust_region
from .symbolic import maximise, minimise

__all__ = [
    "equal_polynomials",
    "hermitian",
    "maxcut",
    "maximise",
    "minimise",
    "minimise_eigenvalues",
    "norm_at_most",
    "polynomial",
    "quadratic_program",
    "sum_of_squares",
    "symmetric",
    "theta",
    "trust_region",
]
