"""At most 240 unit balls touch one in dimension 8. Run: python examples/kissing_number.py [CERTIFICATE]

Delsarte's bound is f(1), where f = 1 + a nonnegative combination of Gegenbauer polynomials is at most 0
at the possible inner products of two points of contact.
"""

import sys

from sympy import Rational, factor, gegenbauer, symbols

from exactcone.models import minimise, sum_of_squares

dimension, degree = 8, 6
t, weights = symbols("t"), symbols(f"f1:{degree + 1}", nonnegative=True)
f = 1 + sum(w * gegenbauer(k, Rational(dimension - 2, 2), t) for k, w in enumerate(weights, 1))
result = minimise(f.subs(t, 1), sum_of_squares(-f, t, given=[t >= -1, 2 * t <= 1])).solve()

print(result)
print("f =", factor(result[f]))
result.save(sys.argv[1] if sys.argv[1:] else "kissing_number.cert.json")
