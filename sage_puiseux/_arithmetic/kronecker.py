"""
Lattices of exponents, and truncated products of graded series by Kronecker substitution.

ALGORITHM:

The points of the factors are written in a basis of the lattice that they span, so that x^1000
costs what x does. The first coordinate is the *level*, which is proportional to the grade, and the
others are the *offsets*. On the levels that are kept, each offset of the product lies in a
*window*: a strip of constant width along a line. A linear map to the integers, the *index*, numbers
the points within the windows level after level. As it is linear, it turns the product of the series
into one of univariate polynomials. As it rises with the level, it does the same for the truncation.
Over a number field, each monomial of the field's basis has a polynomial of its own.

REFERENCES:

- J. von zur Gathen and J. Gerhard, *Modern Computer Algebra*, 1999, section 8.4.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, compress, count, product, repeat
from math import ceil, prod
from operator import floordiv
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mat
from sage.rings.rational import Rational

from .._geometry.exponents import Column, IntegerVector, combination, dot, plus, times
from .finite_series import FiniteSeries, Table
from .flint_polynomials import UPoly, ring
from .number_fields import Field
from .sizes import Size, height

Packed = dict[IntegerVector, UPoly]
"""A univariate polynomial over a number field, by the powers of the field's generators."""


class Lattice:
    """
    The lattice spanned by points whose first entry is their grade, not zero for all.

    The first vector of ``basis`` has the least positive grade, ``grade_step``. The others have
    grade 0, and ``offsets`` is their number. If there is just one, it is lexicographically
    positive.
    """

    def __init__(self, points: Iterable[IntegerVector]) -> None:
        # The basis starts in Hermite's normal form.
        basis = [row for row in fmpz_mat(list(points)).hnf().tolist() if any(row)]
        pivots = [next(i for i, entry in enumerate(row) if entry) for row in basis]
        if len(basis) > 2:
            # Short vectors keep the windows narrow.
            basis[1:] = fmpz_mat(basis[1:]).lll().tolist()
        self.basis = [tuple(map(int, row)) for row in basis]
        self.grade_step = self.basis[0][0]
        self.offsets = len(basis) - 1
        # The entries at the pivots determine a point of the lattice.
        minor = fmpq_mat([[row[i] for i in pivots] for row in basis])
        inverse, denominator = minor.inv().numer_denom()
        self._denominator = int(denominator)
        self._forms = [[0] * len(basis[0]) for _ in basis]
        for pivot, row in zip(pivots, inverse.tolist(), strict=True):
            for form, entry in zip(self._forms, row, strict=True):
                form[pivot] = int(entry)

    def coordinates(self, point: IntegerVector) -> IntegerVector:
        return tuple(dot(form, point) // self._denominator for form in self._forms)

    def coordinates_of(self, points: Sequence[Column]) -> list[Column]:
        """Return the coordinates of many points. Both are given column by column."""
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
        """Return the least level whose grade is at least this one."""
        return int(ceil(grade / self.grade_step))


class _Window(NamedTuple):
    """An offset has one of ``size`` values, the least being ``ceil((rise*level + low)/run)``."""

    rise: int
    run: int
    low: int
    size: int


def _product_window(factors: list[list[Column]], column: int, levels: int) -> _Window:
    """Bound one offset on so many levels of a product, whose factors start at the origin."""
    # The window follows the line to the farthest point. A height is ``run`` times the distance
    # of an offset from that line, so heights add up in a product.
    run, *far = max(max(zip(*columns, strict=True)) for columns in factors)
    rise = far[column - 1]
    heights = [combination([columns[column], columns[0]], [run, -rise]) for columns in factors]
    # The greatest height by level: of the sorted pairs for one level, the last stays.
    first, second = (
        dict(sorted(zip(columns[0], each, strict=True)))
        for columns, each in zip(factors, heights, strict=True)
    )
    highest_so_far, second_levels = list(accumulate(second.values(), max)), list(second)
    top = max(
        own + highest_so_far[bisect_left(second_levels, levels - level) - 1]
        for level, own in first.items()
        if level < levels
    )
    low = sum(map(min, heights))
    return _Window(rise, run, low, (top - low) // run + 1)


class _Packing:
    """The index: a linear form that is injective within the windows, and rises with the level."""

    def __init__(self, windows: Sequence[_Window]) -> None:
        self._windows = windows
        sizes = [window.size for window in windows]
        # Within one level, the places in the windows are the digits of a number in mixed radix.
        self._radices = [prod(sizes[:i]) for i in range(len(windows))]
        slopes = [window.rise // window.run for window in windows]
        self.form = (prod(sizes) - dot(self._radices, slopes), *self._radices)

    def _corners(self, levels: Column) -> list[Column]:
        """Return the coordinates of the first point of each level."""
        lows = ([-(-(w.rise * n + w.low) // w.run) for n in levels] for w in self._windows)
        return [levels, *lows]

    def start_of(self, level: int) -> int:
        """Return the index that parts the lower levels from this one and the higher."""
        return combination(self._corners([level]), self.form)[0]

    def coordinates_at(self, indices: Column, end: int) -> list[Column]:
        """Return the coordinates of the points with these indices, at levels before ``end``."""
        corners = self._corners(list(range(end)))
        starts = combination(corners, self.form)
        levels = [bisect_right(starts, index) - 1 for index in indices]
        found = [levels]
        for lows, radix, window in zip(corners[1:], self._radices, self._windows, strict=True):
            pairs, size = zip(indices, levels, strict=True), window.size
            found.append([lows[n] + (index - starts[n]) // radix % size for index, n in pairs])
        return found


def _packed(table: Table, exponents: Column) -> Packed:
    """Return the sum of the table's values times the variable to these powers."""
    powers = table.columns[len(table.scale) :]
    keys = list(zip(*powers, strict=True)) if powers else [()] * len(exponents)
    length = max(exponents) + 1
    rows: dict[IntegerVector, list[fmpq]] = {key: [0] * length for key in set(keys)}
    for key, exponent, value in zip(keys, exponents, table.values, strict=True):
        rows[key][exponent] += value
    return {key: fmpq_poly(row) for key, row in rows.items()}


@lru_cache(maxsize=4096)
def _reduced_monomial(field: Field, powers: IntegerVector) -> list[tuple[IntegerVector, fmpq]]:
    monomial = field.reduce(ring(field.rank).from_dict({powers: 1}))
    return [(tuple(map(int, key)), value) for key, value in monomial.terms()]


def _truncated_product(field: Field, a: Packed, b: Packed, length: int) -> Packed:
    unreduced: Packed = {}
    for (ours, first), (theirs, second) in product(a.items(), b.items()):
        powers = plus(ours, theirs)
        unreduced[powers] = first.mul_low(second, max(length, 0)) + unreduced.get(powers, 0)
    found: Packed = {}
    for powers, part in unreduced.items():
        for key, value in _reduced_monomial(field, powers):
            found[key] = part * value + found.get(key, 0)
    return found


def is_dense(terms: int, other_terms: int, length: int) -> bool:
    """Guess whether a packed product of this length beats multiplying term by term."""
    # A packed coefficient takes as long as 40 pairs of terms. The second test limits the memory.
    return terms * other_terms > 40 * length and length < 200 * max(terms, other_terms)


def packed_product(a: FiniteSeries, b: FiniteSeries, precision: Rational) -> FiniteSeries | None:
    """Return the truncated product of aligned graded series, or ``None`` if they are too sparse."""
    tables = [a.table(), b.table()]
    corners = [min(zip(*table.points, strict=True)) for table in tables]
    factors = [t.translated(times(-1, c)) for t, c in zip(tables, corners, strict=True)]
    if not any(any(table.columns[0]) for table in factors):
        return None
    lattice = Lattice(point for table in factors for point in zip(*table.points, strict=True))
    corner = plus(*corners)
    coordinates = [lattice.coordinates_of(table.points) for table in factors]
    levels = lattice.levels_below(precision * a.scale[0] - corner[0])
    levels = min(levels, sum(max(columns[0]) for columns in coordinates) + 1)
    packing = _Packing(
        [_product_window(coordinates, j + 1, levels) for j in range(lattice.offsets)]
    )
    indices = [combination(columns, packing.form) for columns in coordinates]
    length = packing.start_of(levels) - packing.start_of(0)
    if not is_dense(len(set(indices[0])), len(set(indices[1])), length):
        return None
    Size(length, height(a.polynomial) + height(b.polynomial)).require()

    # The least index of each factor becomes its constant term.
    start = sum(map(min, indices))
    first, second = (
        _packed(table, combination([each], [1], -min(each)))
        for table, each in zip(factors, indices, strict=True)
    )
    whole = _truncated_product(a.field, first, second, packing.start_of(levels) - start)

    is_integral = all(part.denom() == 1 for part in whole.values())
    found: Column = []
    powers: list[Column] = [[] for _ in range(a.field.rank)]
    values: list[fmpq] = []
    for key, part in whole.items():
        coefficients = (part.numer() if is_integral else part).coeffs()
        found += compress(count(start), coefficients)
        values += filter(None, coefficients)
        for column, power in zip(powers, key, strict=True):
            column += [power] * (len(values) - len(column))
    points = lattice.points_at(packing.coordinates_at(found, levels))
    table = Table(a.field, a.scale, points + powers, values, is_integral)
    return FiniteSeries.from_table(table.translated(corner))
