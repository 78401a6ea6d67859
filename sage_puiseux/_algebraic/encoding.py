"""A finite beginning that tells a series from the other roots of its minimal polynomial."""

from .._geometry.cuts import ExponentCut
from .._geometry.newton_polygon import edges
from .._geometry.order import Grading, MonomialOrder, graded_order
from .._kernel.finite_series import FiniteSeries, Term
from .._kernel.graded import least_grade, truncated, ungraded
from .annihilator import ShiftedPolynomial
from .probes import growing_expansions
from .ring_operations import taylor_shift
from .roots import split_first_variable
from .series import Series, expand, smallest_step
from .terms import first_terms, leading_term
from .truncation import part_before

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
            return None, FiniteSeries.from_terms(order.dimension, terms[:length])

    # The roots of the polynomial shifted by the series are its differences from the other roots.
    shifted = taylor_shift(split_first_variable(order, polynomial), series)
    leading = {k: term[0] for k, c in shifted.items() if k and (term := leading_term(c))}
    last_difference = edges(order, leading)[0].root_exponent
    shared = part_before(series, ExponentCut(order, last_difference))
    if shared is None:
        return _separating_grading(series, polynomial)
    length = len(shared.points()) + (not shared.coefficient(last_difference))
    return None, FiniteSeries.from_terms(order.dimension, first_terms(series, length)[:length])


def _separating_grading(series: Series, polynomial: FiniteSeries) -> tuple[Grading, FiniteSeries]:
    """Use a grading with finite slices: there, any two series part after finitely many terms."""
    grading = series.grading()
    order = graded_order([grading])
    # The bound tightens with use, so the result must not depend on where that starts.
    first = next(expansion.series for expansion in growing_expansions(series) if expansion.series)
    start, reach = least_grade(first), smallest_step(series, grading)
    while True:
        beginning = ungraded(
            truncated(expand(series, grading, start + reach).series, start + reach)
        )
        if beginning and _separates(order, polynomial, beginning.terms(order)):
            return grading, beginning
        reach *= 2
