"""Roots, factors and common divisors of Sage's polynomials over a field of series."""

from itertools import combinations

from sage.structure.factorization import Factorization

from ..._algebraic.elimination.squarefree import common_factor
from ..._algebraic.elimination.zero_test import is_zero
from ..._algebraic.equations.roots import roots, roots_beginning_with
from ..._algebraic.graph.nodes import finite
from ..._algebraic.graph.over_series import Polynomial, evaluate
from ..._algebraic.graph.ring_operations import combine, natural_power
from ..._algebraic.graph.series import Series
from ..._algebraic.leading.terms import beginning_of
from ..._algebraic.questions.rationality import lies_over
from ..._algebraic.questions.subfields import orbit, root_filter
from ..._algebraic.questions.truncation import finite_form
from ..._base.aliases import SagePolynomial
from ..._geometry.exponents import Exponent
from ..basics.classes import SeriesElement, SeriesField
from ..basics.views import FractionView
from ..input.equations import TypedEquation, read_equation


def roots_in(
    field: SeriesField, polynomial: Polynomial, below: Exponent | None = None
) -> list[tuple[SeriesElement, int]]:
    """With ``below``, return those that the monomial with this exponent dominates."""
    is_ours, view = root_filter(polynomial, field._coefficients.holds), field._view
    found = roots(polynomial, below if field._flat is field else None)
    if below is not None and field._flat is not field:
        found = [
            (root, k) for root, k in found if field.monomial(below).dominates(field._wrap(root))
        ]
    return [(field._wrap(root), k) for root, k in found if is_ours(root) and view.holds(root)]


def solutions_of(
    field: SeriesField, equation: TypedEquation, below: Exponent | None = None
) -> list[tuple[SeriesElement, int]]:
    """Return those of :func:`roots_in` that solve the equation as it was typed."""
    found, system = roots_in(field, equation.polynomial, below), equation.with_radicals
    if system is None:
        return found
    solutions = [(f, k) for f, k in found if system.is_solution([f._series])]
    return [(f, system.multiplicity(f._series, k)) for f, k in solutions]


def solutions_starting_with(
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
    is_ours = root_filter({**polynomial, -1: beginning._series}, field._coefficients.holds)
    if field._flat is field:
        start = finite_form(beginning._series)
        assert start is not None
        found = roots_beginning_with(polynomial, start)
    elif is_zero(evaluate(polynomial, beginning._series)):
        return [beginning]
    else:
        # The leading term has only its first term in the parameters among the engine's terms.
        terms, start = beginning.terms(), beginning_of(beginning._series, 1)
        is_root = is_zero(evaluate(polynomial, finite(field._order, start)))
        found = (
            [r for r, _ in roots(polynomial)]
            if is_root
            else roots_beginning_with(polynomial, start)
        )
        found = [
            r
            for r in found
            if is_ours(r) and field._view.holds(r) and field._wrap(r).terms(len(terms)) == terms
        ]
    return [field._wrap(root) for root in found if is_ours(root)]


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
        return lies_over(total, field._coefficients.holds) and field._view.holds(total)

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
