"""The part of a Coq file that no reader needs: witnesses as literals, and the tests that they pass."""

from collections.abc import Iterable, Sequence
from itertools import count

from flint import fmpq, fmpz

from ..fields import Algebraic, NumberField, Scalar, approximate
from ..linalg import Vector, sparsify

# Coq reads a long term slowly, and a very long list overflows its stack.
_LONGEST_TERM = 2000
LONGEST_LIST = 200


def bracketed(items: Iterable[object]) -> str:
    return f"[{'; '.join(map(str, items))}]"


def bits_above(number: Scalar) -> int:
    """An e with |number| < 2^e, for a nonzero number; at most 2 too large."""
    size = approximate(number, 8)
    return size.p.bit_length() - size.q.bit_length() + 1


def numeral(number: fmpz | int) -> str:
    """Coq reads long decimals in quadratic time, and hexadecimals at once."""
    return str(number) if abs(number) < 10**9 else hex(int(number))


def _integers(numbers: Iterable[fmpz | int]) -> str:
    text = "; ".join(map(numeral, numbers))
    return f"<[{text}]>" if text else "[]"


class Script:
    """All numbers lie in `field`. It collects definitions, and the precision that the tests will need."""

    def __init__(self, field: NumberField | None) -> None:
        self._field = field
        self.lines: list[str] = []
        self._labels = count()
        self._names: dict[str, str] = {}
        self._bits = 0

    def define(self, term: str, name: str | None = None) -> str:
        if term not in self._names:
            self._names[term] = name or f"witness_{next(self._labels)}"
            self.lines.append(f"Definition {self._names[term]} := {term}.")
        return self._names[term]

    def argument(self, term: str) -> str:
        """The term in brackets, or a name for it."""
        return self.define(term) if len(term) > _LONGEST_TERM else f"({term})"

    def passed(self, test: str) -> str:
        """The name of a lemma that the test gives true, which Coq's kernel computes."""
        name = f"test_{next(self._labels)}"
        self.lines.append(f"Lemma {name} : {test} = true.\nProof. vm_cast_no_check (eq_refl true). Qed.")
        return name

    def list_of(self, items: Sequence[str]) -> str:
        if len(items) <= LONGEST_LIST and sum(map(len, items)) <= _LONGEST_TERM:
            return bracketed(items)
        starts = range(0, len(items), LONGEST_LIST)
        return self.argument(" ++ ".join(self.define(bracketed(items[k : k + LONGEST_LIST])) for k in starts))

    def indices(self, indices: Iterable[int]) -> str:
        return self.list_of([f"{k}%N" for k in indices])

    def number(self, number: Scalar) -> str:
        return self.argument(self.literal(number))

    def literal(self, number: Scalar) -> str:
        poly = self._field.coordinates(number) if self._field else None
        numerator, denominator = (poly.numer().coeffs(), poly.denom()) if poly else _parts(number)
        return f"fraction {numeral(denominator)} {_integers(numerator)}"

    def numbers(self, numbers: Sequence[Scalar]) -> str:
        """A list, in runs that share a denominator where that makes none of them much longer."""
        if not numbers:
            return "[]"
        field = self._field if any(isinstance(a, Algebraic) for a in numbers) else None
        polys = [field.coordinates(a) for a in numbers] if field else []
        denominators = {p.denom() for p in polys} if field else {fmpq(a).q for a in numbers}
        common, allowed = fmpz(1), 2 * max(denominators).bit_length() + 64
        for denominator in denominators:
            if (common := common.lcm(denominator)).bit_length() > allowed:
                break
        if len(numbers) > 2 * LONGEST_LIST or common.bit_length() > allowed:
            half = len(numbers) // 2
            return self.argument(f"{self.numbers(numbers[:half])} ++ {self.numbers(numbers[half:])}")
        if field:
            rows = (_integers((p * common).numer().coeffs()) for p in polys)
            return self.argument(f"over_field {numeral(common)} {bracketed(rows)}")
        return self.argument(f"over {numeral(common)} {_integers(fmpq(a * common).p for a in numbers)}")

    def vector(self, vector: Vector) -> str:
        nonzeros = sparsify(vector)
        length = nonzeros[-1][0] + 1 if nonzeros else 0
        if length <= 2 * len(nonzeros) + 2:
            return self.argument(f"vector {self.numbers(vector[:length])}")
        places, numbers = zip(*nonzeros)
        return self.argument(f"sparse_vector {self.indices(places)} {self.numbers(numbers)}")

    def enclose(self, number: Scalar, bits: int) -> None:
        """Have the number known to within 2^-bits."""
        if self._field and isinstance(number, Algebraic):
            poly = self._field.coordinates(number)
            size = poly.numer().height_bits() - poly.denom().bit_length() + 1
            self.need_bits(max(size, 0) + bits)

    def decide(self, number: Scalar) -> None:
        """Have the sign of the number known."""
        if isinstance(number, Algebraic):
            self.enclose(number, 4 - bits_above(number))

    def need_bits(self, bits: int) -> None:
        self._bits = max(self._bits, bits)

    def field_instance(self) -> str:
        """Call it last: the generator is located as closely as the tests so far need."""
        modulus, precision, centre, radius = [0, 1], 0, 0, 4
        if field := self._field:
            modulus, root = field.polynomial.coeffs(), field.generator
            # Horner's rule loses at most this many bits, yet the polynomial must be seen to change sign.
            loss = field.degree * bits_above(abs(approximate(root)) + 2) + 2 * field.degree.bit_length() + 4
            radius = 1 << max(2, loss + 4 - bits_above(field.element(field.modulus.derivative())))
            precision = self._bits + loss + radius.bit_length() + field.polynomial.height_bits() + 32
            middle = approximate(root, precision + max(bits_above(root), 0) + 8)
            centre = (middle * fmpz(2) ** precision).floor()
        return (
            f"#[local] Instance numbers : field := {{| modulus := {_integers(modulus)};\n"
            f"  precision := 2 ^ {precision}; location := Ball ({numeral(centre)}) {numeral(radius)} |}}."
        )


def _parts(number: Scalar) -> tuple[list[fmpz], fmpz]:
    rational = fmpq(number)
    return [rational.p], rational.q
