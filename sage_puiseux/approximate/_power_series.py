"""The roots that are power series."""

from collections.abc import Callable
from typing import NamedTuple

from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.qqbar import QQbar

from .._algebraic.equations.roots import roots
from .._algebraic.graph.nodes import finite
from .._algebraic.maps.transport import structural_ramification
from .._arithmetic.finite.finite_series import FiniteSeries
from .._base.aliases import Given, SagePolynomial
from .._base.lock import locked
from .._inputs.inexact import SeriesPolynomial, too_imprecise
from .._inputs.plain import as_equation
from .._interface.basics.arguments import as_integer
from .._interface.basics.writing import to_polynomial
from ._functions import natural_parts
from ._parameters import PolynomialWithParameters, needs_exact_roots
from ._search import Search, Slicing, monomial_order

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
        slicing = Slicing(equation.field.ngens(), approximation.precision)
        found: list[_Isolated] | None = []
        for root, shifted in Search(slicing, lambda number: True).all_classes(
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
