"""
Truncated series for an integer grading.

A graded series is a finite series with one more variable in front, whose exponent is the grade of
the term. Precision p means that all terms of grade less than p are present.
"""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from math import lcm

from sage.rings.rational import Rational

from .._geometry.exponents import Column, combination, dot, plus, times
from .._geometry.order import Grading
from .finite_series import FiniteSeries, aligned
from .flint_polynomials import MPoly, move_variables
from .kronecker import Lattice, Packing, Window
from .sizes import Size, height

# By the number of variables.
_MOST_SLICES = (24, 24, 40, 64, 200)
_SHORT_FACTOR = 100


def graded(series: FiniteSeries, grading: Grading) -> FiniteSeries:
    scale = lcm(*series.scale)
    form = [weight * scale // own for weight, own in zip(grading, series.scale, strict=True)]
    if series.polynomial.is_constant():
        shift, size = (int(dot(form, series.shift)), *series.shift), len(form) + series.field.rank
        polynomial = move_variables(series.polynomial, 1 + size, range(1, 1 + size))
        return FiniteSeries(series.field, (scale, *series.scale), shift, polynomial)
    table = series.table()
    columns = [combination(table.points, form), *table.columns]
    return FiniteSeries.from_table(table._replace(scale=(scale, *series.scale), columns=columns))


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


def is_dense(terms: int, other_terms: int, length: int) -> bool:
    """Guess whether a packed product of this length beats multiplying term by term."""
    return terms * other_terms > 40 * length and length < 200 * max(terms, other_terms)


def multiply(a: FiniteSeries, b: FiniteSeries, precision: Rational) -> FiniteSeries:
    """Return the product of graded series, truncated."""
    if a and b:
        a, b = truncated(a, precision - least_grade(b)), truncated(b, precision - least_grade(a))
    if min(len(a), len(b)) <= _SHORT_FACTOR:
        return truncated(a * b, precision)
    a, b = aligned([a, b] if len(a) < len(b) else [b, a])
    span = int(a.polynomial.degrees()[0] - a.polynomial.monomial(len(a) - 1)[0])
    count = 1 + span // int(a.polynomial.deflation_index()[0][0] or 1)
    if (
        count > most_slices([a, b]) // 4
        and (result := _multiply_packed(a, b, precision)) is not None
    ):
        return result
    if count > most_slices([a, b]):
        return truncated(a * b, precision)
    total = FiniteSeries.zero(a.variables)
    for grade, polynomial in slices_of(a).items():
        part = FiniteSeries(a.field, a.scale, (grade, *a.shift[1:]), polynomial)
        total += part * truncated(b, precision - least_grade(part))
    return total


def most_slices(factors: Sequence[FiniteSeries]) -> int:
    """Return the most for which products slice by slice beat those of whole series."""
    widths = zip(*(c.polynomial.degrees() for c in factors), strict=True)
    shifts = zip(*(c.shift for c in factors), strict=True)
    used = sum(any(a) or any(b) for a, b in zip(widths, shifts, strict=False)) - 1
    return _MOST_SLICES[max(0, min(used, len(_MOST_SLICES) - 1))]


def slices_of(series: FiniteSeries) -> dict[int, MPoly]:
    """Return the non-zero slices by their rising scaled grade, which they lack as a variable."""
    found, variable = {}, series.polynomial.context().gen(0)
    # Cutting in halves copies each term a logarithmic number of times.
    pending = [(series.shift[0], series.polynomial)]
    while pending:
        grade, part = pending.pop()
        if not part:
            continue
        high, low = int(part.monomial(0)[0]), int(part.monomial(len(part) - 1)[0])
        if high == low:
            found[grade + low] = part / variable**low if low else part
        else:
            middle = (low + high + 1) // 2
            upper, lower = divmod(part, variable**middle)
            pending += [(grade + middle, upper), (grade, lower)]
    return found


def from_slices(slices: Mapping[int, MPoly], zero: MPoly) -> MPoly:
    """Return the polynomial with these coefficients of the powers of its first variable."""
    variable = zero.context().gen(0)
    parts = [part * variable**power for power, part in slices.items()] or [zero]
    while len(parts) > 1:
        parts = [sum(parts[i + 1 : i + 2], parts[i]) for i in range(0, len(parts), 2)]
    return parts[0]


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
    windows = [_product_window(coordinates, j + 1, levels) for j in range(lattice.offsets)]
    packing = Packing(lattice, windows)
    length = packing.start_of(levels) - packing.start_of(0)
    ours, theirs = (len(set(zip(*columns, strict=True))) for columns in coordinates)
    if not is_dense(ours, theirs, length):
        return None
    Size(length, height(a.polynomial) + height(b.polynomial)).require()

    starts = [min(packing.indices(table)) for table in factors]
    first, second = map(packing.pack, factors, starts)
    product = first.times(second, packing.start_of(levels) - sum(starts))
    table = packing.unpack(product, sum(starts), levels, a.scale)
    return FiniteSeries.from_table(table.translated(corner))


def _product_window(factors: list[list[Column]], column: int, levels: int) -> Window:
    """Bound one offset of a product, whose factors' points start at the origin."""
    run, *far = max(max(zip(*columns, strict=True)) for columns in factors)
    rise = far[column - 1]
    heights = [combination([columns[column], columns[0]], [run, -rise]) for columns in factors]
    # Of the pairs for one level, the last and highest stays.
    first, second = (
        dict(sorted(zip(columns[0], each, strict=True)))
        for columns, each in zip(factors, heights, strict=True)
    )
    highest, second_levels = list(accumulate(second.values(), max)), list(second)
    top = max(
        height + highest[bisect_left(second_levels, levels - level) - 1]
        for level, height in first.items()
        if level < levels
    )
    low = sum(map(min, heights))
    return Window(Fraction(rise, run), Fraction(low, run), Fraction(top - low, run))
