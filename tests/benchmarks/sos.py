"""CPU time to decide sums of squares and to check the certificates: python -m tests.benchmarks.sos"""

import json
import os
import sys
import time
from functools import partial

from exactcone import checker, sos
from tests.benchmarks.helpers import children_seconds, print_header, print_row
from tests.sos.helpers import (
    CAMEL,
    GOLDSTEIN_PRICE,
    MOTZKIN,
    ORTHANT,
    QUARTIC_REGION,
    SCHEIDERER,
    SCHUR,
    lax,
    random_squares,
)

CASES = [
    ("Motzkin's times x² + y² + 1", sos.decompose, f"({MOTZKIN})*(x^2 + y^2 + 1)"),
    ("Scheiderer's quartic", sos.decompose, SCHEIDERER),
    ("the Lax–Lax quartic in 5 variables", sos.decompose, lax(5)),
    ("2 random squares, degree 8, 2 variables", sos.decompose, random_squares(2, 4, 2)),
    ("3 random squares, degree 6, 3 variables", sos.decompose, random_squares(3, 3, 3)),
    ("50 random squares, degree 4, 8 variables", sos.decompose, random_squares(8, 2, 50)),
    ("90 random squares, degree 6, 6 variables", sos.decompose, random_squares(6, 3, 90)),
    ("bound: Goldstein–Price", sos.lower_bound, GOLDSTEIN_PRICE),
    ("bound: 40 random squares, degree 6, 4 variables", sos.lower_bound, random_squares(4, 3, 40)),
    ("nonnegative: Schur's inequality", partial(sos.nonnegative, given=ORTHANT), SCHUR),
    ("minimum: -x - y under two quartics", partial(sos.minimum, given=QUARTIC_REGION), "-x - y"),
    ("minimum: six-hump camel on a box", partial(sos.minimum, given=["-3 <= x <= 3", "-2 <= y <= 2"]), CAMEL),
]


def cpu_seconds():
    """The solver works in a child process."""
    return time.process_time() + children_seconds()


def main():
    sys.set_int_max_str_digits(0)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sos.decompose(MOTZKIN)
    print_header("polynomial", "answer", "solve, s", "check, s", "certificate, kB", words=2)
    for name, method, text in CASES:
        start = cpu_seconds()
        result = method(text, time_limit=float(sys.argv[1]) if sys.argv[1:] else 60)
        middle = cpu_seconds()
        checker.check(result.certificate, confined=False)
        seconds = f"{middle - start:.2f}", f"{cpu_seconds() - middle:.2f}"
        claim = result.certificate["claim"]
        answer, size = (
            claim["status"] or json.dumps(claim[claim["question"]]),
            len(json.dumps(result.certificate)) / 1000,
        )
        print_row(name, answer, *seconds, f"{size:,.1f}")


if __name__ == "__main__":
    main()
