"""Over which numbers, and in which roots of the variables, a series is defined."""

from collections.abc import Callable, Iterable
from itertools import islice
from math import lcm

from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.finite.polynomials import coefficients_in
from ..._arithmetic.numbers.numbers import Number
from ..._arithmetic.numbers.simple_fields import GENERATOR, SimpleField
from ..._geometry.exponents import Exponent, IntegerVector
from ..elimination.normal_form import integral_quotient, is_hard_to_eliminate, normal_form
from ..equations.minimal_polynomial import minimal_polynomial
from ..graph.nodes import RationalSeries, as_finite
from ..graph.probes import growing_expansions
from ..graph.series import Series
from ..leading.terms import first_terms
from ..maps.transport import structural_ramification
from .encoding import separating_beginning
from .truncation import finite_form

Subfield = Callable[[Number], bool]
"""The membership test of a subfield of the algebraic numbers."""

_QUICK_TERMS, _QUICK_ROUNDS, _QUICK_WORK = 6, 8, 2000


def are_within(fields: Iterable[SimpleField], holds: Subfield) -> bool:
    return all(holds(Number.in_simple_field(field, GENERATOR)) for field in fields)


def lies_over(series: Series, holds: Subfield) -> bool:
    """An automorphism fixes a series if and only if it fixes its equation and its beginning."""
    if are_within(series.simplest().constants, holds):
        return True
    if not all(holds(number) for _, number in first_terms(series, _QUICK_TERMS)):
        return False
    polynomial = minimal_polynomial(series)
    numbers = [number for _, number in polynomial.terms()]
    return all(holds(number / numbers[0]) for number in numbers) and all(
        holds(number) for _, number in separating_beginning(series, polynomial)[1].terms()
    )


def ramification_indices(series: Series) -> IntegerVector:
    """A root of unity fixes a series if and only if it fixes its separating beginning."""
    most = structural_ramification(series.simplest())
    if max(most) == 1:
        return most
    terms = first_terms(series, _QUICK_TERMS)
    seen = tuple(lcm(*(int(e[i].denominator()) for e, _ in terms)) for i in range(len(most)))
    if seen == most or len(terms) < _QUICK_TERMS:
        return seen
    # The first terms may all lie on one ray.
    for expansion in islice(growing_expansions(series.simplest()), _QUICK_ROUNDS):
        seen = tuple(map(lcm, seen, expansion.series.normalized().scale[1:]))
        if seen == most:
            return seen
        if expansion.work > _QUICK_WORK:
            break
    return separating_beginning(series, minimal_polynomial(series))[1].normalized().scale


def lattice_growth(exponents: Iterable[Exponent]) -> list[Exponent]:
    """Return the exponents that are not integer vectors plus combinations of the earlier ones."""
    found: list[Exponent] = []
    for exponent in exponents:
        size = len(exponent)
        if vector(QQ, exponent) not in (ZZ**size).span([*(ZZ**size).basis(), *found], ZZ):
            found.append(exponent)
    return found


def as_quotient(series: Series) -> tuple[FiniteSeries, FiniteSeries] | None:
    """Return coprime numerator and denominator with integer exponents, if there are any."""
    normal_form(series)
    series = series.simplest()
    if isinstance(series, RationalSeries) and (series.fraction.is_finite() or not series.constants):
        parts = series.fraction.numerator, series.fraction.denominator
        return parts if all(max(part.scale) == 1 for part in parts) else None
    if not all(entry.is_integer() for e, _ in first_terms(series, _QUICK_TERMS) for entry in e):
        return None
    if is_hard_to_eliminate(series):
        # What is integral over the finite series and a quotient of them is itself finite.
        unknown = [part for part in integral_quotient(series) if as_finite(part) is None]
        if len(unknown) == 1 and finite_form(unknown[0]) is None:
            return None
    equation = coefficients_in(minimal_polynomial(series), 0)
    if max(equation) > 1:
        return None
    zero = equation[1].scaled(0)
    return -equation.get(0, zero).without_variables(1), equation[1].without_variables(1)
