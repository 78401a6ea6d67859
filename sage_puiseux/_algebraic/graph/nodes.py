"""The nodes of arithmetic: rational functions, sums and products."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property, reduce
from math import lcm
from operator import or_
from typing import cast

from flint import fmpq
from sage.rings.rational import Rational

from ..._arithmetic.expansion import graded
from ..._arithmetic.expansion.lifting import small_root
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.finite.fractions import Fraction
from ..._arithmetic.finite.memory import FEW_TERMS, note_kept
from ..._arithmetic.finite.tables import Term
from ..._arithmetic.flint.conversions import MPoly, to_fmpq
from ..._arithmetic.flint.sizes import height
from ..._arithmetic.flint.variables import ring
from ..._arithmetic.numbers.fields import RATIONALS
from ..._base.aliases import Real
from ..._geometry.bounds import SupportBound
from ..._geometry.order import Grading, MonomialOrder
from .series import Request, Series, Shape, Short, serials

SHORT_TERMS = 64


class RationalSeries(Series):
    """The expansion of a rational function in fractional powers of the variables."""

    def __init__(self, order: MonomialOrder, fraction: Fraction) -> None:
        # Arithmetic on polynomials makes one of these for each step, so the rest is made on demand.
        self.order, self.serial, self.fraction = order, next(serials), fraction
        top = fraction.numerator
        if top.field.rank:
            self.constants = frozenset(top.field.factors)
        if len(top.polynomial) > FEW_TERMS:
            note_kept(top)

    @classmethod
    def of_short(cls, order: MonomialOrder, polynomial: MPoly, bits: int) -> "RationalSeries":
        series = cls.__new__(cls)
        series.order, series.serial, series.short = order, next(serials), (polynomial, bits)
        return series

    @cached_property
    def fraction(self) -> Fraction:
        size, (polynomial, _) = self.order.dimension, cast(Short, self.short)
        return Fraction(FiniteSeries(RATIONALS, (1,) * size, (0,) * size, polynomial))

    @cached_property
    def short(self) -> Short | None:  # type: ignore[override]
        top = self.fraction.numerator
        is_plain = top.field is RATIONALS and max(top.scale) == 1 and min(top.shift) >= 0
        if not (is_plain and self.fraction.is_finite() and len(top) <= SHORT_TERMS):
            return None
        return top.reframed(RATIONALS, top.scale, (0,) * top.variables), height(top.polynomial)

    def simplest(self) -> Series:
        return self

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

    def compute_shape(self) -> Shape:
        top, bottom = self.over_unit()
        bound = SupportBound.of_vertices(self.order, top.vertices())
        if not self.fraction.is_finite():
            bound += SupportBound.of_vertices(self.order, bottom.vertices()).monoid()
        return self.shape_with(bound, lcm(*top.scale, *bottom.scale))

    def compute_truncation(self, request: Request) -> FiniteSeries:
        top, bottom = self.over_unit()
        top = graded.graded(top, request.grading)
        if self.fraction.is_finite():
            return graded.truncated(top, request.precision)
        bottom = graded.graded(bottom, request.grading)
        return small_root({0: -top, 1: bottom}, request.precision, request.previous)


class LongSum(RationalSeries):
    """
    Fractions of falling lengths, added up only when their sum is used.

    Adding one term to a long polynomial copies it, so a sum in a loop would take quadratic time.
    """

    short = None

    def __init__(self, order: MonomialOrder, parts: Sequence[Fraction]) -> None:
        Series.__init__(self, order)
        self.parts = parts
        self.constants = frozenset(f for part in parts for f in part.numerator.field.factors)

    @cached_property
    def fraction(self) -> Fraction:
        return reduce(Fraction.__add__, reversed(self.parts))


class Sum(Series):
    """A combination, with rational factors, of series of which one at most is rational."""

    def __init__(self, order: MonomialOrder, summands: Mapping[Series, fmpq]) -> None:
        super().__init__(order, summands)
        self.summands = summands

    def compute_shape(self) -> Shape:
        return self.shape_with(reduce(or_, (operand.bound for operand in self.operands)))

    def compute_truncation(self, request: Request) -> FiniteSeries:
        parts = map(FiniteSeries.scaled, request.operands, self.summands.values())
        return sum(parts, FiniteSeries.zero(self.order.dimension + 1))


class Product(Series):
    """A product of two series, of which only the first may be a rational function."""

    def compute_shape(self) -> Shape:
        first, second = self.operands
        return self.shape_with(first.bound + second.bound)

    def demands(self, grading: Grading, precision: Rational) -> Sequence[Rational]:
        return [precision - other.bound.floor(grading) for other in reversed(self.operands)]

    def compute_truncation(self, request: Request) -> FiniteSeries:
        return graded.multiply(request.operands[0], request.operands[1], request.precision)


def finite(order: MonomialOrder, series: FiniteSeries) -> RationalSeries:
    return RationalSeries(order, Fraction(series))


def monomial(order: MonomialOrder, term: Term) -> RationalSeries:
    return finite(order, FiniteSeries.monomial(*term))


def constant(order: MonomialOrder, value: Real) -> RationalSeries:
    number = value if isinstance(value, fmpq) else to_fmpq(value)
    polynomial = ring(order.dimension).constant(number)
    return RationalSeries.of_short(order, polynomial, number.height_bits())


def is_plainly_zero(series: Series) -> bool:
    series = series.simplest()
    return isinstance(series, RationalSeries) and not series.fraction


def as_finite(series: Series) -> FiniteSeries | None:
    """Return the terms of a series that is already known to be finite."""
    series = series.simplest()
    if isinstance(series, RationalSeries) and series.fraction.is_finite():
        return series.fraction.numerator
    return None
