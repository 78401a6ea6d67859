"""
A quick bound on the exponents of a series, should it be finite.

The greatest value of a linear form on the exponents is minus a valuation of the rational functions,
and extends to all algebraic ones. On a finite series it keeps its meaning, whatever the extension.
So one term past a bound that holds for every extension proves that there are infinitely many.

A bound on the supports of all conjugates of a series, in any order, without eliminating its roots.

A finite beginning of a series also begins one of its conjugates in the order that runs backwards
within each degree. That bounds its grades, so one term beyond proves infinitely many.

The terms of a series before a cut, with a proof that they are finitely many or are not.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import islice
from operator import or_

from sage.rings.infinity import infinity
from sage.rings.rational import Rational

from .._arithmetic.finite_series import FiniteSeries
from .._arithmetic.graded import ungraded
from .._base.aliases import Real
from .._base.options import SizeLimitError
from .._geometry.bounds import SupportBound
from .._geometry.cuts import Cut, ExponentCut, NoCut
from .._geometry.exponents import Exponent, IntegerVector, dot, minus, plus, times, unit_vectors
from .._geometry.order import Grading, MonomialOrder
from .annihilator import ShiftedPolynomial, annihilator
from .expansion import further, growing_expansions, has_cheap_coefficients, smallest_step, steps_to
from .implicit import Entry, Inverse, Root
from .leading_terms import beginning_of, first_terms, is_flat_by_division, leading_term_of_rest
from .long_expansions import LongTruncation, prepare, terms_in_cut
from .newton_puiseux import solutions, trimmed
from .nodes import Product, RationalSeries, Series, Sum, ancestry, as_finite, finite
from .normal_form import is_hard_to_eliminate, normal_form
from .powers import invert
from .ring_operations import combine, multiply, subtract
from .zero_test import is_zero

Range = tuple[Real, Real]
"""The least and the greatest degree that a series can have. That of zero is minus infinity."""


def greatest_degrees(top: Series, forms: Sequence[IntegerVector]) -> list[Real]:
    """Bound each form on the exponents, if those are finitely many. A bound may be infinite."""

    def sources(node: Series) -> Sequence[Series]:
        return () if node.is_simplified() else node.algebraic_operands()

    found: dict[Series, list[Range]] = {}
    for node in ancestry(top, sources):
        if isinstance(rational := node.simplest(), RationalSeries):
            parts = rational.fraction.numerator, rational.fraction.denominator
            above, below = (part.vertices() for part in parts)
            degrees = (
                max((dot(form, v) for v in above), default=-infinity)
                - max(dot(form, v) for v in below)
                for form in forms
            )
            found[node] = [(degree, degree) for degree in degrees]
        elif isinstance(node, Entry):
            found[node] = [(-infinity, infinity)] * len(forms)
        else:
            columns = zip(*(found[source] for source in sources(node)), strict=True)
            found[node] = [_range(node, ranges) for ranges in columns]
    return [high for _, high in found[top]]


def _range(node: Series, ranges: Sequence[Range]) -> Range:
    if isinstance(node, Sum):
        *others, (low, high) = sorted(ranges, key=lambda each: each[1])
        return (low if all(other < low for _, other in others) else -infinity), high
    if isinstance(node, Product):
        lows, highs = zip(*ranges, strict=True)
        low, high = (-infinity if -infinity in ends else sum(ends) for ends in (lows, highs))
        return low, high
    if isinstance(node, Inverse):
        return -ranges[0][1], -ranges[0][0]
    assert isinstance(node, Root)
    equation = dict(zip(node.family.polynomial, ranges, strict=True))
    reverse = {max(equation) - k: each for k, each in equation.items()}
    return -_greatest_root(reverse) if 0 in equation else -infinity, _greatest_root(equation)


def _greatest_root(equation: Mapping[int, Range]) -> Real:
    """The leading term must cancel against another."""
    degree = max(equation)
    if equation[degree][0] == -infinity:
        return infinity
    slopes = (
        (high - equation[degree][0]) / (degree - k)
        for k, (_, high) in equation.items()
        if k < degree
    )
    return max(slopes, default=-infinity)


_MOST_CONJUGATES = 1000


def bound_of_conjugates(top: Series, order: MonomialOrder) -> SupportBound | None:
    """Return the bound, unless one root or denominator has too many conjugates to list."""

    def parts(node: Series) -> Sequence[Series]:
        return _sources(node) if isinstance(node, Sum | Product) else ()

    bounds: dict[Series, SupportBound] = {}
    for node in ancestry(top, parts):
        found = [bounds[part] for part in parts(node)] or [
            image.bound for image in _conjugates(node, order)
        ]
        if not found:
            return None
        is_product = isinstance(node, Product) and parts(node)
        bounds[node] = found[0] + found[1] if is_product else reduce(or_, found)
    return bounds[top]


def _sources(node: Series) -> Sequence[Series]:
    return () if node.is_simplified() else node.algebraic_operands()


def _conjugates(top: Series, order: MonomialOrder) -> list[Series]:
    """Let each root be any root of its equation. That gives all conjugates, and maybe more."""
    choices: list[dict[Series, Series]] = [{}]
    for node in ancestry(top, _sources):
        choices = [
            chosen | {node: image}
            for chosen in choices
            for image in _images(node, [chosen[source] for source in _sources(node)], order)
        ]
        if len(choices) > _MOST_CONJUGATES:
            return []
    return [chosen[top] for chosen in choices]


def _images(node: Series, parts: list[Series], order: MonomialOrder) -> list[Series]:
    node = node.simplest()
    if isinstance(node, RationalSeries):
        return [RationalSeries(order, node.fraction)]
    if isinstance(node, Sum):
        return [combine(order, zip(parts, node.summands.values(), strict=True))]
    if isinstance(node, Product):
        return [multiply(*parts)]
    if isinstance(node, Inverse):
        return [] if is_zero(parts[0]) else [invert(parts[0])]
    if not isinstance(node, Root):
        return []
    equation = trimmed(dict(zip(node.family.polynomial, parts, strict=True)))
    return [each.root for each in solutions(equation)] if max(equation, default=0) else []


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
                return LongTruncation(series, cut, grading, precision)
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
