"""Inverses, and powers with rational exponents."""

from functools import reduce

from sage.rings.rational import Rational

from .._geometry.exponents import times
from .._kernel.fractions import Fraction
from .._kernel.numbers import Number
from .._kernel.polynomials import factors
from .._options import require_within
from .implicit import Family, Inverse, Root, UnitRoot
from .ring_operations import (
    RationalSeries,
    constant,
    divide_by_term,
    finite,
    monomial,
    multiply,
    natural_power,
    scale,
)
from .series import Series, shared
from .terms import bound_from_leading_term, leading_term


def invert(series: Series) -> Series:
    leading = leading_term(series)
    if leading is None:
        raise ZeroDivisionError("division by a series that is zero; test it with is_zero() first")
    series = series.simplest()
    if isinstance(series, Inverse):
        return series.operands[0]
    if isinstance(series, RationalSeries):
        fraction = Fraction.of(series.fraction.denominator, series.fraction.numerator)
        if fraction is not None:
            return RationalSeries(series.order, fraction)
    key = Inverse, series.identity
    return shared(key, lambda: Inverse(series, leading, bound_from_leading_term(series)))


def divide(a: Series, b: Series) -> Series:
    inverse = invert(b)
    return constant(a.order, 1) if a is b else multiply(a, inverse)


def integer_power(series: Series, exponent: int) -> Series:
    return natural_power(series if exponent >= 0 else invert(series), abs(exponent))


def rational_power(series: Series, exponent: Rational, leading_coefficient: Number) -> Series:
    """Return the power of a non-zero series that has the given leading coefficient."""
    leading = leading_term(series)
    assert leading is not None
    series, order = series.simplest(), series.order
    if isinstance(series, RationalSeries):
        # Squarefree parts keep perfect powers finite, and let equal radicals be one root.
        top, bottom = series.fraction.numerator, series.fraction.denominator
        parts = [*factors(top), *((p, -k) for p, k in factors(bottom))]
        units = [(finite(order, p.divided_by_term(p.leading_term(order))), k) for p, k in parts]
        powers = [_unit_power(unit, k * exponent) for unit, k in units]
    else:
        powers = [_unit_power(divide_by_term(series, leading), exponent)]
    start: Series = monomial(order, (times(exponent, leading[0]), leading_coefficient))
    return reduce(multiply, powers, start)


def _unit_power(unit: Series, exponent: Rational) -> Series:
    index = int(exponent.denominator())
    whole, rest = divmod(int(exponent.numerator()), index)
    power = integer_power(unit, whole)
    return multiply(power, natural_power(unit_radical(unit, index), rest)) if rest else power


def unit_radical(unit: Series, index: int) -> Series:
    """Return the radical that starts with 1 of a series that starts with 1."""
    require_within("max_degree", index)

    def build() -> Root:
        family = Family({0: scale(unit, -1), index: constant(unit.order, 1)})
        return Root(family, UnitRoot(unit, index, bound_from_leading_term(unit)))

    return shared((UnitRoot, unit.identity, index), build)
