"""An olympiad inequality, with its case of equality. Run: python examples/olympiad.py [CERTIFICATE]

For nonnegative a, b and c that sum to 3, a^2 b + b^2 c + c^2 a + abc is at most 4.
"""

import sys

from sympy import Eq, symbols

from exactcone import sos

a, b, c = symbols("a b c")
left = a**2 * b + b**2 * c + c**2 * a + a * b * c
result = sos.minimum(4 - left, given=[a >= 0, b >= 0, c >= 0, Eq(a + b + c, 3)])

print(result)
result.save(sys.argv[1] if sys.argv[1:] else "olympiad.cert.json")
