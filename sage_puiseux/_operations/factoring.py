"""
Roots, factors and common divisors of Sage's polynomials over a field of series.

The minimal polynomial of a series with parameters, over its base ring.

The engine's polynomial is irreducible with the parameters as variables. Over their algebraic
closure it may split into m conjugate factors, whose Newton polytope is its own divided by m. The
factor with our root is then a linear relation among the monomials of that polytope.
"""

from itertools import combinations, count, product
from math import gcd

from sage.arith.misc import divisors
from sage.rings.rational import Rational
from sage.structure.factorization import Factorization

from .._algebraic.minimal_polynomial import minimal_polynomial
from .._algebraic.newton_puiseux import roots
from .._algebraic.nodes import Series
from .._algebraic.rationality import orbit, root_filter
from .._algebraic.ring_operations import combine, natural_power
from .._algebraic.univariate import Polynomial
from .._algebraic.zero_test import common_factor
from .._arithmetic.finite_polynomials import without_unknown
from .._base.aliases import Coefficient, SagePolynomial
from .._common.classes import SeriesElement, SeriesField
from .._common.sage_polynomials import monic
from .._common.views import FractionView
from .._geometry.exponents import Exponent, IntegerVector, times
from .._geometry.polyhedra import Polyhedron, contains, hull
from .._input.equations import TypedEquation, read_equation


def roots_in(
    field: SeriesField, polynomial: Polynomial, below: Exponent | None = None
) -> list[tuple[SeriesElement, int]]:
    """
    Return the roots that lie in the field, with their multiplicities.

    With ``below``, return only those that the monomial with this exponent dominates.
    """
    has_our_numbers, view = root_filter(polynomial, field._coefficients.holds), field._view
    found = view.roots(polynomial, below)
    return [(field._wrap(f), k) for f, k in found if has_our_numbers(f) and view.holds(f)]


def solutions_of(
    field: SeriesField, equation: TypedEquation, below: Exponent | None = None
) -> list[tuple[SeriesElement, int]]:
    """Return those of :func:`roots_in` that solve the equation as it was typed."""
    found, system = roots_in(field, equation.polynomial, below), equation.with_radicals
    if system is None:
        return found
    solutions = [(f, k) for f, k in found if system.is_solution([f._series])]
    return [(f, system.multiplicity(f._series, k)) for f, k in solutions]


def solution_starting_with(
    field: SeriesField, equation: TypedEquation, beginning: SeriesElement
) -> SeriesElement:
    """Return what ``polynomial_root`` does: the one solution with these first terms."""
    if not beginning.is_puiseux_polynomial():
        raise ValueError(f"the beginning must be a finite series, not {beginning}; truncate it")
    found = _solutions_starting_with(field, equation, beginning)
    if not beginning and len(found) > 1:
        found = [f for f in found if field.one().dominates(f)]
        if not found:
            raise ValueError("no root is infinitesimal; give a first term, or use roots()")
    if not found:
        raise ValueError(f"no root begins with {beginning}; roots() lists them all")
    if len(found) > 1:
        raise ValueError(f"several roots ({len(found)}) begin with {beginning}; give more terms")
    return found[0]


def _solutions_starting_with(
    field: SeriesField, equation: TypedEquation, beginning: SeriesElement
) -> list[SeriesElement]:
    """Return the distinct ones that begin with a finite series, or just it if it is one."""
    system = equation.with_radicals
    if system is None:
        return _roots_starting_with(field, equation.polynomial, beginning)
    if system.is_solution([beginning._series]):
        return [beginning]
    found = _roots_starting_with(field, equation.polynomial, beginning)
    if found == [beginning]:
        # It solves the equation with other signs of the radicals, and has hidden the other roots.
        terms = beginning.terms()
        found = [f for f, _ in roots_in(field, equation.polynomial) if f.terms(len(terms)) == terms]
    return [f for f in found if system.is_solution([f._series])]


def _roots_starting_with(
    field: SeriesField, polynomial: Polynomial, beginning: SeriesElement
) -> list[SeriesElement]:
    # The filter looks at the numbers of the coefficients, and those of the beginning count too.
    has_our_numbers = root_filter({**polynomial, -1: beginning._series}, field._coefficients.holds)
    found = field._view.roots_beginning_with(polynomial, beginning._series)
    return [field._wrap(f) for f in found if has_our_numbers(f) and field._view.holds(f)]


def greatest_common_divisor(
    field: SeriesField, a: SagePolynomial, b: SagePolynomial
) -> SagePolynomial:
    if a and b:
        common = common_factor(*(read_equation(field, p, p.variable_name()) for p in (a, b)))
        a = a.parent()({k: field._wrap(c) for k, c in common.items()})
    return (a or b) and (a or b).monic()


def _least_factor(field: SeriesField, root: Series, candidates: list[Series]) -> list[Series]:
    """Return the fewest roots, this one among them, whose power sums lie over the base."""

    def is_ours(members: list[Series], power: int) -> bool:
        total = combine(field._order, ((natural_power(each, power), 1) for each in members))
        return field._holds(total)

    others = [each for each in candidates if each is not root]
    for size in range(len(others)):
        for chosen in combinations(others, size):
            if all(is_ours([root, *chosen], power + 1) for power in range(size + 1)):
                return [root, *chosen]
    return candidates


def factorization(field: SeriesField, sage_polynomial: SagePolynomial) -> Factorization:
    """An irreducible factor has as its roots one orbit of the maps that fix the base ring."""
    polynomial = read_equation(field, sage_polynomial, sage_polynomial.variable_name())
    ring, coefficients = sage_polynomial.parent(), field._coefficients
    is_ours = root_filter(polynomial, coefficients.holds)
    pending = dict(roots(polynomial))
    orbits = []
    while pending:
        root = next(iter(pending))
        if isinstance(field._view, FractionView):
            members = _least_factor(
                field, root, [r for r in pending if pending[r] == pending[root]]
            )
        elif is_ours(root):
            members = [root]
        else:
            members = orbit(root, list(pending), coefficients.constants, coefficients.conjugates)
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


LinearRelation = dict[IntegerVector, Coefficient]
"""The coefficients of a polynomial in the variables and, last, the unknown."""


def minimal_relation(element: SeriesElement) -> LinearRelation:
    """Return it with the leading coefficient 1, in the order ``degrevlex``."""
    view, flat = element.parent()._view, minimal_polynomial(element._series)
    # Scale it with the unknown last, as the user sees it, so that numbers need no later division.
    size = flat.variables
    (flat,) = monic([flat.moved(size, [size - 1, *range(size - 1)])])
    flat = flat.moved(size, [*range(1, size), 0])
    relation = {
        (*map(int, exponent), k): c
        for k, part in without_unknown(flat).items()
        for exponent, c in view.written(view.split(part))
    }
    if view.is_over_series and element:
        vertices = hull(tuple(map(Rational, point)) for point in relation).vertices
        most = gcd(*(int(entry) for vertex in vertices for entry in vertex))
        if most > 1:
            most = gcd(most, _most_factors(element, relation))
        for parts in reversed(divisors(most)[1:]):
            if found := _relation_within(element, hull(times(1 / parts, v) for v in vertices)):
                relation = found
                break
    leading = relation[max(relation, key=lambda e: (sum(e), times(-1, e[::-1])))]
    return {e: c if leading == 1 else c / leading for e, c in relation.items()}


def _most_factors(element: SeriesElement, relation: LinearRelation) -> int:
    """Return 1 if the polynomial stays irreducible at some values of the parameters, else 0."""
    field = element.parent()
    plain = field.change_ring(field._coefficients.ring)
    plain = plain.algebraic_closure() if plain._coefficients.is_embedded else plain
    size = field._view.parameters.ngens()
    for start in count(3):
        point = [start ** (i + 1) + 2 * i + 4 for i in range(size)]
        values = {e: c._flat()(*point) for e, c in relation.items()}
        if all(values.values()):
            break
    degree = max(e[-1] for e in relation)
    parts = [plain({e[:-1]: c for e, c in values.items() if e[-1] == k}) for k in range(degree + 1)]
    found = plain.roots(parts, multiplicities=False)
    return int(bool(found) and found[-1].degree() == degree)


def _relation_within(element: SeriesElement, polytope: Polyhedron) -> LinearRelation | None:
    """Reduce each monomial by the leading terms of the earlier ones, until one becomes zero."""
    field = element.parent()
    box = (range(int(max(column)) + 1) for column in zip(*polytope.vertices, strict=True))
    basis: dict[Exponent, tuple[SeriesElement, LinearRelation]] = {}
    for point in product(*box):
        if not contains(polytope, tuple(map(Rational, point))):
            continue
        value = field.monomial(point[:-1]) * element ** point[-1]
        relation = {point: field._view.write(field._view.parameters.one()._series)}
        while (first := value.terms(1)) and first[0][0] in basis:
            other, theirs = basis[first[0][0]]
            factor = first[0][1] / other.leading_coefficient()
            value -= factor * other
            relation |= {e: relation.get(e, 0) - factor * c for e, c in theirs.items()}
        if not first:
            return {e: c for e, c in relation.items() if c}
        basis[first[0][0]] = value, relation
    return None
