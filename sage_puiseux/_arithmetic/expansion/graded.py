"""
Truncated series for an integer grading.

A graded series is a finite series with one more variable in front, whose exponent is the grade of
the term. Precision p means that all terms of grade less than p are present.
"""

from bisect import bisect_left
from collections.abc import Mapping
from fractions import Fraction
from itertools import accumulate
from math import lcm
from operator import add, sub

from sage.rings.rational import Rational

from ..._geometry.exponents import IntegerVector, dot
from ..._geometry.order import Grading
from ..finite.finite_series import Entries, FiniteSeries, aligned
from ..flint.sizes import Size, height
from .packing import Lattice, Packing, Window


def graded(series: FiniteSeries, grading: Grading) -> FiniteSeries:
    scale = lcm(*series.scale)
    form = [weight * scale // own for weight, own in zip(grading, series.scale, strict=True)]
    entries = {(dot(form, key), *key): value for key, value in series.entries().items()}
    return FiniteSeries.from_entries(series.field, (scale, *series.scale), entries)


def ungraded(series: FiniteSeries) -> FiniteSeries:
    flat = FiniteSeries(
        series.field, series.scale, (0, *series.shift[1:]), series.polynomial.subs({0: 1})
    )
    return flat.without_variables(1)


def least_grade(series: FiniteSeries) -> Rational:
    lowest = series.polynomial.monomial(len(series.polynomial) - 1)[0]
    return Rational((int(lowest) + series.shift[0], series.scale[0]))


def truncated(series: FiniteSeries, precision: Rational) -> FiniteSeries:
    return series.below(precision)


def translated(entries: Entries, point: IntegerVector) -> Entries:
    """Subtract ``point`` from the points of the entries."""
    size = len(point)
    return {(*map(sub, key, point), *key[size:]): value for key, value in entries.items()}


def is_dense(terms: int, other_terms: int, length: int) -> bool:
    """Guess whether a packed product of this length beats multiplying term by term."""
    return terms * other_terms > 40 * length and length < 200 * max(terms, other_terms)


def multiply(a: FiniteSeries, b: FiniteSeries, precision: Rational) -> FiniteSeries:
    """Return the product of graded series, truncated."""
    if a and b:
        a, b = truncated(a, precision - least_grade(b)), truncated(b, precision - least_grade(a))
    if min(len(a), len(b)) > 100:
        a, b = aligned([a, b])
        result = _multiply_packed(a, b, precision)
        if result is not None:
            return result
    return truncated(a * b, precision)


def truncated_shift(
    parts: Mapping[int, FiniteSeries],
    point: FiniteSeries,
    grading: Grading,
    end: Rational,
    drop: Rational,
) -> dict[int, FiniteSeries]:
    """
    Return the coefficients of a polynomial at ``point`` plus the unknown, that of the power k cut
    off at the grade ``end - k*drop``. No term of ``point`` has a grade below ``drop``.
    """
    value, zero = graded(point, grading), FiniteSeries.zero(point.variables + 1)
    row = [
        truncated(graded(parts[k], grading), end - k * drop) if k in parts else zero
        for k in range(max(parts) + 1)
    ]
    for done in range(len(row) - 1):
        for k in range(len(row) - 2, done - 1, -1):
            row[k] += multiply(row[k + 1], value, end - k * drop)
    return {k: ungraded(c) for k, c in enumerate(row) if c}


def first_slices_of_shift(
    parts: Mapping[int, FiniteSeries], point: FiniteSeries, grading: Grading, reach: Rational
) -> dict[int, FiniteSeries]:
    """Cut each coefficient of the shift off at ``reach`` above its grade if nothing cancels."""
    start = least_grade(graded(point, grading))
    lowest = min(least_grade(graded(c, grading)) + k * start for k, c in parts.items())
    return truncated_shift(parts, point, grading, lowest + reach, start)


def _multiply_packed(a: FiniteSeries, b: FiniteSeries, precision: Rational) -> FiniteSeries | None:
    variables = a.variables
    corners = [min(a.points()), min(b.points())]
    factors = [translated(s.entries(), corner) for s, corner in zip((a, b), corners, strict=True)]
    supports = [{key[:variables] for key in entries} for entries in factors]
    if not any(point[0] for support in supports for point in support):
        return None
    lattice = Lattice(supports[0] | supports[1])
    corner = tuple(map(add, *corners))
    coordinates = [sorted(map(lattice.coordinates, support)) for support in supports]
    levels = lattice.levels_below(precision * a.scale[0] - corner[0])
    levels = min(levels, sum(points[-1][0] for points in coordinates) + 1)
    windows = [_product_window(coordinates, j + 1, levels) for j in range(lattice.offsets)]
    packing = Packing(lattice, windows)
    length = packing.start_of(levels) - packing.start_of(0)
    if not is_dense(len(supports[0]), len(supports[1]), length):
        return None
    Size(length, height(a.polynomial) + height(b.polynomial)).require()

    starts = [min(map(packing.index, support)) for support in supports]
    first, second = (packing.pack(a.field, e, s) for e, s in zip(factors, starts, strict=True))
    product = first.times(second, packing.start_of(levels) - sum(starts))
    entries = packing.unpack(product, sum(starts), levels)
    return FiniteSeries.from_entries(
        a.field, a.scale, translated(entries, tuple(-c for c in corner))
    )


def _product_window(factors: list[list[IntegerVector]], column: int, levels: int) -> Window:
    """Bound one offset of a product, whose factors' points are sorted and start at the origin."""
    far = max(points[-1] for points in factors)
    rise, run = far[column], far[0]
    first, second = ([run * p[column] - rise * p[0] for p in points] for points in factors)
    highest = list(accumulate(second, max))
    second_levels = [point[0] for point in factors[1]]
    top = max(
        height + highest[bisect_left(second_levels, levels - point[0]) - 1]
        for point, height in zip(factors[0], first, strict=True)
        if point[0] < levels
    )
    low = min(first) + min(second)
    return Window(Fraction(rise, run), Fraction(low, run), Fraction(top - low, run))
