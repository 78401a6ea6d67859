"""
Common divisors, factors and norms of finite series.

They are found formally, with the field's generators as free variables: the factors are true ones,
but over a proper number field they may not be all.
"""

from collections.abc import Iterable, Sequence
from math import gcd

from ..flint import guarded
from ..flint.conversions import MPoly
from ..flint.sizes import widths
from .finite_series import FiniteSeries, aligned
from .polynomials import Univariate, as_polynomials, with_unknown, without_unknown

_SPARSE_DEGREE = 10**4


def resultant(a: FiniteSeries, b: FiniteSeries, position: int) -> FiniteSeries:
    """Eliminate one variable, up to a factor that is a monomial in those with negative shifts."""
    # A derivative is stored as a multiple of that variable, with a negative shift.
    a, b = as_polynomials([p.normalized() if p.shift[position] < 0 else p for p in (a, b)])
    polynomial = a.field.reduce(guarded.resultant(a.polynomial, b.polynomial, position))
    return FiniteSeries(a.field, a.scale, (0,) * a.variables, polynomial)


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
    first, second = as_polynomials([with_unknown(a), with_unknown(b)])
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
    parts, is_low = [], max(deflated.degrees()) <= up_to_degree
    for part, multiplicity in guarded.factors(deflated, is_low):
        is_whole = is_low or max(part.degrees()) > up_to_degree
        pieces = [(part, 1)] if is_whole else guarded.factors(part, True)
        parts += [(piece.inflate(strides), multiplicity) for piece, _ in pieces]
    return _proper_factors(series, parts)


def norm_cofactor(series: FiniteSeries, monic: FiniteSeries, position: int) -> FiniteSeries:
    """Return a factor that frees a series of one variable, modulo a polynomial in it."""
    series, monic = as_polynomials([series, monic.normalized()])

    def reduced(value: MPoly) -> MPoly:
        return series.field.reduce(guarded.division(value, monic.polynomial)[1])

    factor = guarded.norm_cofactor(series.polynomial, monic.polynomial, position, reduced)
    return monic.with_polynomial(factor)


def rationalizing_factor(series: FiniteSeries) -> FiniteSeries:
    """Return a non-zero series whose product with the given one has rational coefficients."""
    field, variables = series.field, series.variables
    relations = dict(enumerate(field.moduli(variables), start=variables))
    factor = guarded.freeing_factor(series.polynomial, relations, field.reduce)
    return FiniteSeries(field, series.scale, (0,) * variables, factor)
