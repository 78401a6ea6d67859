"""
Integer polynomials for the slices of a graded series, in FLINT's fastest type for their variables.

The variables are the offsets of a lattice, and then the generators of the coefficient field. A
*key* is the tuple of their powers in one term. FLINT's types agree on sums and products. The
classes here hide where they differ, and each method is documented where it first occurs.
"""

from collections.abc import Mapping, Sequence
from itertools import chain, compress, count
from operator import itemgetter
from typing import Any

from flint import fmpz, fmpz_mpoly_ctx, fmpz_poly

from .._geometry.exponents import Column, IntegerVector
from .number_fields import Field

Slice = Any  # of the type that the class in use builds


class Integers:
    """Slices with no variable."""

    def build(self, entries: dict[IntegerVector, fmpz]) -> Slice:
        """Return the slice with these coefficients by key."""
        return fmpz(entries.get((), 0))

    def columns(self, values: Sequence[Slice]) -> tuple[Column, list[Column], list[fmpz]]:
        """Return for each non-zero term the position of its slice, its key and its coefficient."""
        return list(compress(count(), values)), [], list(filter(None, values))

    def entry(self, value: Slice, key: IntegerVector) -> fmpz:
        """Return the coefficient at a key."""
        return value

    def length(self, value: Slice) -> int:
        """Return the number of stored coefficients."""
        return 1

    def height(self, value: Slice) -> int:
        """Return about how many bits a coefficient has."""
        return int(value.bit_length())

    def content(self, value: Slice) -> fmpz:
        """Return the greatest common divisor of the coefficients, up to sign."""
        return value

    def reduce(self, value: Slice) -> Slice:
        """Reduce a product modulo the defining polynomials of the field."""
        return value

    def joined(self, slices: Mapping[int, Slice], width: int) -> fmpz_poly:
        """Lay slices one after another from the first level on, ``width`` coefficients apart."""
        return fmpz_poly([slices.get(level, 0) for level in range(min(slices), max(slices) + 1)])

    def split(self, whole: fmpz_poly, width: int) -> list[Slice]:
        """Undo :meth:`joined`."""
        return list(whole.coeffs())


class DensePolynomials(Integers):
    """Slices with one variable."""

    def build(self, entries: dict[IntegerVector, fmpz]) -> Slice:
        length = max((key[0] + 1 for key in entries), default=0)
        return fmpz_poly([entries.get((i,), 0) for i in range(length)])

    def columns(self, values: Sequence[Slice]) -> tuple[Column, list[Column], list[fmpz]]:
        positions: Column = []
        keys: Column = []
        found: list[fmpz] = []
        for position, value in enumerate(values):
            coefficients = value.coeffs()
            keys += compress(count(), coefficients)
            found += filter(None, coefficients)
            positions += [position] * (len(keys) - len(positions))
        return positions, [keys], found

    def length(self, value: Slice) -> int:
        return int(value.length())

    def height(self, value: Slice) -> int:
        return int(value.height_bits())

    def entry(self, value: Slice, key: IntegerVector) -> fmpz:
        return value[key[0]] if key[0] < value.length() else 0

    def content(self, value: Slice) -> fmpz:
        return value.content()

    def between(self, value: Slice, position: int, low: int, high: int) -> Slice:
        """Keep the terms whose power of one variable is at least ``low`` and less than ``high``."""
        kept = value.truncate(high) if high < value.length() else value
        return kept.right_shift(low).left_shift(low) if low else kept

    def joined(self, slices: Mapping[int, Slice], width: int) -> fmpz_poly:
        first = min(slices)
        coefficients: list[fmpz] = []
        for level, part in slices.items():
            coefficients += [0] * ((level - first) * width - len(coefficients))
            coefficients += part.coeffs()
        return fmpz_poly(coefficients)

    def split(self, whole: fmpz_poly, width: int) -> list[Slice]:
        coefficients = whole.coeffs()
        return [fmpz_poly(coefficients[i : i + width]) for i in range(0, len(coefficients), width)]


class SparsePolynomials(DensePolynomials):
    """Slices with any variables. These are never joined or split."""

    def __init__(self, offsets: int, field: Field, needs_reducing: bool) -> None:
        self._ring = fmpz_mpoly_ctx.get(("v", offsets + field.rank), "lex")
        # Products with rational factors stay reduced.
        moduli = field.moduli(offsets) if needs_reducing else []
        self._moduli = [self._ring.from_dict({m: c.p for m, c in q.terms()}) for q in moduli]

    def build(self, entries: dict[IntegerVector, fmpz]) -> Slice:
        return self._ring.from_dict(entries)

    def columns(self, values: Sequence[Slice]) -> tuple[Column, list[Column], list[fmpz]]:
        positions: Column = []
        keys: list[Column] = [[] for _ in range(self._ring.nvars())]
        for position, value in enumerate(values):
            monomials = value.monoms()
            positions += [position] * len(monomials)
            for i, column in enumerate(keys):
                column += map(int, map(itemgetter(i), monomials))
        return positions, keys, list(chain.from_iterable(value.coeffs() for value in values))

    def entry(self, value: Slice, key: IntegerVector) -> fmpz:
        return value[key]

    def length(self, value: Slice) -> int:
        return len(value)

    def height(self, value: Slice) -> int:
        # The middle coefficient stands for all, since reading them would cost as much as a step.
        return int(value.coefficient(len(value) // 2).bit_length()) if value else 0

    def reduce(self, value: Slice) -> Slice:
        for modulus in self._moduli:
            value %= modulus
        return value

    def between(self, value: Slice, position: int, low: int, high: int) -> Slice:
        variable = self._ring.gen(position)
        kept = value % variable**high if high <= value.degrees()[position] else value
        return kept - kept % variable**low if low else kept
