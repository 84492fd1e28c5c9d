"""A Lyapunov function for a jet engine model. Run: python examples/lyapunov.py [CERTIFICATE]

The Moore-Greitzer system is globally stable if V >= x^2 + y^2 falls at least that fast along it.
"""

import sys

from sympy import symbols

from exactcone.models import minimise, polynomial, sum_of_squares

x, y = symbols("x y")
dx, dy = -y - 3 * x**2 / 2 - x**3 / 2, 3 * x - y
V, margin = polynomial("V", [x, y], 4, lowest=2), x**2 + y**2
falls = sum_of_squares(-V.diff(x) * dx - V.diff(y) * dy - margin, [x, y])
result = minimise(0, [sum_of_squares(V - margin, [x, y]), falls]).solve()

print("V =", result[V])
print("-dV/dt - x^2 - y^2 =", result.identity(falls)[0][0])
result.save(sys.argv[1] if sys.argv[1:] else "lyapunov.cert.json")
