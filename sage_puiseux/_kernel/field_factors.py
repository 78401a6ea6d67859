"""Complete factorization of multivariate polynomials over a number field."""

from itertools import count

from flint import fmpq
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from .conversions import to_univariate
from .fields import RATIONALS, Field, field_of
from .finite_series import FiniteSeries
from .numbers import Number, embed_in_simple
from .polynomials import coefficients_in
from .qqbar import from_sage_polynomial, to_sage_polynomial
from .simple_fields import SimpleField, factor_over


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
    embedded = embed_in_simple(polynomial.polynomial, polynomial.field, simple)
    polynomial = FiniteSeries(field_of([simple]), polynomial.scale, polynomial.shift, embedded)
    if is_primitive and _has_irreducible_specialization(polynomial, simple):
        return [polynomial]
    return _factor_with_singular(polynomial, simple)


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


def _factor_with_singular(polynomial: FiniteSeries, field: SimpleField) -> list[FiniteSeries]:
    number_field = NumberField(to_sage_polynomial(field.polynomial), "a", check=False)
    ring = PolynomialRing(number_field, polynomial.variables, "v")
    terms = {
        tuple(map(int, exponent)): number_field(to_sage_polynomial(number.polynomial_in(field)))
        for exponent, number in polynomial.terms()
    }
    return [
        FiniteSeries.from_terms(
            polynomial.variables,
            (
                (
                    polynomial.exponent_of(tuple(e)),
                    Number.in_simple_field(field, from_sage_polynomial(c.polynomial())),
                )
                for e, c in factor.dict().items()
            ),
        )
        for factor, _ in ring(terms).factor()
    ]
