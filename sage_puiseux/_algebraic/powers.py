"""Inverses, and powers with rational exponents."""

from collections import Counter
from collections.abc import Hashable
from functools import reduce

from sage.rings.rational import Rational

from .._arithmetic.algebraic_numbers import Number
from .._arithmetic.finite_polynomials import cheap_factors
from .._arithmetic.fractions import Fraction
from .._base.options import option, require_within
from .._geometry.exponents import times
from .implicit import Inverse, UnitRoot, is_radical, radical
from .leading_terms import bound_from_leading_term, lead, leading_term
from .nodes import (
    Product,
    RationalSeries,
    Series,
    Sum,
    ancestry,
    constant,
    finite,
    monomial,
    shared,
)
from .ring_operations import divide_by_term, multiply, natural_power


def invert(series: Series) -> Series:
    if series.short and series.short[0] and series.short[0].is_constant():
        return constant(series.order, 1 / series.short[0].leading_coefficient())
    leading = None if isinstance(series, RationalSeries) else leading_term(series)
    series = series.simplest()
    if isinstance(series, RationalSeries) and series.fraction:
        fraction = Fraction.of(series.fraction.denominator, series.fraction.numerator)
        if fraction is not None:
            return RationalSeries(series.order, fraction)
        leading = leading_term(series)
    if leading is None:
        raise ZeroDivisionError("division by a series that is zero; test it with is_zero() first")
    if isinstance(series, Inverse):
        return series.operands[0]
    key = Inverse, series.identity
    return shared(key, lambda: Inverse(series, leading, bound_from_leading_term(series)))


def divide(a: Series, b: Series) -> Series:
    inverse = invert(b)
    return constant(a.order, 1) if a is b else multiply(a, inverse)


def integer_power(series: Series, exponent: int) -> Series:
    return natural_power(series if exponent >= 0 else invert(series), abs(exponent))


def rational_power(series: Series, exponent: Rational, leading_coefficient: Number) -> Series:
    """Return the power of a non-zero series that has the given leading coefficient."""
    leading = lead(series)
    series, order = series.simplest(), series.order
    start: Series = monomial(order, (times(exponent, leading[0]), leading_coefficient))
    if series.short and len(series.short[0]) == 1:
        return start
    units = _as_powers_of_units(series)
    is_within_reach = all((k * exponent).denominator() <= option("max_degree") for _, k in units)
    if not isinstance(series, RationalSeries) and not (len(units) == 1 and is_within_reach):
        # Radicals of several factors would have a higher degree than that of their product.
        units = [(divide_by_term(series, leading), Rational(1))]
    return reduce(multiply, (_unit_power(unit, k * exponent) for unit, k in units), start)


def _as_powers_of_units(top: Series) -> list[tuple[Series, Rational]]:
    """
    Write a product of fractions and radicals, up to a term, as powers of series that start with 1.

    Squarefree parts keep perfect powers finite, and let equal radicals be one root. Any other
    series gives no powers.
    """

    def factors_of(node: Series) -> list[tuple[Series, int]]:
        if isinstance(node, Product | Inverse) or (isinstance(node, Sum) and not node.operands[1:]):
            return [(part, -1 if isinstance(node, Inverse) else 1) for part in node.operands]
        return []

    nodes = ancestry(top, lambda node: [part for part, _ in factors_of(node)])
    if not all(factors_of(n) or is_radical(n) or isinstance(n, RationalSeries) for n in nodes):
        return []
    exponents, order = Counter({top: 1}), top.order
    found: dict[Hashable, tuple[Series, Rational]] = {}
    for node in reversed(nodes):
        for part, sign in factors_of(node):
            exponents[part] += sign * exponents[node]
        units: list[tuple[Series, Rational]] = []
        if isinstance(node, RationalSeries):
            for whole, sign in ((node.fraction.numerator, 1), (node.fraction.denominator, -1)):
                for p, k in cheap_factors(whole):
                    unit = finite(order, p.divided_by_term(p.leading_term(order)))
                    units.append((unit, Rational(sign * k)))
        elif isinstance(node.operands[0], UnitRoot):
            units = [(node.operands[0].operands[0], Rational((1, node.operands[0].index)))]
        for base, k in units:
            earlier = found.get(base.identity, (base, 0))[1]
            found[base.identity] = base, earlier + k * exponents[node]
    return [(base, k) for base, k in found.values() if k]


def _unit_power(unit: Series, exponent: Rational) -> Series:
    index = int(exponent.denominator())
    whole, rest = divmod(int(exponent.numerator()), index)
    power = integer_power(unit, whole)
    return multiply(power, natural_power(unit_radical(unit, index), rest)) if rest else power


def unit_radical(unit: Series, index: int) -> Series:
    """Return the radical that starts with 1 of a series that starts with 1."""
    require_within("max_degree", index)

    return radical(unit, index, bound_from_leading_term(unit))
