"""How best to tell three qubit states apart. Run: python examples/qubit_states.py [CERTIFICATE]"""

import sys

from sympy import Eq, I, Matrix, eye, sqrt

from exactcone.models import hermitian, maximise

states = [Matrix([1, 0]), Matrix([1, (1 + I) / sqrt(2)]) / sqrt(2), Matrix([1, -I]) / sqrt(2)]
effects = [hermitian(f"E{k}", 2) for k in range(3)]
success = sum((v.H * E * v)[0] for v, E in zip(states, effects)) / 3
result = maximise(success, [Eq(eye(2), effects[0] + effects[1] + effects[2]), *effects]).solve()

print(result)
print("The first effect:", result[effects[0]].evalf(6))
print("The multiplier, whose trace is the value:", result.duals[0].evalf(6))
result.save(sys.argv[1] if sys.argv[1:] else "qubit_states.cert.json")
