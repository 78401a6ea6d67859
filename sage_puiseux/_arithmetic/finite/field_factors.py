"""Complete factors and common divisors of multivariate polynomials over a number field."""

from functools import reduce
from itertools import count

from flint import fmpq
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational

from ..._base.aliases import SagePolynomial
from ..flint.conversions import MPoly, from_sage_polynomial, to_sage_polynomial
from ..flint.variables import to_univariate
from ..numbers.fields import RATIONALS, Field
from ..numbers.numbers import Number
from ..numbers.simple_fields import SimpleField, factor_over
from .finite_series import FiniteSeries
from .polynomials import coefficients_in


def factors_over(polynomial: FiniteSeries, field: Field) -> list[FiniteSeries]:
    """
    Return the distinct irreducible factors, over a field that holds its own, of a polynomial.

    The polynomial is formally irreducible, has integer exponents and involves its first variable.
    """
    polynomial = polynomial.normalized()
    if field is RATIONALS:
        return [polynomial]
    coefficients = coefficients_in(polynomial, 0)
    is_primitive = polynomial.field is RATIONALS or any(
        len(c.points()) == 1 for c in coefficients.values()
    )
    if is_primitive and max(coefficients) == 1:
        return [polynomial]
    simple = field.as_simple()
    polynomial = polynomial.over(simple)
    if is_primitive and _has_irreducible_specialization(polynomial, simple):
        return [polynomial]
    return [
        _from_singular(factor, simple) for factor, _ in _to_singular(polynomial, simple).factor()
    ]


def _has_irreducible_specialization(polynomial: FiniteSeries, field: SimpleField) -> bool:
    coefficients = coefficients_in(polynomial, 0)
    zero = polynomial.scaled(0)
    dense = [coefficients.get(k, zero).polynomial for k in range(max(coefficients) + 1)]
    for attempt in range(3):
        point = {
            i: fmpq(v) for i, v in zip(range(1, polynomial.variables), count(11 + 6 * attempt, 18))
        }
        values = [to_univariate(c.subs(point), polynomial.variables) for c in dense]
        if values[-1] and [k for _, k in factor_over(field, values)] == [1]:
            return True
    return False


def _to_singular(polynomial: FiniteSeries, field: SimpleField) -> SagePolynomial:
    number_field = NumberField(to_sage_polynomial(field.polynomial), "a", check=False)
    ring = PolynomialRing(number_field, polynomial.variables, "v")
    return ring(
        {
            tuple(map(int, exponent)): number_field(to_sage_polynomial(number.polynomial_in(field)))
            for exponent, number in polynomial.terms()
        }
    )


def _from_singular(polynomial: SagePolynomial, field: SimpleField) -> FiniteSeries:
    terms = (
        (
            tuple(map(Rational, e)),
            Number.in_simple_field(field, from_sage_polynomial(c.polynomial())),
        )
        for e, c in polynomial.monomial_coefficients().items()
    )
    return FiniteSeries.from_terms(polynomial.parent().ngens(), terms)


def coprime_parts(polynomials: list[MPoly], field: Field) -> list[MPoly]:
    """Divide formally coprime polynomials, over one generator at most, by their common divisor."""
    if field is RATIONALS:
        return polynomials
    count, (simple,) = polynomials[0].context().nvars() - 1, field.factors
    frame = field, (1,) * count, (0,) * count
    images = [_to_singular(FiniteSeries(*frame, p), simple) for p in polynomials]
    by_length = sorted(filter(None, images), key=lambda p: p.number_of_terms())
    common = reduce(lambda a, b: a if a.is_constant() else a.gcd(b), by_length)
    return [_from_singular(image // common, simple).reframed(*frame) for image in images]
