"""Series as Sage's polynomials, fractions and symbolic expressions."""

from math import prod

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational

from ..._algebraic.elimination.normal_form import normal_form
from ..._algebraic.graph.implicit import Inverse, Root, is_radical
from ..._algebraic.graph.nodes import Product, RationalSeries, Sum
from ..._algebraic.graph.series import Series, ancestry
from ..._algebraic.questions.rationality import as_quotient
from ..._algebraic.questions.truncation import finite_form
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.flint.conversions import to_rational
from ..._arithmetic.numbers.numbers import Number
from ..._arithmetic.numbers.qqbar import to_qqbar
from ..._base import sage_internals
from ..._base.aliases import Coefficient, Expression, Ring, SagePolynomial
from ..._base.options import require_within
from ..._geometry.exponents import origin, times
from ..basics.classes import SeriesField


def monic(polynomials: list[FiniteSeries]) -> list[FiniteSeries]:
    """Scale so that the last has the leading coefficient 1, in the order ``degrevlex``."""
    exponent, number = max(
        polynomials[-1].terms(), key=lambda t: (sum(t[0]), times(-1, t[0][::-1]))
    )
    return [p.divided_by_term((origin(len(exponent)), number)) for p in polynomials]


def to_polynomial(field: SeriesField, series: FiniteSeries) -> SagePolynomial:
    """Convert a finite series with natural exponents."""
    ring = PolynomialRing(field.base_ring(), field.variable_names())
    terms = {tuple(map(int, e)): field._coefficients.write(c) for e, c in series.terms()}
    if field.ngens() > 1:
        return ring(terms)
    require_within("max_terms", max(terms, default=(0,))[0])
    return ring({exponent: c for (exponent,), c in terms.items()})


def to_fraction(field: SeriesField, top: FiniteSeries, bottom: FiniteSeries) -> SagePolynomial:
    """Convert coprime finite series with integer exponents."""
    lowest = map(min, top.normalized().shift, bottom.normalized().shift)
    common = tuple(map(Rational, lowest)), bottom.terms()[0][1]
    parts = (to_polynomial(field, p.divided_by_term(common)) for p in (top, bottom))
    return sage_internals.coprime_fraction(*parts)


def as_plain_number(field: SeriesField, number: Number) -> Coefficient:
    """Return a rational as an element of ZZ or QQ, since those mix with most rings."""
    rational = number.as_rational()
    if rational is None:
        return field._coefficients.write(number)
    return to_rational(rational).numerator() if rational.q == 1 else to_rational(rational)


def to_expression(field: SeriesField, series: Series, ring: Ring) -> Expression:
    """Return an expression in radicals, which the field reads back as the same series."""

    def number(value: Number) -> Expression:
        if value.as_rational() is not None:
            return ring(as_plain_number(field, value))
        if not field._coefficients.is_embedded:
            raise ValueError("the base ring has no embedding; give one to change_ring first")
        return ring(to_qqbar(value).radical_expression())

    def of_finite(part: FiniteSeries) -> Expression:
        variables = [ring.symbol(name) for name in field.variable_names()]
        terms = (number(c) * prod(map(pow, variables, e)) for e, c in part.terms())
        return sum(terms, ring.zero())

    def sources(node: Series) -> list[Series]:
        if isinstance(node, Root):
            return [node.operands[0].operands[0].simplest()] if is_radical(node) else []
        return [operand.simplest() for operand in node.operands]

    nodes = ancestry(series.simplest(), sources)
    if any(isinstance(node, Root) and not is_radical(node) for node in nodes):
        normal_form(series)
        known = series.simplest()
        terms = finite_form(series)
        if terms is not None:
            return of_finite(terms)
        if isinstance(known, RationalSeries):
            return to_expression(field, known, ring)
        quotient = as_quotient(series)
        if quotient is None:
            raise ValueError(
                "the series is given as a root, not by radicals; truncate it, or use "
                "minimal_polynomial()"
            )
        return of_finite(quotient[0]) / of_finite(quotient[1])

    found: dict[Series, Expression] = {}
    for node in sorted(nodes, key=lambda node: not isinstance(node, RationalSeries)):
        parts = [found[source] for source in sources(node)]
        if isinstance(node, RationalSeries):
            found[node] = of_finite(node.fraction.numerator) / of_finite(node.fraction.denominator)
        elif isinstance(node, Sum):
            found[node] = sum(
                to_rational(c) * p for c, p in zip(node.summands.values(), parts, strict=True)
            )
        elif isinstance(node, Product | Inverse):
            found[node] = prod(parts) if isinstance(node, Product) else ~parts[0]
        else:
            assert isinstance(node, Root)
            found[node] = parts[0] ** Rational((1, max(node.family.polynomial)))
    return found[series.simplest()]
