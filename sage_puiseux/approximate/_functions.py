"""Newton equations and approximate roots."""

from math import prod

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from .._arithmetic.finite.polynomials import Univariate
from .._base.aliases import Given, SagePolynomial
from .._base.lock import locked
from .._base.options import require_within
from .._inputs.inexact import Approximation, SeriesPolynomial, too_imprecise
from .._inputs.plain import as_equation, has_parameters
from .._interface.basics.classes import SeriesElement
from .._interface.basics.rings import POLYNOMIAL_RINGS
from .._interface.basics.writing import to_polynomial
from .._interface.input.syntax import Formula
from ._parameters import PolynomialWithParameters, SearchWithParameters, SlicingOfElements
from ._search import Search, Slicing, is_natural, monomial_order


def natural_parts(approximation: Approximation) -> Univariate:
    if not all(
        is_natural(e) for part in approximation.parts.values() for e in part.vertices()
    ) or any(max(part.normalized().scale) > 1 for part in approximation.parts.values()):
        raise ValueError(
            "the coefficients must be polynomials or power series; clear their denominators"
        )
    return {k: part.normalized() for k, part in approximation.parts.items()}


def _in_own_ring(
    equation: SeriesPolynomial | PolynomialWithParameters, polynomial: SagePolynomial
) -> SagePolynomial:
    """Return a polynomial in the ring that the equation came in, if that has only polynomials."""
    ring = parent(equation.p)
    is_flat = isinstance(ring, POLYNOMIAL_RINGS) and equation.field.base_ring().has_coerce_map_from(
        ring.base_ring()
    )
    if is_flat:
        return ring.change_ring(equation.field.base_ring())(polynomial)
    if not isinstance(equation.p, Formula):
        return polynomial
    from sage.symbolic.ring import SR

    return SR(polynomial)


@locked
def newton_equation(p: Given, variable: Given, r: Given, weights: Given = None) -> SagePolynomial:
    r"""
    Return the ``r``-th Newton equation: the terms of least order when the unknown has order ``r``.

    The arguments are those of :func:`approximate_roots`.

    EXAMPLES::

        sage: R.<x,y,z> = QQ[]
        sage: p = z^2 - (x + y)*z + x*y^2
        sage: newton_equation(p, z, (1, 0)), newton_equation(p, z, 1)
        (-x*z + z^2, -x*z - y*z + z^2)
    """
    p, variable = as_equation(p, variable)
    if has_parameters(p):
        given = PolynomialWithParameters(p, variable, weights)
        grading = SlicingOfElements(given.field.ngens(), r, weights)
        slices = grading.newton_equation(given.parts, grading.level)
        inner = PolynomialRing(given.field.base_ring(), given.field.variable_names())
        return _in_own_ring(given, inner[given.unknown]({k: inner(c) for k, c in slices.items()}))
    equation = SeriesPolynomial(p, variable)
    slicing = Slicing(equation.field.ngens(), r, weights)
    for approximation in equation.refinements(0):
        parts = natural_parts(approximation)
        least, order = min(slicing.weights), slicing.degree(slicing.level)
        unknown = (known * least + k * order for k, known in approximation.precisions.items())
        if parts and all(d > slicing.degree(slicing.height(parts, slicing.level)) for d in unknown):
            found = {
                k: to_polynomial(equation.field, c)
                for k, c in slicing.newton_equation(parts, slicing.level).items()
            }
            ring = PolynomialRing(next(iter(found.values())).parent(), equation.unknown)
            return _in_own_ring(equation, ring(found))
    raise too_imprecise(approximation, "determine the Newton equation")


@locked
def approximate_roots(
    p: Given, variable: Given, s: Given, weights: Given = None
) -> list[SagePolynomial]:
    r"""
    Return one polynomial from each class of ``s``-approximate roots, over the field of ``p``.

    These are the power series `a` for which `p(a)` has no term of order less than ``s``. Two are in
    one class if they agree in all terms that can affect those (Definition 7 of Beck and Schicho).

    INPUT:

    - ``p`` -- a polynomial; its coefficients may be power series that are known up to ``s``
    - ``variable`` -- the unknown
    - ``s`` -- a natural number, for the total degree; or an exponent, for the order by total
      degree, then by the exponent of the last variable, and so on
    - ``weights`` -- (optional) a positive integer for each variable, as its degree

    EXAMPLES::

        sage: R.<x,y,z> = QQ[]
        sage: p = z^2 - x^2 - x^2*y - y^5
        sage: approximate_roots(p, z, 5)
        [1/8*x*y^2 - 1/2*x*y - x, -1/8*x*y^2 + 1/2*x*y + x]
        sage: len(approximate_roots(p, z, (0, 5))), len(approximate_roots(p, z, (6, 0)))
        (2, 0)
        sage: approximate_roots(p, z, 9, weights=(3, 1))
        []
        sage: approximate_roots(p, z, 6, weights=(1, 2))
        [-1/2*x*y - x, 1/2*x*y + x]
    """
    p, variable = as_equation(p, variable)
    if has_parameters(p):
        given = PolynomialWithParameters(p, variable, weights)
        steps = SearchWithParameters(
            SlicingOfElements(given.field.ngens(), s, weights), given.field
        )
        return _sorted_polynomials(
            given, [each.root for each in steps.all_classes(given.parts, False)]
        )
    equation = SeriesPolynomial(p, variable)
    slicing = Slicing(equation.field.ngens(), s, weights)
    require_within(
        "max_terms",
        slicing.degree_needed**slicing.monomials.dimension // (6 * prod(slicing.weights)),
    )
    approximation = equation.approximation(slicing.total_degree_needed)
    if approximation.precision < slicing.total_degree_needed:
        raise too_imprecise(approximation, f"separate the roots at order {s}")
    field = equation.field._with_weights(slicing.monomials.weights)
    if isinstance(p, Formula) and not any(
        c.normalized().field.rank for c in approximation.parts.values()
    ):
        field = field.change_ring(QQ)
    search = Search(slicing, field._coefficients.holds)
    found = [
        field._from_finite(each.root)
        for each in search.all_classes(natural_parts(approximation), equation.is_germ)
    ]
    return _sorted_polynomials(equation, found)


def _sorted_polynomials(
    equation: SeriesPolynomial | PolynomialWithParameters, found: list[SeriesElement]
) -> list[SagePolynomial]:
    key = monomial_order(equation.field.ngens()).key
    found.sort(key=lambda f: (not f, key(f.leading_exponent()) if f else 0, f))
    return [_in_own_ring(equation, f.polynomial()) for f in found]
