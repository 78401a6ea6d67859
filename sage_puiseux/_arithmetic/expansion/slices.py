"""
Integer polynomials for the slices of a graded series, in FLINT's fastest type for their variables.

The variables are the offsets of a lattice, and then the generators of the coefficient field.
"""

from collections.abc import Iterable
from typing import Any

from flint import fmpz, fmpz_mpoly_ctx, fmpz_poly

from ..._geometry.exponents import IntegerVector
from ..numbers.fields import Field

Slice = Any  # of the type that the class in use builds


class Integers:
    """Slices with no variable."""

    def build(self, entries: dict[IntegerVector, fmpz]) -> Slice:
        return fmpz(entries.get((), 0))

    def items(self, value: Slice) -> Iterable[tuple[IntegerVector, fmpz]]:
        return [((), value)] if value else []

    def entry(self, value: Slice, key: IntegerVector) -> fmpz:
        return value

    def length(self, value: Slice) -> int:
        return 1

    def height(self, value: Slice) -> int:
        return int(value.bit_length())

    def content(self, value: Slice) -> fmpz:
        return value

    def reduce(self, value: Slice) -> Slice:
        return value


class DensePolynomials(Integers):
    def build(self, entries: dict[IntegerVector, fmpz]) -> Slice:
        length = max((key[0] + 1 for key in entries), default=0)
        return fmpz_poly([entries.get((i,), 0) for i in range(length)])

    def items(self, value: Slice) -> Iterable[tuple[IntegerVector, fmpz]]:
        return (((i,), c) for i, c in enumerate(value.coeffs()) if c)

    def entry(self, value: Slice, key: IntegerVector) -> fmpz:
        return value[key[0]] if key[0] < value.length() else 0

    def length(self, value: Slice) -> int:
        return int(value.length())

    def height(self, value: Slice) -> int:
        return int(value.height_bits())

    def content(self, value: Slice) -> fmpz:
        return value.content()


class SparsePolynomials(DensePolynomials):
    def __init__(self, offsets: int, field: Field, needs_reducing: bool) -> None:
        self._ring = fmpz_mpoly_ctx.get(("v", offsets + field.rank), "lex")
        moduli = field.moduli(offsets) if needs_reducing else []
        self._moduli = [self._ring.from_dict({m: c.p for m, c in q.terms()}) for q in moduli]

    def build(self, entries: dict[IntegerVector, fmpz]) -> Slice:
        return self._ring.from_dict(entries)

    def items(self, value: Slice) -> Iterable[tuple[IntegerVector, fmpz]]:
        return zip((tuple(map(int, m)) for m in value.monoms()), value.coeffs(), strict=True)

    def entry(self, value: Slice, key: IntegerVector) -> fmpz:
        return value[key]

    def length(self, value: Slice) -> int:
        return len(value)

    def height(self, value: Slice) -> int:
        return int(value.coefficient(len(value) // 2).bit_length()) if value else 0

    def reduce(self, value: Slice) -> Slice:
        for modulus in self._moduli:
            value %= modulus
        return value


def slices_for(offsets: int, field: Field, needs_reducing: bool, is_dense: bool) -> Integers:
    variables = offsets + field.rank
    if variables == 0:
        return Integers()
    if variables == 1 and is_dense and not needs_reducing:
        return DensePolynomials()
    return SparsePolynomials(offsets, field, needs_reducing)
