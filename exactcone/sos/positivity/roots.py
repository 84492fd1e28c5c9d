"""A solution of polynomial equations near a point in doubles: to any precision, and then exactly."""

from collections.abc import Mapping, Sequence
from math import prod

import numpy as np
from flint import arb, arb_mat

from ...budget import Budget
from ...checker.precision import workprec
from ...fields import ZERO, NumberField, Scalar, ball, real_roots, to_dyadic
from ...linalg import Vector
from ...numeric.arithmetic import Array, log2
from ...numeric.recognition import recognise
from ..polynomial import Terms, combination, derivative, monomial_at
from .landscape import Doubles, largest

_FIRST_BITS = 160
_MOST_STEPS = 120
# Steps without a gain of one bit in the residual.
_PATIENCE = 6
# At a singular root the residual is a high power of the error, so the work needs this many times the bits.
_MULTIPLICITY = 6
# A singular value below this, relative to the terms, counts as zero.
_SINGULAR = 1e-5


def loose_coordinates(equations: Sequence[Terms], start: Array, count: int) -> list[int]:
    """Those among the first `count` that can be chosen freely, to first order.

    Those of high degree are preferred, so that the others come out in a small field.
    """
    if not equations:
        return list(range(count))
    table = Doubles(equations, len(start))
    jacobian = table.at(start)[:, 1:] / table.sizes(start)[:, 1:].max(axis=1, keepdims=True)
    _, values, vectors = np.linalg.svd(jacobian)
    kernel, loose = vectors[(values > _SINGULAR).sum() :, :count], []
    preference = (
        np.array([max(m[k] for terms in equations for m in terms) for k in range(count)]).clip(1, 4) ** 3
    )
    while (lengths := np.linalg.norm(kernel, axis=0)).max(initial=0) > 1e-3:
        loose.append(k := int(((lengths > 1e-3) * lengths * preference).argmax()))
        kernel = kernel - np.outer(kernel[:, k], kernel[:, k] @ kernel) / lengths[k] ** 2
    return loose


class Root:
    """The `fixed` coordinates keep their exact values. Only the first `count` coordinates are of interest."""

    def __init__(
        self, equations: Sequence[Terms], start: Array, fixed: Mapping[int, Scalar], count: int
    ) -> None:
        self._fixed, self._count = fixed, count
        self._free = [k for k in range(len(start)) if k not in fixed]
        self._x = [arb(float(start[k])) for k in self._free]
        values = list(fixed.values())
        substituted = (
            combination(
                (
                    a * monomial_at(tuple(m[k] for k in fixed), values) / unit,
                    {tuple(m[k] for k in self._free): 1},
                )
                for m, a in terms.items()
            )
            for terms, unit in zip(equations, map(largest, equations))
        )
        self._equations = list(filter(None, substituted))
        self._gradients = [derivative(terms, k) for terms in self._equations for k in range(len(self._free))]
        self._bits = 0

    def _completed(self, free: Sequence[Scalar]) -> Vector:
        values = {**dict(zip(self._free, free)), **self._fixed}
        return tuple(values[k] for k in range(self._count))

    def at(self, bits: int, budget: Budget) -> Vector | None:
        """None if the iteration does not converge."""
        while self._bits < bits and self._free and self._equations:
            goal = max(_FIRST_BITS, min(bits, 4 * self._bits))
            if not self._refine(goal, budget):
                return None
            self._bits = goal
        return self._completed(list(map(to_dyadic, self._x)))

    def exactly(self, bits: int, degree: int, base: NumberField | None, budget: Budget) -> Vector | None:
        """A guess in a field of at most this degree, which extends `base`."""
        if (near := self.at(bits, budget)) is None:
            return None
        wanted = tuple(near[k] for k in self._free if k < self._count)
        if len(self._free) == len(wanted) == len(self._equations) == 1:
            (terms,) = self._equations
            roots = real_roots([terms.get((e,), ZERO) for e in range(max(terms)[0] + 1)])
            closest = min(roots, key=lambda root: abs(root - wanted[0]), default=None)
            return None if closest is None else self._completed([closest])
        found = recognise(wanted, bits - 16, degree, base, budget) if wanted else ()
        return None if found is None else self._completed(found)

    def _refine(self, bits: int, budget: Budget) -> bool:
        """The method of Levenberg and Marquardt, which also converges where solutions are not isolated."""
        precision, size = _MULTIPLICITY * bits, len(self._free)
        with workprec(precision):
            equations, gradients = (
                [[(m, ball(a, precision)) for m, a in terms.items()] for terms in part]
                for part in (self._equations, self._gradients)
            )

            def evaluated(part: list[list[tuple[tuple[int, ...], arb]]], x: list[arb]) -> list[arb]:
                return [
                    sum((prod((b**e for b, e in zip(x, m) if e), start=a) for m, a in terms), arb(0)).mid()
                    for terms in part
                ]

            def misfit(x: list[arb]) -> arb:
                return sum((a * a for a in evaluated(equations, x)), arb(0)).mid()

            history: list[float] = []
            for _ in range(_MOST_STEPS):
                budget.tick(f"refining a point to {bits} bits")
                history.append(log2(damping := misfit(self._x)))
                if len(history) > _PATIENCE and history[-1] > history[-1 - _PATIENCE] - 2:
                    return False
                transposed = arb_mat(len(equations), size, evaluated(gradients, self._x)).transpose()
                normal = transposed * transposed.transpose()
                for k in range(size):
                    normal[k, k] += damping + arb(2) ** (64 - precision)
                right = transposed * arb_mat(len(equations), 1, evaluated(equations, self._x))
                try:
                    step = normal.solve(right, algorithm="approx").entries()
                except ZeroDivisionError:
                    return False
                # At a root of multiplicity k, the step is a kth of the way.
                trials = ([(a - k * d).mid() for a, d in zip(self._x, step)] for k in range(1, _MULTIPLICITY))
                self._x = min(trials, key=misfit)
                if max(log2(d.mid()) for d in step) < -bits:
                    return history[-1] < -bits
        return False
