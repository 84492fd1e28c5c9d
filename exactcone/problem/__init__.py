"""The cone-LP in standard form, the question asked about it, and the evidence that answers it."""

from .cone_lp import ConeLP, Side
from .evidence import Ball, Evidence, Limit
from .statement import Snap, Statement, Variable

__all__ = ["Ball", "ConeLP", "Evidence", "Limit", "Side", "Snap", "Statement", "Variable"]
