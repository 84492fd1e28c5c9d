"""Which real variables and constraints CVXPY has put in the place of the complex ones."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, field

from cvxpy.reductions.chain import Chain
from cvxpy.reductions.complex2real.complex2real import Complex2Real


@dataclass(frozen=True)
class ComplexParts:
    """By the id of a variable or a constraint: the ids of those parts that it has, the real one first."""

    variables: Mapping[int, list[int]] = field(default_factory=dict)
    constraints: Mapping[int, list[int]] = field(default_factory=dict)

    @staticmethod
    def of_caller() -> ComplexParts:
        """For a solver's `invert`. CVXPY tells a solver none of this, but the chain that calls it knows."""
        frame = inspect.currentframe()
        while frame and not (
            isinstance(frame.f_locals.get("self"), Chain) and "inverse_data" in frame.f_locals
        ):
            frame = frame.f_back
        steps = zip(frame.f_locals["self"].reductions, frame.f_locals["inverse_data"]) if frame else ()
        for reduction, data in steps:
            if isinstance(reduction, Complex2Real):
                # Early versions keep the id for the real part of a variable, as all do for a constraint.
                kept = {own: [own, other] for own, other in data.real2imag.items()}
                return ComplexParts(getattr(reduction, "var_id_map", None) or kept, kept)
        return ComplexParts()
