"""
A root one slice at a time, each from products of earlier slices.

That takes quadratically many products, but none of them makes a term that is thrown away. In n
variables, a truncated product of Newton's iteration keeps as little as one term in 4^n, and packing
fills one place in (n - 1)!.

Newton's iteration on graded series: sparse at first, packed once the terms fill their region.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import pairwise
from math import comb, gcd, log2
from typing import Generic, TypeVar

from flint import fmpq
from sage.groups.generic import multiple
from sage.rings.rational import Rational

from .._base.options import progress, require_within
from .._geometry.exponents import Exponent, IntegerVector, plus, times
from . import guarded
from .finite_series import FiniteSeries, aligned
from .flint_polynomials import MPoly
from .graded import is_dense, least_grade, most_slices, multiply, slices_of, truncated
from .kronecker import Lattice, Packed, Packing, Window
from .number_fields import Field
from .sizes import Size, size_of

Slices = dict[int, MPoly]
"""The non-zero ones by their grade, which they lack as a variable."""

_SMALL_PRODUCT, _SMALL_SLICE = 4 * 10**6, 2**16


class _Powers:
    """The slices of a series' powers. Those of one grade need no later slice of the series."""

    def __init__(self, field: Field, zero: MPoly) -> None:
        self._field, self._zero = field, zero
        self.root: Slices = {}
        self._found: dict[tuple[int, int], MPoly] = {}
        self.is_small = True

    def product(self, a: MPoly, b: MPoly) -> MPoly:
        return (
            a * b if self.is_small and len(a) * len(b) < _SMALL_PRODUCT else guarded.product(a, b)
        )

    def slice(self, power: int, grade: int) -> MPoly:
        if power == 1:
            return self.root.get(grade, self._zero)
        if (power, grade) not in self._found:
            self._found[power, grade] = self._field.reduce(self._convolution(power, grade))
        return self._found[power, grade]

    def _convolution(self, power: int, grade: int) -> MPoly:
        total = self._zero
        if power % 2:
            for low, factor in self.root.items():
                if low <= grade:
                    total = total + self.product(factor, self.slice(power - 1, grade - low))
            return total
        half = power // 2
        for low in self.root if half == 1 else range(grade):
            if 2 * low < grade and (factor := self.slice(half, low)):
                total = total + self.product(factor, self.slice(half, grade - low))
        if grade % 2:
            return 2 * total
        middle = self.slice(half, grade // 2)
        return 2 * total + self.product(middle, middle)


def _require_fits(root: Slices, level: int, end: int) -> None:
    """Extrapolate from below: slices widen like a power of the level, and their bits linearly."""
    terms, bits = size_of(root[level])
    earlier = max((len(p) for k, p in root.items() if 2 * k <= level + 1), default=terms)
    power = max(0.0, log2(terms / earlier))
    Size(int(terms * (end / level) ** power * (end - level) / (power + 1)), bits).require()


def relaxed_root(equation: Mapping[int, FiniteSeries], target: Rational) -> FiniteSeries | None:
    """
    Return the root near ``-equation[0]``, or ``None`` if its slices are too many for this method.

    That coefficient starts at grade 0, the next with 1, and all other terms have positive grades.
    """
    powers = [k for k, c in equation.items() if c]
    parts = dict(zip(powers, aligned([equation[k] for k in powers]), strict=True))
    seed, context = parts[0], parts[0].polynomial.context()
    step = gcd(*(g for c in parts.values() for g in (c.shift[0], *_grade_steps(c.polynomial))))
    end = -(-int((target * seed.scale[0]).ceil()) // (step or 1))
    if not step or end > most_slices(list(parts.values())):
        return None

    # The root over the seed's monomial, with the grade times a shear added to its exponents, has
    # none that is negative.
    offsets = {k: plus(c.shift, times(k - 1, seed.shift))[1:] for k, c in parts.items()}
    shear = [max(0, -min(column)) for column in zip(*offsets.values(), strict=True)]

    def monomial(grade: int, exponent: IntegerVector) -> MPoly:
        return context.term(exp_vec=[grade, *exponent, *[0] * seed.field.rank])

    terms = []
    for k, c in parts.items():
        for grade, part in slices_of(c).items():
            exponent = plus(offsets[k], times(grade // step, shear))
            if grade or k != 1:
                terms.append(
                    (k, grade // step, part * monomial(0, exponent) if any(exponent) else part)
                )

    found, zero = _Powers(seed.field, context.constant(0)), context.constant(0)
    found.is_small = all(size_of(c.polynomial).bits < _SMALL_SLICE for c in parts.values())
    for level in progress(range(end), "slices"):
        total = zero
        for k, lag, factor in terms:
            if k and lag <= level:
                total = total - found.product(factor, found.slice(k, level - lag))
            elif lag == level:
                total = total - factor
        if total := seed.field.reduce(total):
            found.root[level] = total
            if level and (len(total) > 100 or not found.is_small):
                _require_fits(found.root, level, end)
    total = zero
    for level, part in found.root.items():
        total = total + part * monomial(level * step, times(end - level, shear))
    shift = (0, *plus(seed.shift[1:], times(-end, shear)))
    return FiniteSeries(seed.field, seed.scale, shift, total)


def _grade_steps(polynomial: MPoly) -> tuple[int, int]:
    strides, lowest = polynomial.deflation_index()
    return int(strides[0]), int(lowest[0])


Truncation = tuple[FiniteSeries, Rational]
"""A graded series with its precision."""
_BINOMIAL_UP_TO_INDEX = 4


class _Sparse:
    def __init__(self, series: FiniteSeries) -> None:
        self.series = series

    def truncated(self, precision: Rational) -> "_Sparse":
        return _Sparse(truncated(self.series, precision))

    def scaled(self, factor: int) -> "_Sparse":
        return _Sparse(self.series.scaled(factor))

    def times(self, other: "_Sparse", precision: Rational, valuation: Rational = 0) -> "_Sparse":
        return _Sparse(multiply(self.series, other.series, precision))

    def valuation_between(self, low: Rational, high: Rational) -> Rational:
        return least_grade(self.series) if self.series else high

    def __add__(self, other: "_Sparse") -> "_Sparse":
        return _Sparse(self.series + other.series)

    def __sub__(self, other: "_Sparse") -> "_Sparse":
        return _Sparse(self.series - other.series)


S = TypeVar("S", _Sparse, Packed)


def _next_precision(known: Rational, target: Rational) -> Rational:
    """Halve down from the target, so that the last and costliest step is not wasted."""
    while target > 2 * known:
        target /= 2
    return target


def _evaluate(polynomial: Mapping[int, S], point: S, precision: Rational) -> S:
    def product(a: S, b: S) -> S:
        return a.times(b, precision)

    point, value = point.truncated(precision), polynomial[max(polynomial)].truncated(precision)
    for high, low in pairwise(sorted({*polynomial, 0}, reverse=True)):
        value = product(
            value, multiple(point, high - low, "other", NotImplemented, NotImplemented, product)
        )
        value = value + polynomial[low].truncated(precision) if low in polynomial else value
    return value


class _Iteration(Generic[S]):
    """
    A root to the precision ``known``, of an equation with no term of negative grade.

    The derivative at the root is 1 up to terms of grade ``gap`` or more.
    """

    def __init__(
        self, equation: Mapping[int, S], root: S, known: Rational, one: S, gap: Rational
    ) -> None:
        self.root: S = root
        self._equation: Mapping[int, S] = equation
        self._derivative: dict[int, S] = {k - 1: c.scaled(k) for k, c in equation.items() if k}
        self._one: S = one
        self._inverse: S = one
        self.known, self._inverse_known = known, gap

    def steps_to(self, target: Rational) -> range:
        return range(int((target / self.known).ceil() - 1).bit_length())

    def step(self, target: Rational) -> None:
        precision = _next_precision(self.known, target)
        residual = _evaluate(self._equation, self.root, precision)
        # Across a gap in the root nothing is to be corrected, and the inverse may be far denser.
        valuation = residual.valuation_between(self.known, precision)
        if valuation < precision:
            self._invert_derivative(precision - valuation)
            self.root -= residual.times(self._inverse, precision, valuation)
        self.known = precision

    def _invert_derivative(self, target: Rational) -> None:
        if self._inverse_known < target:
            derivative = _evaluate(self._derivative, self.root, target)
            while self._inverse_known < target:
                precision = _next_precision(self._inverse_known, target)
                error = derivative.times(self._inverse, precision) - self._one
                self._inverse -= error.times(self._inverse, precision, self._inverse_known)
                self._inverse_known = precision


def _from_corner(
    equation: Mapping[int, FiniteSeries], precision: Rational
) -> tuple[Exponent, Rational, dict[int, FiniteSeries]]:
    """Divide the root by a monomial of its least grade. Return that, the precision and equation."""
    constant = equation[0]
    corner = constant.exponent_of(
        plus(map(int, constant.polynomial.monomial(len(constant) - 1)), constant.shift)
    )
    target = precision - corner[0]
    factors = {k: FiniteSeries.monomial(times(k - 1, corner)) for k in equation}
    return corner, target, {k: truncated(c * factors[k], target) for k, c in equation.items()}


def _by_slices(equation: Mapping[int, FiniteSeries], precision: Rational) -> FiniteSeries | None:
    if not (constant := truncated(equation[0], precision)):
        return constant
    corner, target, scaled = _from_corner(equation, precision)
    root = relaxed_root(scaled, target)
    return root and root * FiniteSeries.monomial(corner)


def small_root(
    equation: Mapping[int, FiniteSeries], precision: Rational, previous: Truncation | None = None
) -> FiniteSeries:
    """
    Return the root near ``-equation[0]`` of an equation whose linear coefficient starts with 1.

    With the unknown of the least grade of ``equation[0]``, all other terms have higher grade.
    """
    if (root := _by_slices(equation, precision)) is not None:
        return root
    corner, target, scaled = _from_corner(equation, precision)
    if previous is not None:
        previous = previous[0] * FiniteSeries.monomial(times(-1, corner)), previous[1] - corner[0]
    one = FiniteSeries.one(len(corner))
    perturbations = {k - 1: c - one if k == 1 else c for k, c in scaled.items() if k}
    root = _lift(scaled, -scaled[0], perturbations, target, previous)
    return root * FiniteSeries.monomial(corner)


def unit_root(
    unit: FiniteSeries, index: int, precision: Rational, previous: Truncation | None = None
) -> FiniteSeries:
    """Return the root that starts with 1 of a series that is 1 plus terms of positive grade."""
    one = FiniteSeries.one(unit.variables)
    unit = truncated(unit, precision)
    if index <= _BINOMIAL_UP_TO_INDEX:
        powers = {k: one.scaled(fmpq(comb(index, k), index)) for k in range(1, index + 1)}
        rest = _by_slices({0: (one - unit).scaled(fmpq(1, index)), **powers}, precision)
        if rest is not None:
            return one + rest
    equation = {0: unit.scaled(fmpq(-1, index)), index: one.scaled(fmpq(1, index))}
    return _lift(equation, one, {0: unit - one}, precision, previous)


def _lift(
    equation: Mapping[int, FiniteSeries],
    seed: FiniteSeries,
    perturbations: Mapping[int, FiniteSeries],
    target: Rational,
    previous: Truncation | None,
) -> FiniteSeries:
    """
    Lift a root that is ``seed`` if the ``perturbations``, all of positive grade, are neglected.

    Each exponent of the root is one of the seed's plus *steps*. A step is an exponent of
    ``perturbations[k]`` plus k exponents of the seed.
    """
    equation = {k: c for k, c in equation.items() if c}
    perturbations = {k: c for k, c in perturbations.items() if c}
    if not perturbations:
        return seed
    gap = min(map(least_grade, perturbations.values()))
    root, known = previous if previous and previous[1] > gap else (truncated(seed, gap), gap)
    one = FiniteSeries.one(seed.variables)
    sparse = {k: _Sparse(c) for k, c in equation.items()}
    iteration = _Iteration(sparse, _Sparse(root), known, _Sparse(one), gap)
    region = None
    for _ in progress(iteration.steps_to(target), "Newton's iteration"):
        root, known = iteration.root.series, iteration.known
        # Packing pays for each pair of the field's basis, however short the series are.
        if len(root) >= 20 * max(2, root.field.degree):
            region = region or _Region([root, *equation.values()], seed, perturbations)
            if is_dense(len(root), len(root), region.length(known) * root.field.degree):
                return region.lift(equation, root, known, target)
        require_within("max_terms", len(root))
        iteration.step(target)
    return iteration.root.series


class _Region:
    """The exponents that a root can have, and the packed iteration on them."""

    def __init__(
        self,
        others: Iterable[FiniteSeries],
        seed: FiniteSeries,
        perturbations: Mapping[int, FiniteSeries],
    ) -> None:
        seed, *rest = aligned([seed, *perturbations.values(), *others])
        self._field, self._scale = seed.field, seed.scale
        self._seed = seed.points()
        steps = {k: series.points() for k, series in zip(perturbations, rest, strict=False)}
        self._lattice = Lattice({*self._seed, *(p for points in steps.values() for p in points)})
        self._seed_coordinates = list(map(self._lattice.coordinates, self._seed))
        self._steps = {
            k: list(map(self._lattice.coordinates, points)) for k, points in steps.items()
        }
        columns = range(1, self._lattice.offsets + 1)
        self._bounds = [(self._lower_line(j, 1), self._lower_line(j, -1)) for j in columns]

    def _lower_line(self, column: int, sign: int) -> tuple[Fraction, Fraction]:
        """Return slope and intercept of a line, over the levels, below ``sign`` times an offset."""

        def height(point: IntegerVector) -> int:
            return slope.denominator * sign * point[column] - slope.numerator * point[0]

        # Dinkelbach's method: turn the line down to the lowest step until none is below it.
        some_step = next(iter(self._steps.values()))[0]
        slope = Fraction(sign * some_step[column], some_step[0])
        while True:
            apex = min(self._seed_coordinates, key=height)
            lowest = {k: min(points, key=height) for k, points in self._steps.items()}
            step = min((plus(point, times(k, apex)) for k, point in lowest.items()), key=height)
            if height(step) >= 0:
                return slope, Fraction(height(apex), slope.denominator)
            slope = Fraction(sign * step[column], step[0])

    def _levels(self, precision: Rational) -> int:
        return self._lattice.levels_below(precision * self._scale[0])

    def _packing(self, levels: int) -> Packing:
        windows = [
            Window(
                slope, low, -top_low - low + max(Fraction(0), -(top_slope + slope) * (levels - 1))
            )
            for (slope, low), (top_slope, top_low) in self._bounds
        ]
        return Packing(self._lattice, windows)

    def length(self, precision: Rational) -> int:
        levels = self._levels(precision)
        packing = self._packing(levels)
        return packing.start_of(levels) - packing.start_of(0)

    def lift(
        self,
        equation: Mapping[int, FiniteSeries],
        root: FiniteSeries,
        known: Rational,
        target: Rational,
    ) -> FiniteSeries:
        require_within("max_terms", self.length(target))
        levels = self._levels(target)
        packing = self._packing(levels)
        start = min(map(packing.index, self._seed))

        def pack(series: FiniteSeries, start: int) -> Packed:
            return packing.pack(series.in_frame(self._field, self._scale).table(), start)

        # Packing is a ring homomorphism, and all steps have positive index. So the packed root is
        # the root of the packed equation, whatever terms collide on the way.
        packed = {k: pack(c, (1 - k) * start) for k, c in equation.items()}
        one = pack(FiniteSeries.one(root.variables), 0)
        end = Rational(packing.start_of(levels) - start)
        packed_known = Rational(packing.start_of(self._levels(known)) - start)
        iteration = _Iteration(packed, pack(root, start), packed_known, one, Rational(1))
        for _ in progress(iteration.steps_to(end), "Newton's iteration"):
            before, (_, height_before) = iteration.known, iteration.root.size_in_bits()
            iteration.step(end)
            length, height = iteration.root.size_in_bits()
            if length * height > 2**21 and iteration.known < end:
                # The coefficients of an algebraic series grow at most linearly in bits.
                growth = max(height - height_before, 0) / (iteration.known - before)
                final_height = height + growth * (end - iteration.known)
                require_within("max_bytes", int(length * end / iteration.known * final_height / 8))
        return FiniteSeries.from_table(packing.unpack(iteration.root, start, levels, self._scale))
