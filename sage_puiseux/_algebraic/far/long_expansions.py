"""
Expansions and single coefficients, with recurrences where they are faster.

A short sum, a product with a few terms and a conjugation are *linear* nodes. One coefficient of
such a node comes from a few of its operands', so it need not be expanded itself.
"""

from collections.abc import Callable
from functools import cached_property

from sage.rings.rational import Rational

from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.finite.fractions import Fraction
from ..._arithmetic.finite.memory import note_kept
from ..._arithmetic.numbers.numbers import ZERO, Number
from ..._geometry.cuts import Cut
from ..._geometry.exponents import Exponent, dot, minus
from ..._geometry.order import Grading
from ..elimination.cancellation import find_shortcut, has_sought_shortcut
from ..graph.expanding import expand, further, plan, shortcut_to, steps_to
from ..graph.implicit import Conjugate, Root
from ..graph.nodes import Product, RationalSeries, Sum, as_finite
from ..graph.probes import shows_a_term
from ..graph.series import Expansion, Series
from .solving import FarRecord, recurrence_for

_FEW = 8
_MOST_DEPTH = 6
_SHORT_REACH, _LONG_REACH = 12, 150
# A coefficient this many slices past twice the stored ones is reached without storing the rest.
_FAR = 2000


def _is_linear(node: Series) -> bool:
    if node.shortcut is not None:
        return False
    if isinstance(node, Product):
        return 0 < len(as_finite(node.operands[0]) or ()) <= _FEW
    return isinstance(node, Root | Conjugate | Sum) and len(node.operands) <= _FEW


def _by_recurrence(node: Series, grading: Grading, precision: Rational) -> bool:
    """Expand by a recurrence, unless that is slower or the node's operands had better do so."""
    if (_is_linear(node) or isinstance(node, Sum)) and not isinstance(node, Root):
        return False
    is_short = steps_to(node, grading, precision) < _SHORT_REACH
    recurrence = None if is_short else recurrence_for(node, grading, precision)
    if recurrence is not None:
        series = recurrence.series_below(precision)
        node.learn_expansion(grading, Expansion(series, precision, series.size))
    return recurrence is not None


def _by_itself(node: Series, grading: Grading, precision: Rational) -> bool:
    """Bring a node to this precision without its operands, if there is a way that pays."""
    if node.reaches(grading, precision):
        return True
    if (
        isinstance(node, Sum)
        and not has_sought_shortcut(node)
        and steps_to(node, grading, precision) > _LONG_REACH
        and not shows_a_term(node)
    ):
        find_shortcut(node, FiniteSeries.zero(node.order.dimension))
    if shortcut_to(node, grading, precision) is not None:
        return expand(node, grading, precision).precision >= precision
    return _by_recurrence(node, grading, precision)


def expand_far(top: Series, grading: Grading, precision: Rational) -> Expansion:
    if steps_to(top, grading, precision) >= _SHORT_REACH:
        for _ in plan(top, grading, precision, lambda node, p: _by_itself(node, grading, p)):
            pass
    return expand(top, grading, precision)


def prepare(node: Series, grading: Grading, precision: Rational, depth: int = 0) -> int:
    """
    Compute all terms below ``precision``, up to linear steps. Return about how many there are.
    """
    if as_finite(node) is not None:
        return 0
    is_needed = node.bound and node.bound.floor(grading) < precision
    if (
        is_needed
        and not _by_itself(node, grading, precision)
        and _is_linear(node)
        and depth < _MOST_DEPTH
    ):
        demands = zip(node.operands, node.demands(grading, precision), strict=True)
        return sum(prepare(part, grading, demand, depth + 1) for part, demand in demands)
    return expand_far(node, grading, precision).series.size


def _combined(
    node: Series,
    exponent: Exponent,
    of_core: Callable[[Series, Exponent], Number | None],
    depth: int = 0,
) -> Number | None:
    """Return a coefficient from what is stored, or else from what ``of_core`` knows of a node."""
    known = as_finite(node)
    if known is not None:
        return known.coefficient(exponent)
    for grading, cached in node.expansions.items():
        if dot(grading, exponent) < cached.precision:
            return cached.series.coefficient((dot(grading, exponent), *exponent))
    value = of_core(node, exponent)
    if value is not None or not _is_linear(node) or depth >= _MOST_DEPTH:
        return value

    parts: list[tuple[Series, Exponent, Number | None]] = [(node.operands[0], exponent, None)]
    if isinstance(node, Sum):
        parts = [(part, exponent, Number.rational(c)) for part, c in node.summands.items()]
    elif isinstance(node, Product):
        factor = as_finite(node.operands[0])
        assert factor is not None
        parts = [(node.operands[1], minus(exponent, e), c) for e, c in factor.terms()]
    total = ZERO
    for part, place, weight in parts:
        value = _combined(part, place, of_core, depth + 1)
        if value is None:
            return None
        if value:
            total += value if weight is None else value * weight
    if isinstance(node, Conjugate):
        return Number.in_simple_field(node.image, total.polynomial_in(node.field))
    return total


def _without_expanding(node: Series, exponent: Exponent) -> Number | None:
    """Return a coefficient that the bound rules out, or a far one of a series in one variable."""
    is_on_lattice = all((entry * node.shape.denominator).is_integer() for entry in exponent)
    if not is_on_lattice or exponent not in node.bound:
        return ZERO
    grading = node.grading()
    grade = dot(grading, exponent)
    if (isinstance(node, Root) or not _is_linear(node)) and steps_to(node, grading, grade) > _FAR:
        recurrence = recurrence_for(node, grading, grade)
        if (
            recurrence
            and not recurrence.offsets
            and recurrence.level_of(grade) > 2 * recurrence.levels + _FAR
        ):
            return recurrence.coefficient((grade, *exponent))
    return None


def coefficient(series: Series, exponent: Exponent) -> Number:
    series = series.simplest()
    if isinstance(series, Truncation):
        return coefficient(series.whole, exponent) if exponent in series.cut else ZERO
    value = _combined(series, exponent, lambda node, place: None)
    if value is None:
        value = _combined(series, exponent, _without_expanding)
    if value is not None:
        return value
    grading = series.grading()
    grade = dot(grading, exponent)
    precision = grade + Rational((1, series.shape.denominator))
    reached = series.record(FarRecord).prepared.get(grading)
    if reached is not None:
        # Grow geometrically, so that a loop over coefficients costs a multiple of its last one.
        precision = max(
            precision,
            further(series, grading, reached, (reached - series.bound.floor(grading)) / 4),
        )
    prepare(series, grading, precision)
    series.record(FarRecord).prepared[grading] = precision
    value = _combined(series, exponent, lambda node, place: None)
    if value is None:
        return expand(series, grading, precision).series.coefficient((grade, *exponent))
    return value


class Truncation(RationalSeries):
    """The many terms of ``whole`` in a cut. They are computed, but not yet copied out."""

    def __init__(self, whole: Series, cut: Cut, grading: Grading, precision: Rational) -> None:
        Series.__init__(self, whole.order)
        self.whole, self.cut, self._request = whole, cut, (grading, precision)
        self.constants = whole.constants

    @cached_property
    def fraction(self) -> Fraction:  # type: ignore[override]
        terms = terms_in_cut(self.whole, self.cut, *self._request)
        note_kept(terms)
        return Fraction(terms)


def terms_in_cut(series: Series, cut: Cut, grading: Grading, precision: Rational) -> FiniteSeries:
    """Return the terms in the cut whose grade is less than ``precision``."""
    expansion = expand_far(series, grading, precision).series
    keep = cut.selector(expansion.scale[1:])
    end = expansion.variables
    entries = expansion.entries_between(None, precision)
    kept = {key[1:]: value for key, value in entries.items() if keep(key[1:end])}
    return FiniteSeries.from_entries(expansion.field, expansion.scale[1:], kept)
