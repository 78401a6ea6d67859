"""Rational functions as series, and the sums and products of series."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property, reduce
from math import comb, lcm
from operator import or_
from typing import Any

from flint import fmpq
from sage.rings.rational import Rational

from .._geometry.bounds import SupportBound
from .._geometry.order import Grading, MonomialOrder
from .._kernel import graded
from .._kernel.finite_series import FiniteSeries, Term
from .._kernel.fractions import Fraction
from .._kernel.lifting import Truncation, small_root
from .._kernel.memory import note_kept
from .._kernel.numbers import Number
from .._kernel.polynomials import shifted_by
from .series import Series, Shape, shared

# Longer sums are nested, so that adding one more summand takes constant time.
_MOST_SUMMANDS = 32
_LONG_SUM = 200


class RationalSeries(Series):
    """The expansion of a rational function in fractional powers of the variables."""

    def __init__(self, order: MonomialOrder, fraction: Fraction) -> None:
        super().__init__(order)
        self.fraction = fraction
        self.constants = frozenset(fraction.numerator.field.factors)
        note_kept(fraction.numerator)

    @property
    def identity(self) -> Hashable:
        return self.order, self.fraction

    def over_unit(self) -> tuple[FiniteSeries, FiniteSeries]:
        """Return a numerator, and a denominator that starts with 1."""
        top, bottom = self.fraction.numerator, self.fraction.denominator
        if self.fraction.is_finite():
            return top, bottom
        leading = bottom.leading_term(self.order)
        return top.divided_by_term(leading), bottom.divided_by_term(leading)

    def leading_term(self) -> Term:
        return self.over_unit()[0].leading_term(self.order)

    def compute_shape(self) -> Shape:
        top, bottom = self.over_unit()
        bound = SupportBound.of_points(self.order, top.vertices())
        if not self.fraction.is_finite():
            bound += SupportBound.of_points(self.order, bottom.vertices()).monoid()
        return self.shape_with(bound, lcm(*top.scale, *bottom.scale))

    def compute_truncation(
        self,
        operands: Sequence[FiniteSeries],
        grading: Grading,
        precision: Rational,
        previous: Truncation | None,
    ) -> FiniteSeries:
        top, bottom = (graded.graded(part, grading) for part in self.over_unit())
        if self.fraction.is_finite():
            return graded.truncated(top, precision)
        return small_root({0: -top, 1: bottom}, precision, previous)


class _LongSum(RationalSeries):
    """
    Fractions of falling lengths, added up only when their sum is used.

    Adding one term to a long polynomial copies it, so a sum in a loop would take quadratic time.
    """

    def __init__(self, order: MonomialOrder, parts: Sequence[Fraction]) -> None:
        Series.__init__(self, order)
        self.parts = parts
        self.constants = frozenset(f for part in parts for f in part.numerator.field.factors)

    @cached_property
    def fraction(self) -> Fraction:  # type: ignore[override]
        return reduce(Fraction.__add__, reversed(self.parts))


class Sum(Series):
    """A combination, with rational factors, of series of which one at most is rational."""

    def __init__(self, order: MonomialOrder, summands: Mapping[Series, fmpq]) -> None:
        super().__init__(order, summands)
        self.summands = summands

    def compute_shape(self) -> Shape:
        return self.shape_with(reduce(or_, (operand.bound for operand in self.operands)))

    def compute_truncation(
        self,
        operands: Sequence[FiniteSeries],
        grading: Grading,
        precision: Rational,
        previous: Truncation | None,
    ) -> FiniteSeries:
        parts = map(FiniteSeries.scaled, operands, self.summands.values())
        return sum(parts, FiniteSeries.zero(self.order.dimension + 1))


class Product(Series):
    """A product of two series, of which only the first may be a rational function."""

    def compute_shape(self) -> Shape:
        first, second = self.operands
        return self.shape_with(first.bound + second.bound)

    def demands(self, grading: Grading, precision: Rational) -> Sequence[Rational]:
        return [precision - other.bound.floor(grading) for other in reversed(self.operands)]

    def compute_truncation(
        self,
        operands: Sequence[FiniteSeries],
        grading: Grading,
        precision: Rational,
        previous: Truncation | None,
    ) -> FiniteSeries:
        return graded.multiply(operands[0], operands[1], precision)


def finite(order: MonomialOrder, series: FiniteSeries) -> RationalSeries:
    return RationalSeries(order, Fraction(series))


def monomial(order: MonomialOrder, term: Term) -> RationalSeries:
    return finite(order, FiniteSeries.monomial(*term))


def constant(order: MonomialOrder, value: Any) -> RationalSeries:
    return finite(order, FiniteSeries.constant(order.dimension, Number.rational(value)))


def is_plainly_zero(series: Series) -> bool:
    series = series.simplest()
    return isinstance(series, RationalSeries) and not series.fraction


def as_finite(series: Series) -> FiniteSeries | None:
    """Return the terms of a series that is already known to be finite."""
    series = series.simplest()
    if isinstance(series, RationalSeries) and series.fraction.is_finite():
        return series.fraction.numerator
    return None


def combine(order: MonomialOrder, parts: Iterable[tuple[Series, Any]]) -> Series:
    """Return the sum of the series, each times its Python integer or ``fmpq``."""
    summands: dict[Series, fmpq] = {}
    rational = Fraction(FiniteSeries.zero(order.dimension))
    for part, outer in parts:
        part = part.simplest()
        is_short_sum = isinstance(part, Sum) and len(part.summands) < _MOST_SUMMANDS
        inner = part.summands if isinstance(part, Sum) and is_short_sum else {part: fmpq(1)}
        for summand, factor in inner.items():
            summand, factor = summand.simplest(), factor * outer
            if isinstance(summand, RationalSeries):
                rational += summand.fraction if factor == 1 else summand.fraction.scaled(factor)
            else:
                summands[summand] = summands.get(summand, fmpq(0)) + factor
    summands = {summand: factor for summand, factor in summands.items() if factor}
    if rational or not summands:
        summands[RationalSeries(order, rational)] = fmpq(1)
    if list(summands.values()) == [1]:
        return next(iter(summands))
    key = Sum, frozenset((s.identity, int(c.p), int(c.q)) for s, c in summands.items())
    return shared(key, lambda: Sum(order, summands))


def _plus_multiple(a: Series, b: Series, factor: int) -> Series:
    is_long = isinstance(a, _LongSum) or (
        type(a) is RationalSeries and len(a.fraction.numerator) > _LONG_SUM
    )
    if not is_long or type(b) is not RationalSeries or not b.fraction.is_finite():
        return combine(a.order, [(a, 1), (b, factor)])
    assert isinstance(a, RationalSeries)
    parts = [*(a.parts if isinstance(a, _LongSum) else [a.fraction]), b.fraction.scaled(factor)]
    while len(parts) > 1 and 2 * len(parts[-1].numerator) >= len(parts[-2].numerator):
        parts[-2:] = [parts[-2] + parts[-1]]
    return _LongSum(a.order, parts)


def add(a: Series, b: Series) -> Series:
    return _plus_multiple(a, b, 1)


def subtract(a: Series, b: Series) -> Series:
    return _plus_multiple(a, b, -1)


def combine_like_terms(order: MonomialOrder, parts: Iterable[tuple[Series, Any]]) -> Series:
    """Return :func:`combine`, with one summand for all rational multiples of a series."""
    total = combine(order, parts)
    factors: dict[Series | None, Fraction] = {}
    for summand, number in total.summands.items() if isinstance(total, Sum) else [(total, 1)]:
        factor, core = _split(summand)
        factor = (Fraction(FiniteSeries.one(order.dimension)) if factor is None else factor).scaled(
            number
        )
        factors[core] = factors[core] + factor if core in factors else factor
    terms = ((RationalSeries(order, factor), core) for core, factor in factors.items())
    return combine(order, ((f if core is None else multiply(f, core), 1) for f, core in terms))


def scale(series: Series, factor: Any) -> Series:
    return combine(series.order, [(series, factor)])


def _split(series: Series) -> tuple[Fraction | None, Series | None]:
    """Write as a rational function times another series; ``None`` stands for 1."""
    series = series.simplest()
    if isinstance(series, RationalSeries):
        return series.fraction, None
    if isinstance(series, Product) and isinstance(series.operands[0], RationalSeries):
        return series.operands[0].fraction, series.operands[1]
    if isinstance(series, Sum) and len(series.summands) == 1:
        ((summand, number),) = series.summands.items()
        factor, core = _split(summand)
        one = Fraction(FiniteSeries.one(series.order.dimension))
        return (one if factor is None else factor).scaled(number), core
    return None, series


def _product(first: Series, second: Series) -> Series:
    return shared(
        (Product, first.identity, second.identity), lambda: Product(first.order, [first, second])
    )


def multiply(a: Series, b: Series) -> Series:
    """Return the product, with the rational factors of both collected in front."""
    order = a.order
    (ours, first), (theirs, second) = _split(a), _split(b)
    factor = theirs if ours is None else ours if theirs is None else ours * theirs
    core = first or second
    if first is not None and second is not None:
        core = _product(*sorted([first, second], key=lambda node: node.serial))
    if factor is None:
        assert core is not None
        return core
    if core is None:
        return RationalSeries(order, factor)
    number = factor.as_rational_constant()
    return _product(RationalSeries(order, factor), core) if number is None else scale(core, number)


def natural_power(series: Series, exponent: int) -> Series:
    series = series.simplest()
    if isinstance(series, RationalSeries):
        return RationalSeries(series.order, series.fraction**exponent)
    result = series if exponent else constant(series.order, 1)
    for bit in bin(exponent)[3:]:
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, series)
    return result


def divide_by_term(series: Series, term: Term) -> Series:
    inverse = FiniteSeries.one(series.order.dimension).divided_by_term(term)
    return multiply(finite(series.order, inverse), series)


Polynomial = dict[int, Series]
"""The coefficients of the powers of an unknown. Those that are plainly zero are left out."""


def evaluate(polynomial: Polynomial, point: Series) -> Series:
    parts = ((multiply(c, natural_power(point, k)), 1) for k, c in polynomial.items())
    return combine(point.order, parts)


def derivative(polynomial: Polynomial, times: int) -> Polynomial:
    """Differentiate so many times, and divide by the factorial."""
    return {k - times: scale(c, comb(k, times)) for k, c in polynomial.items() if k >= times}


def taylor_shift(polynomial: Polynomial, point: Series) -> Polynomial:
    """Return the polynomial at ``point`` plus the unknown."""
    order, degree = point.order, max(polynomial)
    parts, offset = (
        {k: part for k, c in polynomial.items() if (part := as_finite(c))},
        as_finite(point),
    )
    if len(parts) == len(polynomial) and offset is not None:
        return {k: finite(order, c) for k, c in shifted_by(parts, offset).items()}
    powers: list[Series] = [constant(order, 1)]
    for _ in range(degree):
        powers.append(multiply(powers[-1], point))
    shifted = {}
    for k in range(degree + 1):
        summands = (
            (multiply(c, powers[j - k]), comb(j, k)) for j, c in polynomial.items() if j >= k
        )
        shifted[k] = combine(order, summands)
    return {k: c for k, c in shifted.items() if not is_plainly_zero(c)}
