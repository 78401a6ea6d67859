"""A non-zero polynomial, with finite series as coefficients, that has a given series as a root."""

from functools import reduce
from operator import mul

from .._arithmetic.finite_polynomials import (
    Univariate,
    coefficients_in,
    degrees,
    factors,
    shifted_by,
    variable_power,
    with_unknown,
    without_unknown,
)
from .._arithmetic.finite_series import FiniteSeries, note_kept
from .._arithmetic.graded import first_slices_of_shift
from .._base.options import report, require_within
from .._geometry.exponents import dot
from .._geometry.newton_polygon import Edge, edges
from .._geometry.order import MonomialOrder
from .implicit import Root
from .nodes import Series
from .normal_form import EliminationRecord, Tower, normal_form
from .zero_test import vanishes

_SHORT = 30


def annihilator(series: Series) -> FiniteSeries:
    """Return the polynomial, with the unknown as one more variable in front."""
    series = series.simplest()
    known = known_annihilator(series)
    if known is not None:
        return known
    tower, numerator, denominator = normal_form(series)
    report(f"eliminating roots of total degree {tower.degree}", 1 if tower.roots else 2)
    require_within("max_degree", tower.degree)
    equation = tower.equation(0) if isinstance(series, Root) else {0: -numerator, 1: denominator}
    polynomial = with_unknown({k: c for k, c in equation.items() if c})
    for position in range(len(tower.roots)):
        polynomial = _eliminate(polynomial, tower, position)
    kept = [0, *[None] * len(tower.roots), *range(1, series.order.dimension + 1)]
    return learn_annihilator(series, polynomial.moved(series.order.dimension + 1, kept))


def known_annihilator(series: Series) -> FiniteSeries | None:
    return series.record(EliminationRecord).annihilator


def learn_annihilator(series: Series, polynomial: FiniteSeries) -> FiniteSeries:
    """Keep a polynomial that is proved to have this root, unless a lower one is known."""
    known = known_annihilator(series)
    if known is None or degrees(polynomial)[0] <= degrees(known)[0]:
        note_kept(polynomial)
        series.record(EliminationRecord).annihilator = polynomial
    return polynomial


def _eliminate(polynomial: FiniteSeries, tower: Tower, position: int) -> FiniteSeries:
    """
    Multiply the values of ``polynomial`` at the roots of one relation, where they are not zero.

    Relations may be reducible, and then ``polynomial`` can vanish identically at a root that is
    not ours. So if need be we add a new variable e to it, and keep the lowest power of e.
    """
    if degrees(polynomial)[position + 1] == 0:
        return polynomial
    norm = tower.norm(polynomial, position)
    if not _is_non_zero_polynomial(norm, tower):
        perturbed = polynomial.with_new_variables(1) + variable_power(polynomial.variables + 1, 0)
        by_power = coefficients_in(tower.norm(perturbed, position), 0)
        candidates = (by_power[power].without_variables(1) for power in sorted(by_power))
        norm = next(each for each in candidates if _is_non_zero_polynomial(each, tower))
    return norm if position + 1 < len(tower.roots) else without_repeated_factors(norm)


def _is_non_zero_polynomial(polynomial: FiniteSeries, tower: Tower) -> bool:
    """Tell whether a polynomial in the unknown is non-zero at the true values of the roots."""
    coefficients = coefficients_in(polynomial, 0).values()
    return not all(vanishes(tower, c.without_variables(1)) for c in coefficients)


def without_repeated_factors(polynomial: FiniteSeries) -> FiniteSeries:
    """Keep the roots in the first variable, but drop contents and multiplicities that show."""
    parts = [part for part, _ in factors(polynomial) if degrees(part)[0] > 0]
    if polynomial.normalized().shift[0] > 0:
        parts.append(variable_power(polynomial.variables, 0))
    return reduce(mul, parts)


def _beginnings(order: MonomialOrder, parts: Univariate, point: FiniteSeries) -> Univariate:
    """The powers of a long point are far longer, and only their first terms count."""
    grading, *others = order.levels[0].forms
    if len(point) > _SHORT and max(parts) > 2 and not others:
        grades = [dot(grading, vertex) for vertex in point.vertices()]
        found = first_slices_of_shift(parts, point, grading, 2 * (max(grades) - min(grades) + 1))
        if len(found) == max(parts) + 1:
            return found
    return shifted_by(parts, point)


class ShiftedPolynomial:
    """
    A polynomial with the unknown in front, at a finite series plus the unknown.

    Each coefficient may lack terms that come after all those of its leading term's degree.
    """

    def __init__(self, order: MonomialOrder, polynomial: FiniteSeries, point: FiniteSeries) -> None:
        self.coefficients: Univariate = _beginnings(order, without_unknown(polynomial), point)
        self.leading = {k: c.leading_term(order) for k, c in self.coefficients.items()}
        self.edges: list[Edge] = edges(order, {k: term[0] for k, term in self.leading.items()})
