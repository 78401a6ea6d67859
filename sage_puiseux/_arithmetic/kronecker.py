"""
Kronecker substitution: graded series as univariate FLINT polynomials.

The points of the series are written in a basis of the lattice that they span, as a *level*, which
is proportional to the grade, and *offsets*. A linear map to the integers lays the levels one after
another, so that products and truncations of series become those of univariate polynomials.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import compress, product, repeat
from math import ceil, floor, prod
from operator import add, floordiv
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat
from sage.rings.rational import Rational

from .._geometry.exponents import Column, IntegerVector, combination, dot
from .finite_series import Table
from .flint_polynomials import UPoly, ring
from .number_fields import Field


class Lattice:
    """The lattice spanned by points whose first entry is their grade, not zero for all."""

    def __init__(self, points: Iterable[IntegerVector]) -> None:
        outside = list(points)
        basis: list[list[fmpz]] = []
        while outside:
            # A sample mostly spans it all, and testing the rest is far quicker than adding it.
            sample = outside[:: 1 + len(outside) // 32]
            basis = [row for row in fmpz_mat([*basis, *sample]).hnf().tolist() if any(row)]
            self._set_basis(list(basis))
            outside = self._not_among(outside) if len(sample) < len(outside) else []

    def _not_among(self, points: list[IntegerVector]) -> list[IntegerVector]:
        columns = list(map(list, zip(*points, strict=True)))
        images = self.points_at(self.coordinates_of(columns))
        pairs = zip(points, zip(*images, strict=True), strict=True)
        return [] if images == columns else [point for point, image in pairs if point != image]

    def _set_basis(self, basis: list[list[fmpz]]) -> None:
        pivots = [next(i for i, entry in enumerate(row) if entry) for row in basis]
        if len(basis) > 2:
            basis[1:] = fmpz_mat(basis[1:]).lll().tolist()
        self.basis = [tuple(map(int, row)) for row in basis]
        self.grade_step = self.basis[0][0]
        self.offsets = len(basis) - 1
        inverse, denominator = (
            fmpq_mat([[row[i] for i in pivots] for row in basis]).inv().numer_denom()
        )
        self._denominator = int(denominator)
        self._forms = [[0] * len(basis[0]) for _ in basis]
        for pivot, row in zip(pivots, inverse.tolist(), strict=True):
            for form, entry in zip(self._forms, row, strict=True):
                form[pivot] = int(entry)

    def coordinates(self, point: IntegerVector) -> IntegerVector:
        return tuple(dot(form, point) // self._denominator for form in self._forms)

    def coordinates_of(self, points: Sequence[Column]) -> list[Column]:
        found = [combination(points, form) for form in self._forms]
        if self._denominator == 1:
            return found
        return [list(map(floordiv, column, repeat(self._denominator))) for column in found]

    def points_at(self, coordinates: Sequence[Column]) -> list[Column]:
        return [combination(coordinates, form) for form in zip(*self.basis, strict=True)]

    def rational_coordinates(self, vector: IntegerVector, denominator: int) -> list[Fraction]:
        """Extend the coordinates linearly to the whole space."""
        return [
            Fraction(dot(form, vector), denominator * self._denominator) for form in self._forms
        ]

    def __contains__(self, point: IntegerVector) -> bool:
        coordinates = self.coordinates(point)
        return point == tuple(dot(coordinates, column) for column in zip(*self.basis, strict=True))

    def levels_below(self, grade: Rational) -> int:
        return int(ceil(grade / self.grade_step))


class Window(NamedTuple):
    """On the levels kept, an offset is ``slope * level + low`` plus at most ``width``."""

    slope: Fraction
    low: Fraction
    width: Fraction


class Packing:
    """A linear map to the integers, injective within the windows and rising with the level."""

    def __init__(self, lattice: Lattice, windows: Sequence[Window]) -> None:
        self.lattice = lattice
        self._windows = windows
        self._sizes = [floor(window.width) + 1 for window in windows]
        self._radices = [prod(self._sizes[:i]) for i in range(len(windows))]
        slopes = [floor(window.slope) for window in windows]
        self._form = (prod(self._sizes) - dot(self._radices, slopes), *self._radices)

    def _corner(self, level: int) -> IntegerVector:
        return level, *(ceil(window.slope * level + window.low) for window in self._windows)

    def start_of(self, level: int) -> int:
        """Return the index that parts the lower levels from this one and the higher."""
        return int(dot(self._form, self._corner(level)))

    def index(self, point: IntegerVector) -> int:
        return int(dot(self._form, self.lattice.coordinates(point)))

    def indices(self, table: Table) -> Column:
        return combination(self.lattice.coordinates_of(table.points), self._form)

    def pack(self, table: Table, start: int) -> "Packed":
        """Pack, with the index ``start`` as the constant term."""
        indices, powers = self.indices(table), table.columns[len(table.scale) :]
        keys = list(zip(*powers, strict=True)) if powers else [()] * len(indices)
        length = max(indices, default=0) + 1 - start
        rows: dict[IntegerVector, list[fmpq]] = {key: [0] * length for key in set(keys)}
        for key, index, value in zip(keys, indices, table.values, strict=True):
            rows[key][index - start] += value
        return Packed(table.field, {key: fmpq_poly(row) for key, row in rows.items()})

    def unpack(self, packed: "Packed", start: int, levels: int, scale: IntegerVector) -> Table:
        digits = list(zip(*product(*map(range, reversed(self._sizes))), strict=True))[::-1]
        is_integral = all(part.denom() == 1 for part in packed.parts.values())
        columns: list[Column] = [[] for _ in range(1 + len(digits) + packed.field.rank)]
        values: list[fmpq] = []
        for powers, part in packed.parts.items():
            coefficients = (part.numer() if is_integral else part).coeffs()
            for level in range(levels):
                first = self.start_of(level) - start
                row = coefficients[max(first, 0) : max(first + prod(self._sizes), 0)]
                if any(row):
                    is_kept = [False] * max(-first, 0) + list(map(bool, row))
                    values += filter(None, row)
                    count, offsets = sum(is_kept), (compress(d, is_kept) for d in digits)
                    ends = zip(self._corner(level)[1:], offsets, strict=True)
                    columns[0] += [level] * count
                    for column, (corner, offset) in zip(columns[1:], ends, strict=False):
                        column += map(corner.__add__, offset)
                    for column, power in zip(columns[1 + len(digits) :], powers, strict=True):
                        column += [power] * count
        points = self.lattice.points_at(columns[: 1 + len(digits)])
        return Table(packed.field, scale, points + columns[1 + len(digits) :], values, is_integral)


class Packed:
    """A univariate series over a field: one rational polynomial for each monomial of its basis."""

    def __init__(self, field: Field, parts: dict[IntegerVector, UPoly]) -> None:
        self.field, self.parts = field, parts

    def size_in_bits(self) -> tuple[int, int]:
        """Return the number of coefficients, and the bits of the largest."""
        parts = self.parts.values()
        height = max((part.numer().height_bits() for part in parts), default=0)
        return sum(part.length() for part in parts), height

    def truncated(self, precision: Rational) -> "Packed":
        length = int(ceil(precision))
        return Packed(self.field, {k: part.truncate(length) for k, part in self.parts.items()})

    def scaled(self, factor: int) -> "Packed":
        return Packed(self.field, {k: part * factor for k, part in self.parts.items()})

    def valuation_between(self, low: Rational, high: Rational) -> Rational:
        """Return a lower bound of the valuation, given that it is at least ``low``."""
        return low if any(self.parts.values()) else high

    def __add__(self, other: "Packed") -> "Packed":
        parts = dict(self.parts)
        for powers, part in other.parts.items():
            _accumulate(parts, powers, part)
        return Packed(self.field, parts)

    def __sub__(self, other: "Packed") -> "Packed":
        return self + other.scaled(-1)

    def times(self, other: "Packed", precision: Rational, valuation: Rational = 0) -> "Packed":
        """Return the truncated product, given that this factor has no term below ``valuation``."""
        skip = int(ceil(valuation))
        length = int(ceil(precision)) - skip
        if length <= 0:
            return Packed(self.field, {})
        unreduced: dict[IntegerVector, UPoly] = {}
        for powers, part in self.parts.items():
            ours = part.right_shift(skip) if skip else part
            for other_powers, theirs in other.parts.items():
                key = tuple(map(add, powers, other_powers))
                _accumulate(unreduced, key, ours.mul_low(theirs, length))
        parts: dict[IntegerVector, UPoly] = {}
        for key, part in unreduced.items():
            part = part.left_shift(skip) if skip else part
            for powers, value in _reduced_monomial(self.field, key):
                _accumulate(parts, powers, part if value == 1 else part * value)
        return Packed(self.field, parts)


def _accumulate(parts: dict[IntegerVector, UPoly], powers: IntegerVector, part: UPoly) -> None:
    parts[powers] = parts[powers] + part if powers in parts else part


@lru_cache(maxsize=4096)
def _reduced_monomial(field: Field, powers: IntegerVector) -> list[tuple[IntegerVector, fmpq]]:
    monomial = field.reduce(ring(field.rank).from_dict({powers: 1}))
    return [(tuple(map(int, key)), value) for key, value in monomial.terms()]
