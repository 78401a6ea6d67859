"""
Integer polynomials for the slices of a graded series, in FLINT's fastest type for their variables.

The variables are the offsets of a lattice, and then the generators of the coefficient field.
"""

from collections.abc import Iterable
from functools import reduce
from operator import add
from typing import Any

from flint import fmpz, fmpz_mpoly_ctx, fmpz_poly

from ..._geometry.exponents import IntegerVector
from ..numbers.fields import Field
from .packing import accumulate, reduced_monomial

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


class _Components:
    """A polynomial in one offset over a number field: one for each power of the generators."""

    __slots__ = ("parts",)

    def __init__(self, parts: dict[IntegerVector, fmpz_poly]) -> None:
        self.parts = parts

    def __bool__(self) -> bool:
        return any(self.parts.values())

    def __eq__(self, other: object) -> bool:
        return len(self.parts) == 1 and all(
            not any(k) and p == other for k, p in self.parts.items()
        )

    def __add__(self, other: "_Components") -> "_Components":
        parts = dict(self.parts)
        for powers, part in other.parts.items():
            accumulate(parts, powers, part)
        return _Components(parts)

    def __mul__(self, other: Slice) -> "_Components":
        if not isinstance(other, _Components):
            return _Components({powers: part * other for powers, part in self.parts.items()})
        parts: dict[IntegerVector, fmpz_poly] = {}
        for ours, a in self.parts.items():
            for theirs, b in other.parts.items():
                accumulate(parts, tuple(map(add, ours, theirs)), a * b)
        return _Components(parts)

    def __truediv__(self, other: Slice) -> "_Components":
        """Divide exactly, by an integer or a polynomial that is free of the generators."""
        (divisor,) = other.parts.values() if isinstance(other, _Components) else [other]
        return _Components({powers: part / divisor for powers, part in self.parts.items()})


class DenseOverField(Integers):
    def __init__(self, field: Field) -> None:
        self._field, self._dense = field, DensePolynomials()

    def build(self, entries: dict[IntegerVector, fmpz]) -> Slice:
        parts: dict[IntegerVector, dict[IntegerVector, fmpz]] = {}
        for key, value in entries.items():
            parts.setdefault(key[1:], {})[key[:1]] = value
        return _Components({powers: self._dense.build(part) for powers, part in parts.items()})

    def items(self, value: Slice) -> Iterable[tuple[IntegerVector, fmpz]]:
        return ((i + k, c) for k, part in value.parts.items() for i, c in self._dense.items(part))

    def entry(self, value: Slice, key: IntegerVector) -> fmpz:
        return self._dense.entry(value.parts[key[1:]], key) if key[1:] in value.parts else 0

    def length(self, value: Slice) -> int:
        return sum(map(self._dense.length, value.parts.values()))

    def height(self, value: Slice) -> int:
        return max(map(self._dense.height, value.parts.values()), default=0)

    def content(self, value: Slice) -> fmpz:
        return reduce(fmpz.gcd, (part.content() for part in value.parts.values()))

    def reduce(self, value: Slice) -> Slice:
        parts: dict[IntegerVector, fmpz_poly] = {}
        for key, part in value.parts.items():
            for powers, factor in reduced_monomial(self._field, key):
                accumulate(parts, powers, part if factor == 1 else part * factor.p)
        return _Components(parts)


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
    if offsets == 1 and is_dense:
        return DenseOverField(field)
    return SparsePolynomials(offsets, field, needs_reducing)
