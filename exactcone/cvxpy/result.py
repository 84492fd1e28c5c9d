"""The exact result behind a CVXPY solve."""

from __future__ import annotations

from copy import copy
from dataclasses import replace
from typing import Any

import numpy
from cvxpy.constraints import PSD

from ..certify.certificate import certify
from ..fields import ZERO, Scalar
from ..fields.symbolic import to_sympy
from ..linalg import Vector
from ..models.base import ModelResult
from ..solver import Outcome
from .complex_parts import ComplexParts


class CvxpyResult(ModelResult):
    """`problem.solver_stats.extra_stats`: the result for the conic form that CVXPY compiled."""

    def __init__(
        self, outcome: Outcome, compiled: Any, point: Vector | None, duals: dict[int, list[Scalar]] | None
    ) -> None:
        super().__init__(outcome)
        self._compiled, self._point, self._duals = compiled, point, duals
        self._parts = ComplexParts()

    def _with_parts(self, parts: ComplexParts) -> CvxpyResult:
        """The result that also knows the complex variables and constraints."""
        other = copy(self)
        other._parts = parts
        return other

    def negated(self) -> CvxpyResult:
        """The result about maximising the negated objective. The evidence is the same."""
        return _Negated(self)

    def value_of(self, variable: Any) -> Any:
        """The value of a CVXPY variable, as a SymPy number or matrix; None if there is no point."""
        ids = self._parts.variables.get(variable.id, [variable.id])
        # CVXPY compiles a variable with attributes to one with the same id, or else with the same name.
        names = [f"var{k}" for k in ids] if variable.is_complex() else [variable.name()]
        parts = [found for pair in zip(ids, names) if (found := self._entries(*pair)) is not None]
        if not parts:
            raise KeyError(f"{variable.name()} is not a variable of the problem with a name of its own")
        if self._point is None:
            return None
        real = _shaped(_expanded(variable, parts[0]), variable.shape)
        if len(parts) == 1:
            return _complex(0 * real, real) if variable.is_imag() else real
        imaginary = _skew(variable, parts[1]) if variable.is_hermitian() else _expanded(variable, parts[1])
        return _complex(real, _shaped(imaginary, variable.shape))

    def _entries(self, own_id: int, name: str) -> Vector | None:
        twins = [v for v in self._compiled.variables if v.id == own_id]
        twins = twins or [v for v in self._compiled.variables if v.name() == name]
        if len(twins) != 1:
            return None
        start = self._compiled.var_id_to_col[twins[0].id]
        return (self._point or ())[start : start + twins[0].size]

    def dual_of(self, constraint: Any) -> Any:
        """The multiplier of a constraint, as a SymPy number or matrix; None if none is known."""
        if self._duals is None:
            return None
        real, imaginary = map(
            self._duals.get, self._parts.constraints.get(constraint.id, [constraint.id, -1])
        )
        if (entries := real or imaginary) is None:
            raise KeyError(f"{constraint} is not a constraint of the compiled problem")
        if isinstance(constraint, PSD) and constraint.ndim == 2 and len(entries) == 4 * constraint.size:
            order = constraint.shape[0]
            whole = 2 * _shaped(entries, (2 * order, 2 * order))
            return _complex(whole[:order, :order], whole[order:, :order])
        shape = constraint.shape if numpy.prod(constraint.shape) == len(entries) else (-1,)
        if imaginary is None:
            return _shaped(entries, shape)
        return _complex(_shaped(real or [ZERO] * len(entries), shape), _shaped(imaginary, shape))


class _Negated(CvxpyResult):
    """CVXPY negates after the solver has returned, beyond its limits. So the checker runs on demand."""

    def __init__(self, original: CvxpyResult) -> None:
        self._original = original

    def __getattr__(self, name: str) -> Any:
        # Copying and pickling probe for special names, and must not set the checker off.
        if name.startswith("__") or "_original" not in vars(self):
            raise AttributeError(name)
        original = self._original
        outcome, old = original._outcome, original._outcome.statement
        statement = replace(old, maximise=not old.maximise, offset=-old.offset)
        certificate = certify(statement, outcome.evidence, original.certificate["digits"])
        flipped = replace(outcome, statement=statement, certificate=certificate)
        super().__init__(flipped, original._compiled, original._point, original._duals)
        self._parts, self.warnings = original._parts, original.warnings
        del self._original
        return getattr(self, name)


def _expanded(variable: Any, compact: Vector) -> Any:
    """All the entries in column order, from those that a diagonal, sparse or symmetric variable keeps."""
    if len(compact) == variable.size and not variable.attributes.get("sparsity"):
        return compact
    full = numpy.full(variable.shape, ZERO, dtype=object)
    if variable.attributes["diag"]:
        full[numpy.diag_indices(len(compact))] = compact
    elif variable.attributes.get("sparsity"):
        full[tuple(variable.sparse_idx)] = compact
    elif variable.ndim == 2:
        rows, columns = numpy.triu_indices(variable.shape[0])
        full[rows, columns] = full[columns, rows] = compact
    else:
        raise KeyError(f"{variable.name()} is a batch of symmetric matrices; use one variable for each")
    return full.flatten(order="F")


def _skew(variable: Any, above: Vector) -> Any:
    full = numpy.full(variable.shape, ZERO, dtype=object)
    full[numpy.triu_indices(variable.shape[0], 1)] = above
    return (full - full.T).flatten(order="F")


def _complex(real: Any, imaginary: Any) -> Any:
    import sympy

    return real + sympy.I * imaginary


def _shaped(entries: Any, shape: tuple[int, ...]) -> Any:
    import sympy

    array = numpy.array([to_sympy(a) for a in entries], dtype=object).reshape(shape, order="F")
    if not shape:
        return array.item()
    return (sympy.ImmutableMatrix if len(shape) <= 2 else sympy.ImmutableDenseNDimArray)(array.tolist())
