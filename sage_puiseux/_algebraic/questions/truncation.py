"""The terms of a series before a cut, with a proof that they are finitely many or are not."""

from itertools import islice

from sage.rings.infinity import infinity
from sage.rings.rational import Rational

from ..._arithmetic.expansion.graded import ungraded
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._base.options import SizeLimitError
from ..._geometry.cuts import Cut, ExponentCut, NoCut
from ..._geometry.exponents import Exponent, dot, minus, plus, times, unit_vectors
from ..._geometry.order import Grading
from ..elimination.annihilator import ShiftedPolynomial, annihilator
from ..elimination.normal_form import is_hard_to_eliminate, normal_form
from ..elimination.zero_test import is_zero
from ..far.long_expansions import Truncation, prepare, terms_in_cut
from ..graph.expanding import further, smallest_step, steps_to
from ..graph.nodes import RationalSeries, as_finite, finite
from ..graph.probes import growing_expansions, has_cheap_coefficients
from ..graph.ring_operations import subtract
from ..graph.series import Series
from ..leading.terms import beginning_of, first_terms, is_flat_by_division, leading_term_of_rest
from .conjugate_bounds import bound_of_conjugates
from .degree_bounds import greatest_degrees

_SHORT, _LONG = 16, 200
_QUICK_ROUNDS, _QUICK_WORK = 3, 30
_EVIDENT_WORK = 4000


def part_before(series: Series, cut: Cut) -> FiniteSeries | None:
    """Return the sum of the terms in ``cut``, or ``None`` if they are infinitely many."""
    if not has_cheap_coefficients(series) or (
        as_finite(series) is None and not cut.is_finite_on(series.bound)
    ):
        normal_form(series)
    series = series.simplest()
    known = as_finite(series)
    if known is not None:
        return known.within(cut)
    grading = series.grading()
    step = Rational((1, series.shape.denominator))
    if cut.is_finite_on(series.bound):
        return terms_in_cut(series, cut, grading, cut.precision_on(series.bound, grading, step))
    is_quicker = is_hard_to_eliminate(series) or is_flat_by_division(series)
    backwards = cut.backwards(grading) if is_quicker else None
    conjugates = backwards and bound_of_conjugates(series, backwards)
    if conjugates:
        return _part_up_to(series, cut, grading, cut.highest_grade(conjugates, grading) + step)
    start, reach = series.bound.floor(grading), 4 * smallest_step(series, grading)
    while True:
        part = terms_in_cut(series, cut, grading, start + reach)
        missing = leading_term_of_rest(series, part)
        if missing is None or missing[0] not in cut:
            return part
        last_grade = last_grade_if_finite(
            series, part, missing[0], cut.slice_depth(missing[0]), grading
        )
        if last_grade is None or dot(grading, missing[0]) > last_grade:
            return None
        reach = max(2 * reach, last_grade + 1 - start)


def _part_up_to(series: Series, cut: Cut, grading: Grading, end: Rational) -> FiniteSeries | None:
    """Return the terms in the cut, given that they have grades below ``end`` if finitely many."""
    part = terms_in_cut(series, cut, grading, end)
    margin = 2 * max((dot(grading, ray) for ray in series.shape.cone), default=1)
    if terms_in_cut(series, cut, grading, further(series, grading, end, Rational(margin))) - part:
        return None
    is_whole = isinstance(cut, NoCut)
    if is_whole or not is_flat_by_division(series):
        if is_zero(subtract(series, finite(series.order, part))):
            return part
        if is_whole:
            return None
    missing = leading_term_of_rest(series, part)
    return part if missing is None or missing[0] not in cut else None


def series_before(series: Series, cut: Cut) -> Series | None:
    """Return :func:`part_before` as a series. A long one stays in the layout that computed it."""
    series = series.simplest()
    if (
        has_cheap_coefficients(series)
        and as_finite(series) is None
        and cut.is_finite_on(series.bound)
    ):
        grading = series.order.grading_for_degree(series.shape.cone)
        precision = cut.precision_on(series.bound, grading, Rational((1, series.shape.denominator)))
        try:
            count = prepare(series, grading, precision)
            if count > _SHORT:
                return Truncation(series, cut, grading, precision, count)
        except SizeLimitError:
            # The search for terms notices a short series that did not look finite.
            if len(first_terms(series, _LONG)) >= _LONG:
                raise
            series = finite(series.order, beginning_of(series, _LONG))
    part = part_before(series, cut)
    return None if part is None else finite(series.order, part)


def length_up_to(series: Series, exponent: Exponent) -> int | None:
    """Count the terms up to an exponent, that one among them, unless they are infinitely many."""
    part = part_before(series, ExponentCut(series.order, exponent))
    return None if part is None else len(part.points()) + (not part.coefficient(exponent))


def _shows_it_is_infinite(series: Series) -> bool:
    series = series.simplest()
    if isinstance(series, RationalSeries) or not series.bound:
        return False
    axes = unit_vectors(series.order.dimension)
    forms = [series.grading(), *axes, *(times(-1, axis) for axis in axes)]
    bounds = list(zip(forms, greatest_degrees(series, forms), strict=True))
    for expansion in islice(growing_expansions(series), _QUICK_ROUNDS):
        seen = ungraded(expansion.series).vertices()
        if any(dot(form, vertex) > bound for form, bound in bounds for vertex in seen):
            return True
        if expansion.work > _QUICK_WORK:
            break
    return False


def evident_finite_form(series: Series) -> FiniteSeries | None:
    """Return :func:`finite_form`, or ``None`` where that would take a long expansion."""
    series = series.simplest()
    if isinstance(series, RationalSeries) and (series.fraction.is_finite() or not series.constants):
        return as_finite(series)
    if isinstance(series, RationalSeries):
        return finite_form(series)
    if _shows_it_is_infinite(series):
        return None
    grading = series.grading()
    (last,) = greatest_degrees(series, [grading])
    rank = min(len(series.shape.cone), series.order.dimension)
    if last == infinity or max(steps_to(series, grading, last), 1) ** rank > _EVIDENT_WORK:
        return None
    try:
        return _part_up_to(series, NoCut(series.order), grading, last + 1)
    except SizeLimitError:
        return None


def finite_form(series: Series) -> FiniteSeries | None:
    """Return all terms of the series, or ``None`` if they are infinitely many."""
    if has_cheap_coefficients(series) and _shows_it_is_infinite(series):
        return None
    normal_form(series)
    series = series.simplest()
    if isinstance(series, RationalSeries) and not series.constants:
        return as_finite(series)
    return part_before(series, NoCut(series.order))


def last_grade_if_finite(
    series: Series, part: FiniteSeries, exponent: Exponent, depth: int, grading: Grading
) -> Rational | None:
    """
    Bound the grades in the slice of ``exponent``, assuming that it is finite.

    The slice is the terms that agree with ``exponent`` on the first ``depth`` levels, and ``part``
    holds all earlier slices. Minus these, the series starts with the slice, which is therefore a
    root of an initial form of the shifted annihilator. If it is finite, its terms of greatest grade
    must cancel in that form, and that bounds their grade.
    """
    order = series.order

    def same_slice(a: Exponent, b: Exponent) -> bool:
        return order.level_of(minus(a, b)) >= depth

    def is_earlier(point: tuple[int, ...]) -> bool:
        other = part.exponent_of(point)
        return not same_slice(other, exponent) and order.precedes(other, exponent)

    shifted = ShiftedPolynomial(order, annihilator(series), part.select(is_earlier))
    least = order.least(plus(term[0], times(k, exponent)) for k, term in shifted.leading.items())
    highest = {}
    for k, coefficient in shifted.coefficients.items():
        initial = [
            v for v in coefficient.vertices() if same_slice(plus(v, times(k, exponent)), least)
        ]
        if initial:
            highest[k] = max(dot(grading, vertex) for vertex in initial)
    top = max(highest)
    return max(((highest[k] - highest[top]) / (top - k) for k in highest if k < top), default=None)
