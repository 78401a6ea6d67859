"""
Finite series as polynomials: division, elimination and factors.

A variable that is singled out here has non-negative integer exponents. Common factors are found
formally, with the field's generators as free variables: they are true factors, but over a proper
number field they may not be all.
"""

from collections.abc import Iterable, Mapping, Sequence
from math import gcd

from sage.rings.rational import Rational

from . import guarded
from .conversions import MPoly
from .fields import move_variables
from .finite_series import FiniteSeries, aligned, common_frame
from .sizes import widths

Univariate = dict[int, FiniteSeries]
"""The non-zero coefficients of the powers of one variable."""


_SPARSE_DEGREE = 10**4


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
    return from_coefficients({k: c.with_new_variables(1) for k, c in parts.items()}, 0)


def without_unknown(polynomial: FiniteSeries) -> Univariate:
    """Undo :func:`with_unknown`."""
    return {k: c.without_variables(1) for k, c in sorted(coefficients_in(polynomial, 0).items())}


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


def _as_polynomials(series: Sequence[FiniteSeries]) -> list[FiniteSeries]:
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
    series, divisor = _as_polynomials([series, divisor.normalized()])
    assert not any(divisor.shift)
    quotient, remainder = map(
        series.field.reduce, guarded.division(series.polynomial, divisor.polynomial)
    )
    return series.with_polynomial(quotient), series.with_polynomial(remainder)


def resultant(a: FiniteSeries, b: FiniteSeries, position: int) -> FiniteSeries:
    """Eliminate one variable, up to a factor that is a monomial in those with negative shifts."""
    a, b = _as_polynomials([a, b])
    polynomial = a.field.reduce(guarded.resultant(a.polynomial, b.polynomial, position))
    return FiniteSeries(a.field, a.scale, (0,) * a.variables, polynomial)


def derivative_in(series: FiniteSeries, position: int) -> FiniteSeries:
    return series.euler_derivative(position) * variable_power(series.variables, position, -1)


def _strides(polynomials: Sequence[MPoly], variables: int) -> list[int]:
    """Return the greatest strides by which polynomials without monomial content all deflate."""
    columns = zip(*(p.deflation_index()[0] for p in polynomials), strict=True)
    return [gcd(*map(int, c)) or 1 if i < variables else 1 for i, c in enumerate(columns)]


def without_common_factor(series: Sequence[FiniteSeries]) -> list[FiniteSeries]:
    """
    Divide non-zero series by their common factor, apart from monomials in the variables.

    The last then has the leading coefficient 1, or rational contents would pile up.
    """
    series = aligned([each.normalized() for each in series])
    parts = guarded.cofactors([each.polynomial for each in series])
    unit = parts[-1].leading_coefficient()
    return [each.with_polynomial(part / unit) for each, part in zip(series, parts, strict=True)]


def rational_gcd(a: Univariate, b: Univariate) -> Univariate:
    """Return the greatest common divisor of non-zero polynomials with rational numbers in them."""
    first, second = _as_polynomials([with_unknown(a), with_unknown(b)])
    common = first.with_polynomial(guarded.gcd(first.polynomial, second.polynomial))
    return without_unknown(common)


def _proper_factors(
    series: FiniteSeries, parts: Iterable[tuple[MPoly, int]]
) -> list[tuple[FiniteSeries, int]]:
    return [
        (FiniteSeries(series.field, series.scale, (0,) * series.variables, part), int(multiplicity))
        for part, multiplicity in parts
        if any(degree > 0 for degree in part.degrees()[: series.variables])
    ]


def irreducible_factors(series: FiniteSeries) -> list[tuple[FiniteSeries, int]]:
    """Return the factors with multiplicities, whose product is ``series`` up to a single term."""
    series = series.normalized()
    return _proper_factors(series, guarded.factors(series.polynomial, True))


def cheap_factors(series: FiniteSeries, up_to_degree: int = 0) -> list[tuple[FiniteSeries, int]]:
    """Return :func:`factors`, or just a sparse series of high degree: factoring it is dense."""
    series = series.normalized()
    (sides,) = widths(series.polynomial)
    if max(sides) > max(_SPARSE_DEGREE, len(series) ** 2):
        return [(series.without_shift(), 1)]
    return factors(series, up_to_degree)


def factors(series: FiniteSeries, up_to_degree: int = 0) -> list[tuple[FiniteSeries, int]]:
    """
    Return squarefree factors, whose product with multiplicities is ``series`` up to a single term.

    Those of degree at most ``up_to_degree`` are split further. Degrees count in the powers of the
    variables that occur, the first variable apart, so that ``x^1000`` costs what ``x`` does.
    """
    series = series.normalized()
    strides = _strides([series.polynomial], series.variables)
    if up_to_degree:
        strides[0] = 1
    deflated = series.polynomial.deflate(strides)
    parts = []
    for part, multiplicity in guarded.factors(deflated, False):
        pieces = guarded.factors(part, True) if max(part.degrees()) <= up_to_degree else [(part, 1)]
        parts += [(piece.inflate(strides), multiplicity) for piece, _ in pieces]
    return _proper_factors(series, parts)


def rationalizing_factor(series: FiniteSeries) -> FiniteSeries:
    """Return a non-zero series whose product with the given one has rational coefficients."""
    field, variables, polynomial = series.field, series.variables, series.polynomial
    count = variables + field.rank
    cofactor = polynomial.context().constant(1)
    for position, modulus in enumerate(field.moduli(variables + 1), start=variables + 1):
        if polynomial.degrees()[position - 1] > 0:
            # By Cayley-Hamilton, the characteristic polynomial c has c(0) = -p * (c(p) - c(0))/p.
            lifted = move_variables(polynomial, count + 1, range(1, count + 1))
            unknown = lifted.context().gen(0)
            quotient = guarded.resultant(unknown - lifted, modulus, position) // unknown
            field.require_power_fits(polynomial, int(quotient.degrees()[0]))
            factor = field.reduce(quotient.compose(polynomial, *polynomial.context().gens()))
            cofactor, polynomial = (
                field.reduce(guarded.product(cofactor, factor)),
                field.reduce(guarded.product(polynomial, factor)),
            )
    return FiniteSeries(field, series.scale, (0,) * variables, cofactor)
