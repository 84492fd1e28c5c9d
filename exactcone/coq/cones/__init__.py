"""Each cone as the Coq library sees it."""

from ...cones import Cone
from .base import Pair, Shape
from .free import Origin, Whole
from .lorentz import SecondOrder
from .nonneg import Orthant
from .psd import Semidefinite

_BY_NAME: dict[str, type[Shape]] = {
    "free": Whole,
    "zero": Origin,
    "nonneg": Orthant,
    "lorentz": SecondOrder,
    "psd": Semidefinite,
}

__all__ = ["Pair", "Shape", "shape_of"]


def shape_of(cone: Cone) -> Shape:
    return _BY_NAME[cone.name](cone)
