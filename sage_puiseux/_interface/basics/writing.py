"""Series as Sage's polynomials and fractions."""

from collections.abc import Iterable

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational

from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.flint.conversions import to_rational
from ..._arithmetic.numbers.fields import RATIONALS
from ..._arithmetic.numbers.numbers import Number
from ..._base import sage_internals
from ..._base.aliases import Coefficient, Ring, SagePolynomial
from ..._base.options import require_within
from ..._geometry.exponents import Exponent, origin, times


def monic(polynomials: list[FiniteSeries]) -> list[FiniteSeries]:
    """Scale so that the last has the leading coefficient 1, in the order ``degrevlex``."""
    exponent, number = max(
        polynomials[-1].terms(), key=lambda t: (sum(t[0]), times(-1, t[0][::-1]))
    )
    return [p.divided_by_term((origin(len(exponent)), number)) for p in polynomials]


def to_polynomial(field: Ring, series: FiniteSeries) -> SagePolynomial:
    """Convert a finite series with natural exponents."""
    if series.field is RATIONALS and field._flat is field and max(series.scale) == 1:
        base = field.base_ring()
        return polynomial_of(
            field, ((e, base(to_rational(c))) for e, c in series.entries().items())
        )
    return polynomial_of(field, field._view.written(field._view.split(series)))


def polynomial_of(field: Ring, given: Iterable[tuple[Exponent, Coefficient]]) -> SagePolynomial:
    ring = PolynomialRing(field.base_ring(), field.variable_names())
    terms = {tuple(map(int, exponent)): c for exponent, c in given}
    if field.ngens() > 1:
        return ring(terms)
    require_within("max_terms", max(terms, default=(0,))[0])
    return ring({exponent: c for (exponent,), c in terms.items()})


def to_fraction(field: Ring, top: FiniteSeries, bottom: FiniteSeries) -> SagePolynomial:
    """Convert coprime finite series with integer exponents."""
    lowest = map(min, top.normalized().shift, bottom.normalized().shift)
    common = tuple(map(Rational, lowest)), bottom.terms()[0][1]
    parts = (to_polynomial(field, p.divided_by_term(common)) for p in (top, bottom))
    return as_fraction(*parts)


def as_fraction(top: SagePolynomial, bottom: SagePolynomial) -> SagePolynomial:
    """Divide coprime polynomials. A denominator that is a constant of the base goes."""
    if bottom.is_constant() and bottom != 1:
        top, bottom = top * ~bottom.constant_coefficient(), bottom.parent().one()
    return sage_internals.coprime_fraction(top, bottom)


def as_plain_number(field: Ring, number: Number) -> Coefficient:
    """Return a rational as an element of ZZ or QQ, since those mix with most rings."""
    rational = number.as_rational()
    if rational is None:
        return field._coefficients.write(number)
    return to_rational(rational).numerator() if rational.q == 1 else to_rational(rational)
