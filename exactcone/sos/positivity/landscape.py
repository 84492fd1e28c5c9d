"""Low points of the region in doubles, by local search and from moments. They are only proposals."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ...budget import Budget
from ...checker.monomials import Monomial
from ...fields import ONE, Scalar
from ...numeric.arithmetic import Array
from ..polynomial import Terms, derivative, monomials_of, product
from .radial import radial_terms
from .region import OnRegion

# The search stays within this distance of the origin.
_HORIZON = 2**20
# A point beyond this distance is taken to be on its way to infinity.
FAR = _HORIZON // 16
# A value counts as zero below this share of its terms.
TOLERANCE = 1e-7
_STEPS = 100
_SAMPLES = 6
_HUGE = ONE * 10**150


def clipped(number: Scalar) -> float:
    return float(max(-_HUGE, min(_HUGE, number)))


def largest(terms: Terms) -> Scalar:
    return max(map(abs, terms.values()), default=ONE)


class Doubles:
    """Polynomials and their gradients. Each is divided by its largest coefficient."""

    def __init__(self, polynomials: Sequence[Terms], count: int) -> None:
        places: dict[Monomial, int] = {}
        entries = [
            (i * (count + 1) + j, places.setdefault(m, len(places)), float(a / unit))
            for i, (terms, unit) in enumerate(zip(polynomials, map(largest, polynomials)))
            for j, part in enumerate((terms, *(derivative(terms, k) for k in range(count))))
            for m, a in part.items()
        ]
        self._rows, self._columns = (np.array([e[k] for e in entries], int) for k in (0, 1))
        self._coefficients = np.array([e[2] for e in entries])
        self._exponents = np.array(list(places), int).reshape(len(places), count)
        self._shape = len(polynomials), count + 1
        self._last: tuple[bytes | None, Array] = (None, np.zeros(0))

    def _table(self, coefficients: Array, x: Array) -> Array:
        terms = coefficients * np.prod(x**self._exponents, axis=1)[self._columns]
        return np.bincount(self._rows, terms, self._shape[0] * self._shape[1]).reshape(self._shape)

    def at(self, x: Array) -> Array:
        """A row for each polynomial: its value, and then its gradient."""
        if self._last[0] != (key := x.tobytes()):
            self._last = key, self._table(self._coefficients, x)
        return self._last[1]

    def sizes(self, x: Array) -> Array:
        """The same table without cancellation, as the scale of its errors."""
        return self._table(abs(self._coefficients), abs(x).clip(1)).clip(1e-300)


class Landscape:
    """A form on a cone is studied on the unit sphere."""

    def __init__(self, stated: OnRegion) -> None:
        self._count, self._is_cone = stated.count, stated.is_homogeneous
        sphere = [radial_terms(stated.count, 1) | {stated.polynomial.one: -ONE}] * self._is_cone
        self.table = Doubles([*stated.polynomials, *sphere], stated.count)
        self._equations = [k + 1 for k, g in enumerate(stated.conditions) if g.is_equation and g.terms]
        self._inequalities = [k + 1 for k in stated.inequalities]
        self._sphere = [len(stated.polynomials)] * self._is_cone
        self._random = np.random.default_rng(0)

    def value(self, x: Array) -> float:
        return self.table.at(x)[0, 0]

    def noise(self, x: Array) -> float:
        return TOLERANCE * self.table.sizes(x)[0, 0]

    def contains(self, x: Array) -> bool:
        values = self.table.at(x)[:, 0] / self.table.sizes(x)[:, 0]
        misses = (*abs(values[self._equations]), *-values[self._inequalities])
        return bool(np.isfinite(values).all()) and max(misses, default=0) < TOLERANCE

    def active(self, x: Array) -> list[int]:
        """The positions of the inequalities that are nearly tight."""
        values = self.table.at(x)[:, 0] / self.table.sizes(x)[:, 0]
        return [k - 1 for k in self._inequalities if values[k] < 10 * TOLERANCE]

    def random_starts(self, count: int) -> Iterator[Array]:
        for k in range(count):
            x = self._random.normal(size=self._count) * (1, 0.5, 2, 1, 8, 50)[k % 6]
            yield abs(x) if k % 4 < 2 else x

    def starts_from(self, moments: dict[Monomial, float]) -> Iterator[Array]:
        """The atoms of a flat moment matrix (after Henrion and Lasserre), and samples round the mean."""
        units, degree = monomials_of(self._count, [1]), max(map(sum, moments), default=0)
        if not degree or not np.isfinite(list(moments.values())).all():
            return

        def shifted(basis: list[Monomial], shift: Monomial) -> Array:
            return np.array([[moments[product(product(m, n), shift)] for n in basis] for m in basis])

        yield (mean := np.array([moments[m] for m in units]))
        one = (0,) * self._count
        for half in range(1, (degree + 1) // 2):
            basis = monomials_of(self._count, range(half + 1))
            values, vectors = np.linalg.eigh(shifted(basis, one))
            kept = values > 1e-4 * values[-1]
            whitened = vectors[:, kept] / np.sqrt(values[kept])
            operators = np.array([whitened.T @ shifted(basis, m) @ whitened for m in units])
            common = np.linalg.eigh(np.tensordot(self._random.normal(size=self._count), operators, 1))[1]
            yield from np.einsum("ia,kij,ja->ak", common, operators, common)[: 4 * _SAMPLES]
        if degree > 1:
            values, vectors = np.linalg.eigh(shifted(units, one) - np.outer(mean, mean))
            for _ in range(_SAMPLES if values[-1] > 1e-4 else 0):
                yield mean + vectors @ (np.sqrt(values.clip(0)) * self._random.normal(size=self._count))

    def minima(self, starts: Iterable[Array], budget: Budget) -> list[Array]:
        """Points of the region where descent from the starts ends, the lowest first."""
        found = []
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for start in starts:
                budget.tick("looking for low points")
                ends = (
                    x / abs(x).max() if self._is_cone else x
                    for x in self._descend(start.clip(-_HORIZON, _HORIZON))
                )
                found += [x for x in ends if self.contains(x)][:1]
        return sorted(found, key=self.value)

    def _descend(self, start: Array) -> list[Array]:
        """The iterates, the last first. Where p falls without end, the last ones may be of no use."""
        from scipy.optimize import minimize

        def rows(kind: str, chosen: list[int]) -> dict[str, Any]:
            return {"type": kind, "fun": lambda x: at(x)[chosen, 0], "jac": lambda x: at(x)[chosen, 1:]}

        at, equations, path = self.table.at, self._equations + self._sphere, [start]
        kinds = [("eq", equations), ("ineq", self._inequalities)]
        if len(equations) >= self._count:
            return [self._projected(start, equations)]
        # A steep start would throw the first step far away, so a second run has the scale of the first's end.
        for _ in range(2):
            unit, calls = max(1.0, abs(at(path[-1])[0, 1:]).max()), iter(range(3 * _STEPS))

            def objective(x: Array, unit: float = unit, calls: Iterator[int] = calls) -> tuple[float, Array]:
                # SLSQP has no limit of its own on the line searches that rounding errors defeat.
                next(calls)
                return at(x)[0, 0] / unit, at(x)[0, 1:] / unit

            with suppress(StopIteration):
                end = minimize(
                    objective,
                    path[-1],
                    jac=True,
                    method="SLSQP",
                    bounds=[(-_HORIZON, _HORIZON)] * self._count,
                    constraints=[rows(kind, chosen) for kind, chosen in kinds if chosen],
                    callback=lambda x: path.append(x.copy()),
                    options={"maxiter": _STEPS, "ftol": 1e-14},
                )
                path.append(end.x)
        return [*path[:0:-1], self._projected(start, equations)]

    def _projected(self, x: Array, equations: list[int]) -> Array:
        """Gauss-Newton steps towards the region, which cope with dependent equations."""
        for _ in range(_STEPS // 3):
            table = self.table.at(x)
            chosen = table[equations + [k for k in self._inequalities if table[k, 0] < 0]]
            if not np.isfinite(chosen).all() or abs(chosen[:, 0]).max(initial=0) < 1e-15:
                break
            x = x - np.linalg.lstsq(chosen[:, 1:], chosen[:, 0], rcond=1e-10)[0]
        return x
