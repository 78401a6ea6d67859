"""A finite beginning that tells a series from the other roots of its minimal polynomial."""

from ..._arithmetic.expansion.graded import least_grade
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.finite.tables import Term
from ..._geometry.newton_polygon import edges
from ..._geometry.order import Grading, MonomialOrder, graded_order
from ..elimination.annihilator import ShiftedPolynomial
from ..graph.expanding import smallest_step, terms_below
from ..graph.over_series import split_first_variable, taylor_shift
from ..graph.probes import growing_expansions
from ..graph.series import Series
from ..leading.terms import beginning_of, first_terms, leading_term
from .truncation import length_up_to

_QUICK_TERMS = 4


def _separates(order: MonomialOrder, polynomial: FiniteSeries, terms: list[Term]) -> bool:
    """Tell whether the sum of ``terms``, the first ones of a root, singles that root out."""
    shifted = ShiftedPolynomial(order, polynomial, FiniteSeries.from_terms(order.dimension, terms))
    if 0 not in shifted.coefficients:
        return False
    later = [edge for edge in shifted.edges if order.precedes(terms[-1][0], edge.root_exponent)]
    return later[-1].powers[-1] == 1


def separating_beginning(
    series: Series, polynomial: FiniteSeries
) -> tuple[Grading | None, FiniteSeries]:
    """
    Return the first terms of a root of the irreducible ``polynomial`` that no other root has.

    If no finite beginning does so in the series' order, the terms are the first ones for the
    grading that is returned with them.
    """
    order = series.order
    for length in range(1, _QUICK_TERMS + 1):
        terms = first_terms(series, length + 1)
        if len(terms) <= length or _separates(order, polynomial, terms[:length]):
            return None, beginning_of(series, length)

    # The roots of the polynomial shifted by the series are its differences from the other roots.
    shifted = taylor_shift(split_first_variable(order, polynomial), series)
    leading = {k: term[0] for k, c in shifted.items() if k and (term := leading_term(c))}
    needed = length_up_to(series, edges(order, leading)[0].root_exponent)
    if needed is None:
        return _separating_grading(series, polynomial)
    return None, beginning_of(series, needed)


def _separating_grading(series: Series, polynomial: FiniteSeries) -> tuple[Grading, FiniteSeries]:
    """Use a grading with finite slices: there, any two series part after finitely many terms."""
    grading = series.grading()
    order = graded_order([grading])
    # The bound tightens with use, so the result must not depend on where that starts.
    first = next(expansion.series for expansion in growing_expansions(series) if expansion.series)
    start, reach = least_grade(first), smallest_step(series, grading)
    while True:
        beginning = terms_below(series, grading, start + reach)
        if beginning and _separates(order, polynomial, beginning.terms(order)):
            return grading, beginning
        reach *= 2
