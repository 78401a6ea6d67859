"""Finite series as polynomials in one variable, which has non-negative integer exponents."""

from collections.abc import Mapping, Sequence

from sage.rings.rational import Rational

from ..flint import guarded
from ..flint.variables import move_variables, ring
from .finite_series import FiniteSeries, common_frame

Univariate = dict[int, FiniteSeries]
"""The non-zero coefficients of the powers of one variable."""


def variable_power(variables: int, position: int, power: int = 1) -> FiniteSeries:
    return FiniteSeries.monomial(tuple(Rational(power * (i == position)) for i in range(variables)))


def degrees(series: FiniteSeries) -> list[Rational]:
    """Return the greatest exponent of each variable in a non-zero series."""
    highest = zip(series.polynomial.degrees(), series.shift, series.scale, strict=False)
    return [Rational((int(degree) + shift, scale)) for degree, shift, scale in highest]


def coefficients_in(series: FiniteSeries, position: int) -> Univariate:
    """Split by the powers of one variable, which the coefficients keep as an unused one."""
    assert series.scale[position] == 1
    shift = (*series.shift[:position], 0, *series.shift[position + 1 :])
    context = series.polynomial.context()
    rest, parts = series.polynomial, {}
    while rest:
        degree = int(rest.degrees()[position])
        part, rest = divmod(rest, context.gen(position) ** degree)
        parts[degree + series.shift[position]] = FiniteSeries(
            series.field, series.scale, shift, part
        )
    return parts


def from_coefficients(parts: Mapping[int, FiniteSeries], position: int) -> FiniteSeries:
    """Undo :func:`coefficients_in` for a non-zero series."""
    variables = next(iter(parts.values())).variables
    powers = (part * variable_power(variables, position, k) for k, part in parts.items())
    return sum(powers, FiniteSeries.zero(variables))


def with_unknown(parts: Mapping[int, FiniteSeries]) -> FiniteSeries:
    """Return the polynomial with these coefficients, its unknown a new variable in front."""
    field, scale = common_frame(list(parts.values()))
    shift = tuple(map(min, zip(*(c.shift_for(scale) for c in parts.values()), strict=True)))
    size, lowest = len(scale) + field.rank, min(parts)
    unknown, total = ring(1 + size).gen(0), ring(1 + size).constant(0)
    for k, c in parts.items():
        part = move_variables(c.reframed(field, scale, shift), 1 + size, range(1, 1 + size))
        total = guarded.total(total, part * unknown ** (k - lowest))
    return FiniteSeries(field, (1, *scale), (lowest, *shift), total)


def without_unknown(polynomial: FiniteSeries) -> Univariate:
    """Undo :func:`with_unknown`."""
    field, (_, *scale), (_, *shift) = polynomial.frame()
    size = len(scale) + field.rank
    return {
        k: FiniteSeries(
            field,
            tuple(scale),
            tuple(shift),
            move_variables(c.polynomial, size, [None, *range(size)]),
        ).normalized()
        for k, c in sorted(coefficients_in(polynomial, 0).items())
    }


def shifted_by(parts: Univariate, point: FiniteSeries) -> Univariate:
    """Return the coefficients of a polynomial at ``point`` plus the unknown."""
    if not point:
        return parts
    value = point.with_new_variables(1) + variable_power(point.variables + 1, 0)
    total = FiniteSeries.zero(value.variables)
    for power in range(max(parts), -1, -1):
        total *= value
        if power in parts:
            total += parts[power].with_new_variables(1)
    return without_unknown(total)


def as_polynomials(series: Sequence[FiniteSeries]) -> list[FiniteSeries]:
    """Align, and move positive shifts into the polynomials."""
    field, scale = common_frame(series)
    shifts = [tuple(min(entry, 0) for entry in each.shift_for(scale)) for each in series]
    return [
        FiniteSeries(field, scale, shift, each.reframed(field, scale, shift))
        for each, shift in zip(series, shifts, strict=True)
    ]


def divide_by_monic(
    series: FiniteSeries, divisor: FiniteSeries
) -> tuple[FiniteSeries, FiniteSeries]:
    """Return quotient and remainder by a polynomial that is monic in the first variable it has."""
    series, divisor = as_polynomials([series, divisor.normalized()])
    assert not any(divisor.shift)
    quotient, remainder = map(
        series.field.reduce, guarded.division(series.polynomial, divisor.polynomial)
    )
    return series.with_polynomial(quotient), series.with_polynomial(remainder)


def derivative_in(series: FiniteSeries, position: int) -> FiniteSeries:
    return series.euler_derivative(position) * variable_power(series.variables, position, -1)
