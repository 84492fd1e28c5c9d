"""Decimal text, read and written exactly."""

import math
import re

from flint import fmpq, fmpz

from .. import limits
from ..errors import InputError
from ..limits import LimitError, require_within
from .algebraic import Algebraic, Scalar
from .scalars import height

DECIMAL = re.compile(r"([+-]?)([0-9]*+)\.?([0-9]*+)(?:[eEdD]([+-]?)([0-9]++))?")
_TEN = fmpz(10)
# Any double, written as a decimal, is shorter than this.
DOUBLE_BITS = 1200
_REMEMBERED = 200_000


def quoted(text: str) -> str:
    """Users' text for a message, cut short."""
    return repr(text if len(text) <= 48 else f"{text[:32]}...{text[-12:]}")


def parse_decimal(text: str) -> fmpq:
    match = DECIMAL.fullmatch(text.replace("\N{MINUS SIGN}", "-"))
    if not match or not (match[2] or match[3]):
        raise InputError(f"{quoted(text)} is not a number")
    sign, whole, fraction, exponent_sign, exponent = match.groups()
    shift = int(exponent.lstrip("0")[:12] or 0) if exponent else 0
    if shift > limits.MAX_EXPONENT or len(text) > limits.MAX_DIGITS:
        require_within(shift, limits.MAX_EXPONENT, f"the exponent of {quoted(text)}")
        require_within(len(whole) + len(fraction), limits.MAX_DIGITS, f"the digit count of {quoted(text)}")
    shift = (-shift if exponent_sign == "-" else shift) - len(fraction)
    digits = -fmpz(whole + fraction) if sign == "-" else fmpz(whole + fraction)
    return fmpq(digits, _TEN**-shift) if shift < 0 else fmpq(digits * _TEN**shift)


def places_after_point(number: fmpq) -> int | None:
    """None if the decimal does not end."""
    q = int(number.q)
    twos = (q & -q).bit_length() - 1
    fives = round(math.log(q >> twos, 5))
    return max(twos, fives) if q >> twos == 5**fives else None


def format_decimal(number: Scalar) -> str | None:
    """The number as a finite decimal; None if it has no such form."""
    if isinstance(number, Algebraic) or (places := places_after_point(number)) is None:
        return None
    scaled = number * _TEN**places
    sign, padded = "-" * (number < 0), str(abs(scaled.p))
    digits = padded.rstrip("0")
    exponent = len(padded) - len(digits) - places
    if abs(exponent) <= limits.MAX_EXPONENT and (exponent > 6 or exponent + len(digits) < -4):
        return f"{sign}{digits}e{exponent}"
    if exponent >= 0:
        return sign + digits + "0" * exponent
    return f"{sign}{digits[:exponent] or 0}.{digits[exponent:].zfill(-exponent)}"


class Decimals(dict[str, Scalar]):
    """The decimals of one file by their text. They are remembered, and share one allowance of work."""

    def __init__(self, characters: int) -> None:
        self._allowance = limits.FREE_WORK + limits.WORK_PER_CHARACTER * characters

    def __missing__(self, text: str) -> Scalar:
        return self.keep(text, parse_decimal(text))

    def keep(self, text: str, value: Scalar) -> Scalar:
        # Readers copy numbers, so one that is far longer than its text is paid for at each use.
        bits = height(value)
        if bits > DOUBLE_BITS + limits.WORK_PER_CHARACTER * len(text):
            self.charge(bits)
        elif len(self) < _REMEMBERED:
            self[text] = value
        return value

    def charge(self, work: int) -> None:
        self._allowance -= work
        if self._allowance < 0:
            raise LimitError("the work of computing the numbers is above the limit for a text of this length")
