"""
The image of a series under a map that is defined on its support, but not on all its parts.

The divided difference ``(sqrt(1 + x) - sqrt(1 + y))/(x - y)`` has a value at y = x, though its
denominator has no inverse there. So the image cannot be built node by node.

ALGORITHM:

The image is a root of the image of an annihilator. Should that polynomial map to zero, Leibniz's
rule shows that a derivative of least order that does not serves instead. Distinct roots have
distinct truncations, and those of the image can be summed term by term, so a comparison singles it
out.

A change of order keeps the coefficients, and needs no truncations. Two candidates differ at the
leading exponent of their difference, and the coefficient of the series there rules out at least
one.

See "Composition" in ``doc/mathematics.rst``, and "The hull" in ``doc/walls.rst``.
"""

from collections.abc import Callable, Iterable

from sage.rings.rational import Rational

from .._algebraic.expansion import further, smallest_step, terms_below
from .._algebraic.homomorphisms import Homomorphism, Restriction, Substitution
from .._algebraic.leading_terms import bound_from_leading_term, lead, leading_term
from .._algebraic.long_expansions import coefficient
from .._algebraic.minimal_polynomial import squarefree_annihilator
from .._algebraic.newton_puiseux import roots, trimmed
from .._algebraic.nodes import Series
from .._algebraic.ring_operations import subtract
from .._algebraic.univariate import Polynomial, split_first_variable
from .._arithmetic.algebraic_numbers import ZERO
from .._arithmetic.finite_polynomials import without_unknown
from .._arithmetic.finite_series import FiniteSeries
from .._geometry.exponents import Exponent, IntegerVector, direction, dot
from .._geometry.order import Grading, MonomialOrder
from .._geometry.polyhedra import Polyhedron, contains


def _are_equal(a: FiniteSeries, b: FiniteSeries) -> bool:
    """Compare without building a number field that holds both."""
    ours, theirs = dict(a.terms()), dict(b.terms())
    return ours.keys() == theirs.keys() and all(c.equals(theirs[e]) for e, c in ours.items())


def _matching_root(
    equation: Polynomial,
    rays: Iterable[IntegerVector],
    approximation: Callable[[Grading, Rational], Series],
) -> Series:
    """
    Return the root that agrees with each approximation below the precision asked of it.

    The approximations can be expanded for any grading that is positive on ``rays``.
    """
    candidates = [root for root, _ in roots(equation)]
    order = candidates[0].order
    grading = order.grading_for([*rays, *(r for c in candidates for r in c.shape.cone)])
    start = precision = min((c.bound.floor(grading) for c in candidates if c.bound), default=0)
    while len(candidates) > 1:
        wished = max(precision - start, smallest_step(candidates[0], grading))
        precision = min(further(c, grading, precision, wished) for c in candidates)
        target = terms_below(approximation(grading, precision), grading, precision)
        candidates = [
            c for c in candidates if _are_equal(terms_below(c, grading, precision), target)
        ]
    return candidates[0]


def _first_difference(a: Series, b: Series) -> Exponent:
    """Return the leading exponent of ``a - b``, for two different series."""
    # Different leading terms tell it without a number field that holds both series.
    ours, theirs = leading_term(a), leading_term(b)
    if ours and theirs and ours[0] == theirs[0] and ours[1].equals(theirs[1]):
        return lead(subtract(a, b))[0]
    return a.order.least(term[0] for term in (ours, theirs) if term)


def reordered(series: Series, order: MonomialOrder, region: Polyhedron) -> Series:
    """Return a series with support in ``region`` in another order, which is known to hold it."""
    equation = split_first_variable(order, squarefree_annihilator(series))
    candidates = [root for root, _ in roots(equation)]
    while len(candidates) > 1:
        exponent = _first_difference(*candidates[:2])
        value = coefficient(series, exponent) if contains(region, exponent) else ZERO
        candidates[:2] = [c for c in candidates[:2] if coefficient(c, exponent).equals(value)]
    return candidates[0]


def _image_of(polynomial: FiniteSeries, homomorphism: Homomorphism) -> Polynomial:
    """Map the coefficients of a polynomial whose first variable is the unknown."""
    return trimmed({k: homomorphism.of_finite(c) for k, c in without_unknown(polynomial).items()})


def _equation_of_image(series: Series, substitution: Substitution) -> Polynomial:
    """Return the image of an annihilator, or of its first derivative whose image is not zero."""
    # The derivatives come by rising order. Each is taken in the variables from `first` on, so that
    # none comes twice.
    pending = [(squarefree_annihilator(series), 1)]
    while not (equation := _image_of(pending[0][0], substitution)):
        polynomial, first = pending.pop(0)
        pending += [(polynomial.euler_derivative(i), i) for i in range(first, polynomial.variables)]
    return equation


def substituted(series: Series, substitution: Substitution, region: Polyhedron) -> Series:
    """Return the image of a series with support in ``region``, whose rays all stay small."""
    if substitution.is_identity:
        return reordered(series, substitution.order, region)
    equation = _equation_of_image(series, substitution)
    own = series.grading()

    def approximation(grading: Grading, precision: Rational) -> Series:
        # The image of a term starts at the grade that `pulled` gives its exponent. The terms for
        # which that is below the precision lie in a bounded part of the region, on which the
        # series' own grading is at most `highest`.
        pulled = [dot(grading, column) for column in zip(*substitution.rows, strict=True)]
        climb = max(precision - min(dot(pulled, vertex) for vertex in region.vertices), 0)
        slope = max((dot(own, ray) / dot(pulled, ray) for ray in region.rays), default=0)
        highest = max(dot(own, vertex) for vertex in region.vertices) + climb * max(slope, 0)
        seen = terms_below(series, own, highest + series.shape.spacing)
        needed = seen.select(lambda point: dot(pulled, seen.exponent_of(point)) < precision)
        return substitution.of_finite(needed)

    rays = [direction(substitution.leading_exponent_of(ray)) for ray in region.rays]
    rays += [ray for value in substitution.values for ray in _cone_of_powers(value)]
    return _matching_root(equation, rays, approximation)


def _cone_of_powers(value: Series) -> list[IntegerVector]:
    """Return rays on which a grading must be positive to expand all powers of a series."""
    bound = bound_from_leading_term(value)
    return [*value.simplest().shape.cone, *bound.divided_by(bound.least()).monoid().rays()]


def restricted(series: Series, restriction: Restriction) -> Series:
    """Return the value at zero of a series with no negative exponent of that variable."""
    equation = _image_of(squarefree_annihilator(series), restriction)
    return _matching_root(
        equation,
        series.shape.cone,
        lambda grading, precision: restriction.of_finite(terms_below(series, grading, precision)),
    )
