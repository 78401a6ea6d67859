"""Finite series and their quotients as Sage's polynomials and fractions over a field's base."""

from collections.abc import Iterable
from math import gcd

from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .._arithmetic.algebraic_numbers import Number
from .._arithmetic.finite_series import FiniteSeries, Table
from .._arithmetic.flint_polynomials import to_rational
from .._arithmetic.number_fields import RATIONALS
from .._base import sage_internals
from .._base.aliases import Coefficient, Ring, SagePolynomial
from .._base.options import require_within
from .._geometry.exponents import Exponent, origin, times


def degrevlex(exponent: Exponent) -> tuple[Rational, Exponent]:
    """Return the key by which Sage's order of that name sorts monomials."""
    return sum(exponent), times(-1, exponent[::-1])


def monic(polynomials: list[FiniteSeries]) -> list[FiniteSeries]:
    """Scale so that the last has the leading coefficient 1, in the order ``degrevlex``."""
    exponent, number = max(polynomials[-1].terms(), key=lambda term: degrevlex(term[0]))
    return [p.divided_by_term((origin(len(exponent)), number)) for p in polynomials]


def to_polynomial(field: Ring, series: FiniteSeries) -> SagePolynomial:
    """Convert a finite series with natural exponents."""
    if not field._view.parameter_names:
        return polynomial_from_table(field, series.table())
    return polynomial_of(field, field._view.written(field._view.split(series)))


def has_natural_exponents(table: Table) -> bool:
    # The exponents of a variable are the entries of its column, divided by its scale.
    return all(
        min(column, default=0) >= 0 and (scale == 1 or gcd(scale, *column) == scale)
        for column, scale in zip(table.points, table.scale, strict=True)
    )


def polynomial_from_table(field: Ring, table: Table) -> SagePolynomial:
    """
    Convert terms with natural exponents, for a field without parameters.

    Rational coefficients pass to Sage by whole columns, which is several times quicker than making
    an exponent and a ``Number`` for each term.
    """
    if table.field is not RATIONALS or max(table.scale) > 1:
        return polynomial_of(field, field._view.written(table.terms()))
    ring = field._polynomial_ring
    values = table.rationals()
    if field.base_ring() is not QQ:
        values = field._coefficients.write_rationals(values)
    if field.ngens() > 1:
        return ring(dict(zip(zip(*table.points, strict=True), values, strict=True)))
    length = max(table.points[0], default=0) + 1
    require_within("max_terms", length - 1)
    if length == 1:
        # Sage would put a single Python integer into a C int.
        return ring(field.base_ring()(sum(values)))
    by_power = dict(zip(table.points[0], values, strict=True))
    return ring([by_power.get(power, 0) for power in range(length)])


def polynomial_of(field: Ring, given: Iterable[tuple[Exponent, Coefficient]]) -> SagePolynomial:
    """Convert pairs of a natural exponent and an element of the base."""
    ring = field._polynomial_ring
    terms = {tuple(map(int, exponent)): c for exponent, c in given}
    if field.ngens() > 1:
        return ring(terms)
    # Sage's polynomials in one variable are dense.
    require_within("max_terms", max(terms, default=(0,))[0])
    return ring({exponent: c for (exponent,), c in terms.items()})


def to_fraction(field: Ring, top: FiniteSeries, bottom: FiniteSeries) -> SagePolynomial:
    """Convert coprime finite series with integer exponents."""
    # Dividing both by this term leaves natural exponents, and a coefficient 1 in the denominator.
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
