"""Roots, factors and common divisors of Sage's polynomials over a field of series."""

from sage.structure.factorization import Factorization

from ..._algebraic.elimination.squarefree import common_factor
from ..._algebraic.equations.roots import roots
from ..._algebraic.graph.over_series import Polynomial
from ..._algebraic.graph.series import Series
from ..._algebraic.questions.subfields import orbit, root_filter
from ..._base.aliases import SagePolynomial
from ..._geometry.exponents import Exponent
from ..basics.classes import SeriesElement, SeriesField
from ..input.equations import read_equation


def roots_in(
    field: SeriesField, polynomial: Polynomial, below: Exponent | None
) -> list[tuple[SeriesElement, int]]:
    is_ours = root_filter(polynomial, field._coefficients.holds)
    return [(field._wrap(root), count) for root, count in roots(polynomial, below) if is_ours(root)]


def greatest_common_divisor(
    field: SeriesField, a: SagePolynomial, b: SagePolynomial
) -> SagePolynomial:
    if a and b:
        common = common_factor(*(read_equation(field, p, p.variable_name()) for p in (a, b)))
        a = a.parent()({k: field._wrap(c) for k, c in common.items()})
    return (a or b) and (a or b).monic()


def factorization(field: SeriesField, sage_polynomial: SagePolynomial) -> Factorization:
    """An irreducible factor has as its roots one orbit of the maps that fix the base ring."""
    polynomial = read_equation(field, sage_polynomial, sage_polynomial.variable_name())
    ring, coefficients = sage_polynomial.parent(), field._coefficients
    is_ours = root_filter(polynomial, coefficients.holds)
    pending = dict(roots(polynomial))
    orbits = []
    while pending:
        root = next(iter(pending))
        members = (
            [root]
            if is_ours(root)
            else orbit(root, list(pending), coefficients.constants, coefficients.conjugates)
        )
        orbits.append((members, pending[root]))
        pending = {each: count for each, count in pending.items() if each not in members}

    def product(members: list[Series]) -> SagePolynomial:
        return ring.prod(ring.gen() - field._wrap(member) for member in members)

    # Multiplying conjugates needs their splitting field, so the largest factor comes by division.
    orbits.sort(key=lambda pair: len(pair[0]))
    unit = sage_polynomial.leading_coefficient()
    by_division = len(orbits[-1][0]) > 1 and orbits[-1][1] == 1
    found = [(product(members), count) for members, count in orbits[: len(orbits) - by_division]]
    if by_division:
        found.append((sage_polynomial // ring.prod([unit, *(f**count for f, count in found)]), 1))
    return Factorization(found, unit=unit, sort=False, simplify=False)
