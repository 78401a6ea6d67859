"""
Long expansions, with recurrences where they are faster.

A short sum, a product with a few terms and a conjugation are *linear* nodes. One coefficient of
such a node comes from a few of its operands', so it need not be expanded itself.
"""

from functools import cached_property

from sage.rings.rational import Rational

from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.finite.fractions import Fraction
from ..._arithmetic.finite.memory import note_kept
from ..._arithmetic.finite.tables import Table
from ..._arithmetic.recurrences.deferred import series_below
from ..._geometry.cuts import Cut
from ..._geometry.order import Grading
from ..elimination.cancellation import find_shortcut, has_sought_shortcut
from ..graph.expanding import expand, plan, shortcut_to, steps_to
from ..graph.implicit import Conjugate, Root
from ..graph.nodes import Product, RationalSeries, Sum, as_finite
from ..graph.probes import shows_a_term
from ..graph.series import Expansion, Series
from .solving import recurrence_for

_FEW = 8
MOST_DEPTH = 6
_SHORT_REACH, _LONG_REACH = 12, 150


def is_linear(node: Series) -> bool:
    if node.shortcut is not None:
        return False
    if isinstance(node, Product):
        return 0 < len(as_finite(node.operands[0]) or ()) <= _FEW
    return isinstance(node, Root | Conjugate | Sum) and len(node.operands) <= _FEW


def _is_short(node: Series, grading: Grading, precision: Rational) -> bool:
    """In many directions, few steps make many terms."""
    rank = min(len(node.shape.cone), len(grading))
    return bool(steps_to(node, grading, precision) * max(2, rank - 1) < 2 * _SHORT_REACH)


def _by_recurrence(node: Series, grading: Grading, precision: Rational) -> bool:
    """Expand by a recurrence, unless that is slower or the node's operands had better do so."""
    if (is_linear(node) or isinstance(node, Sum)) and not isinstance(node, Root):
        return False
    recurrence = (
        None if _is_short(node, grading, precision) else recurrence_for(node, grading, precision)
    )
    if recurrence is not None:
        series = series_below(recurrence, precision)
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
    if not _is_short(top, grading, precision):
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
        and is_linear(node)
        and depth < MOST_DEPTH
    ):
        demands = zip(node.operands, node.demands(grading, precision), strict=True)
        return sum(prepare(part, grading, demand, depth + 1) for part, demand in demands)
    return expand_far(node, grading, precision).series.size


class Truncation(RationalSeries):
    """The many terms of ``whole`` in a cut. They are computed, but not yet copied out."""

    short = None

    def __init__(
        self, whole: Series, cut: Cut, grading: Grading, precision: Rational, count: int
    ) -> None:
        Series.__init__(self, whole.order)
        self.whole, self.cut, self._request, self.count = whole, cut, (grading, precision), count
        self.constants = whole.constants

    def table(self) -> Table:
        return _table_in_cut(self.whole, self.cut, *self._request)

    @cached_property
    def fraction(self) -> Fraction:
        terms = FiniteSeries.from_table(self.table())
        note_kept(terms)
        return Fraction(terms)


def _table_in_cut(series: Series, cut: Cut, grading: Grading, precision: Rational) -> Table:
    table = expand_far(series, grading, precision).series.table_between(None, precision).ungraded()
    return table.where(cut.members(table.points, table.scale))


def terms_in_cut(series: Series, cut: Cut, grading: Grading, precision: Rational) -> FiniteSeries:
    """Return the terms in the cut whose grade is less than ``precision``."""
    return FiniteSeries.from_table(_table_in_cut(series, cut, grading, precision))


def evident_table(series: Series) -> Table | None:
    """Return the terms of a series that is already known to be finite."""
    if isinstance(series, Truncation):
        return series.table()
    known = as_finite(series)
    return None if known is None else known.table()
