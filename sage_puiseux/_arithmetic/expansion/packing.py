"""
Kronecker substitution: graded series as univariate FLINT polynomials.

The points of the series are written in a basis of the lattice that they span, as a *level*, which
is proportional to the grade, and *offsets*. A linear map to the integers lays the levels one after
another, so that products and truncations of series become those of univariate polynomials.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import ceil, floor, prod
from operator import add
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat
from sage.rings.rational import Rational

from ..._geometry.exponents import IntegerVector, dot
from ..finite.finite_series import Entries
from ..flint.conversions import UPoly
from ..flint.variables import ring
from ..numbers.fields import Field


class Lattice:
    """The lattice spanned by points whose first entry is their grade, not zero for all."""

    def __init__(self, points: Iterable[IntegerVector]) -> None:
        points = list(points)
        basis: list[list[fmpz]] = []
        for start in range(0, len(points), 64):
            rows = fmpz_mat(basis + [list(point) for point in points[start : start + 64]])
            basis = [row for row in rows.hnf().tolist() if any(row)]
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

    def rational_coordinates(self, vector: Sequence[Fraction]) -> list[Fraction]:
        """Extend the coordinates linearly to the whole space."""
        return [Fraction(dot(form, vector), self._denominator) for form in self._forms]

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

    def pack(self, field: Field, entries: Entries, start: int) -> "Packed":
        """Pack, with the index ``start`` as the constant term."""
        variables = len(self.lattice.basis[0])
        parts: dict[IntegerVector, list[fmpq]] = {}
        for key, value in entries.items():
            index, row = self.index(key[:variables]) - start, parts.setdefault(key[variables:], [])
            row += [0] * (index + 1 - len(row))
            row[index] += value
        return Packed(field, {powers: fmpq_poly(row) for powers, row in parts.items()})

    def unpack(self, packed: "Packed", start: int, levels: int) -> Entries:
        columns = list(zip(*self.lattice.basis, strict=True))
        digits = [(0, *reversed(d)) for d in product(*map(range, reversed(self._sizes)))]
        steps = [tuple(dot(d, column) for column in columns) for d in digits]
        entries = {}
        for powers, part in packed.parts.items():
            coefficients = part.coeffs()
            for level in range(levels):
                first = self.start_of(level) - start
                row = coefficients[max(first, 0) : max(first + len(steps), 0)]
                if any(row):
                    corner = [dot(self._corner(level), column) for column in columns]
                    for step, value in zip(steps[max(-first, 0) :], row, strict=False):
                        if value:
                            entries[(*map(add, corner, step), *powers)] = value
        return entries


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
