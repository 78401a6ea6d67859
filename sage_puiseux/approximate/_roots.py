"""
Newton equations and approximate roots.

The roots that are power series.
"""

from collections.abc import Callable
from math import prod
from typing import NamedTuple

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from .._algebraic.homomorphisms import structural_ramification
from .._algebraic.newton_puiseux import roots
from .._algebraic.nodes import finite
from .._arithmetic.finite_polynomials import Univariate
from .._arithmetic.finite_series import FiniteSeries
from .._base.aliases import Given, SagePolynomial
from .._base.lock import locked
from .._base.options import require_within
from .._common.arguments import as_integer
from .._common.classes import SeriesElement
from .._common.sage_polynomials import to_polynomial
from .._common.sage_rings import POLYNOMIAL_RINGS
from .._input.inexact import Approximation, SeriesPolynomial, too_imprecise
from .._input.syntax import Formula
from .._input.without_field import as_equation, has_parameters
from ._search import (
    Filtration,
    PolynomialWithParameters,
    RootSearch,
    SearchWithParameters,
    SlicingOfElements,
    is_natural,
    monomial_order,
    needs_exact_roots,
)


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
    slicing = Filtration(equation.field.ngens(), r, weights)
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
    slicing = Filtration(equation.field.ngens(), s, weights)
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
    search = RootSearch(slicing, field._coefficients.holds)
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


DEFAULT_PRECISION = 10


class _Isolated(NamedTuple):
    """
    A beginning that one power series root at most has, right below the total degree ``known``.
    """

    root: FiniteSeries
    known: int
    slope: int
    """The order of the derivative there."""


def _isolated(
    equation: SeriesPolynomial, precision: int, is_wanted: Callable[[FiniteSeries, int], bool]
) -> list[_Isolated]:
    best = None
    for approximation in equation.refinements(precision):
        slicing = Filtration(equation.field.ngens(), approximation.precision)
        found: list[_Isolated] | None = []
        for root, shifted in RootSearch(slicing, lambda number: True).all_classes(
            natural_parts(approximation), equation.is_germ
        ):
            level = int(approximation.precision)
            orders = {k: int(slicing.least(c)[0]) for k, c in shifted.items() if k}
            known = max((-((order - level) // k) for k, order in orders.items()), default=0)
            if found is not None and is_wanted(root, known):
                # The linear term alone must reach the level, and last of all.
                is_simple = orders.get(1, level) + known == level and 1 in orders
                is_simple &= all(o + k * known > level for k, o in orders.items() if k > 1)
                found = [*found, _Isolated(root, known, orders[1])] if is_simple else None
        best = best if found is None else found
        if found is not None and all(each.known >= precision for each in found):
            break
    if best is None:
        raise too_imprecise(approximation)
    return best


def _as_power_series(
    equation: SeriesPolynomial, found: _Isolated, precision: int
) -> SagePolynomial:
    field = equation.field
    if not all(field._coefficients.holds(number) for _, number in found.root.terms()):
        field = field.change_ring(QQbar)
    ring = PowerSeriesRing(field.base_ring(), field.variable_names())
    return ring(to_polynomial(field, found.root)).add_bigoh(min(found.known, precision))


@locked
def power_series_roots(
    p: Given, variable: Given = None, prec: Given = None
) -> list[SagePolynomial]:
    r"""
    Return the roots that are power series, as elements of the default field over ``QQbar``.

    That is decided exactly, from the support. With ``prec``, or with power series as coefficients,
    the roots are Sage's power series up to that total degree (10 by default). Such coefficients can
    prove a root only in one variable, or where the derivative at it is a unit.

    EXAMPLES::

        sage: R.<x,y,z> = QQ[]
        sage: power_series_roots(z^2 - x^2*(1 + y), z, prec=3)
        [-x + (-1/2)*x*y + O(x, y)^3, x + 1/2*x*y + O(x, y)^3]
        sage: power_series_roots(z^2 - x^2*(1 + y) - y^50, z)
        []
        sage: L.<x,y,z> = LazyPowerSeriesRing(QQ)
        sage: power_series_roots(y*z^2 + z - sin(x), z, prec=4)
        [x - 1/6*x^3 - x^2*y + O(x, y)^4]
    """
    p, variable = as_equation(p, variable)
    if needs_exact_roots(p, variable):
        given = PolynomialWithParameters(p, variable)
        closed = given.field._with_weights(None).algebraic_closure()
        series = [f for f, _ in closed.roots(given.for_roots()) if f.is_power_series()]
        return series if prec is None else [f.power_series(prec) for f in series]
    equation = SeriesPolynomial(p, variable)
    precision = as_integer(DEFAULT_PRECISION if prec is None else prec, "precision", least=0)
    if not equation.is_exact:
        found = _isolated(equation, precision, lambda root, known: True)
        if equation.field.ngens() > 1 and any(each.slope for each in found):
            raise ValueError(
                "no precision of the coefficients can tell whether a root extends where the "
                "derivative vanishes; use approximate_roots, or expand_root if you know that "
                "it does"
            )
        return [_as_power_series(equation, each, precision) for each in found]
    field, parts = equation.field.change_ring(QQbar), equation.approximation(0).parts
    is_unramified = all(max(part.normalized().scale) == 1 for part in parts.values())
    exact = [
        field._wrap(root)
        for root, _ in roots({k: finite(field._order, c) for k, c in parts.items()})
        # The path of a root is ramified only if the root is.
        if not (is_unramified and max(structural_ramification(root)) > 1)
        and field._wrap(root).is_power_series()
    ]
    return exact if prec is None else [f.power_series(precision) for f in exact]


@locked
def expand_root(p: Given, variable: Given, beginning: Given, prec: int) -> SagePolynomial:
    r"""
    Return the power series root with these first terms, up to the total degree ``prec``.

    This is Corollary 10 of Beck and Schicho, with Newton's iteration. The terms count in the order
    of :func:`approximate_roots`. If the coefficients are power series, the root is taken to exist
    unless their terms show otherwise.

    EXAMPLES::

        sage: R.<x,y,z> = QQ[]
        sage: expand_root(z^2 - (x + y)^2*(1 + y), z, x + y, 3)
        x + y + 1/2*x*y + 1/2*y^2 + O(x, y)^3
    """
    precision = as_integer(prec, "precision", least=0)
    p, variable = as_equation(p, variable)
    if needs_exact_roots(p, variable):
        given = PolynomialWithParameters(p, variable)
        own = given.field if beginning in given.field else given.field.algebraic_closure()
        return own.polynomial_root(given.for_roots(), beginning).power_series(precision)
    equation = SeriesPolynomial(p, variable)
    field = equation.field._with_weights(monomial_order(equation.field.ngens()).weights)
    start = (
        field.one() * field.change_ring(QQbar)(beginning)
        if beginning not in field
        else field(beginning)
    )
    field = start.parent()
    if equation.is_exact:
        parts = {k: field._from_finite(c) for k, c in equation.approximation(0).parts.items()}
        return field.polynomial_root(field[equation.unknown](parts), start).power_series(precision)
    terms = start.terms(len(start.polynomial().coefficients()))

    def agrees(root: FiniteSeries, known: int) -> bool:
        ours = [term for term in terms if sum(term[0]) < known]
        theirs = field.change_ring(QQbar)._from_finite(root).terms(len(terms))
        return theirs[: len(ours) if len(ours) == len(terms) else None] == [
            (e, QQbar(c)) for e, c in ours
        ]

    found = _isolated(equation, max(precision, *(int(sum(e)) + 1 for e, _ in terms), 0), agrees)
    if len(found) != 1:
        raise ValueError(
            f"{'several roots begin' if found else 'no root begins'} with {beginning}; "
            "approximate_roots lists the beginnings"
        )
    return _as_power_series(equation, found[0], precision)
