"""Truncations of a node, from those of its operands."""

from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush

from sage.rings.rational import Rational

from ..._arithmetic.expansion.graded import graded, truncated, ungraded
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._base.options import report
from ..._geometry.exponents import dot
from ..._geometry.order import Grading
from .series import Expansion, Request, Series, Shortcut

_MOST_SHORTCUTS = 100


def shortcut_to(node: Series, grading: Grading, precision: Rational) -> Shortcut | None:
    """Return the shortcut if it suits the grading, and skips half the way at least."""
    if node.shortcut is None or not (rest := node.shortcut.rest).shape.cone:
        return node.shortcut
    is_near = precision + node.bound.floor(grading) <= 2 * rest.bound.floor(grading)
    is_suited = all(dot(grading, ray) > 0 for ray in rest.shape.cone)
    return node.shortcut if is_near and is_suited else None


def smallest_step(series: Series, grading: Grading) -> Rational:
    """Return the scale of grades on which the terms of ``series`` start to appear."""
    grades = (dot(grading, ray) for ray in series.shape.cone)
    return Rational((min(grades, default=1), series.shape.denominator))


def steps_to(node: Series, grading: Grading, precision: Rational) -> Rational:
    return (
        (precision - node.bound.floor(grading)) / smallest_step(node, grading) if node.bound else 0
    )


def further(top: Series, grading: Grading, precision: Rational, wished: Rational) -> Rational:
    """
    Return a precision up to ``wished`` higher, at which no part of ``top`` more than doubles.

    In ``1/(1 - x) + x^5000*sqrt(1 + y)``, going from 4096 to 8192 would cost millions of terms.
    """
    least = 16 * smallest_step(top, grading)
    pending = [(top, precision)] if wished > least else []

    def has_shortcut(node: Series, needed: Rational) -> bool:
        shortcut = shortcut_to(node, grading, needed) if len(pending) < _MOST_SHORTCUTS else None
        if shortcut is not None:
            pending.append((shortcut.rest, needed))
        return shortcut is not None

    for part, reach in pending:
        for node, needed, _ in plan(part, grading, reach, has_shortcut):
            if node.bound.rays():
                wished = min(wished, least + abs(needed - node.bound.floor(grading)))
    return precision + wished


def plan(
    top: Series, grading: Grading, precision: Rational, is_done: Callable[[Series, Rational], bool]
) -> Iterator[tuple[Series, Rational, Sequence[Rational] | None]]:
    """Yield each node that must be expanded further, after all its users, with its demands."""
    needed = {top: precision}
    queue = [(-top.serial, top)]
    while queue:
        _, node = heappop(queue)
        if is_done(node, needed[node]):
            continue
        is_empty = not node.bound or needed[node] <= node.bound.floor(grading)
        demands = None if is_empty else node.demands(grading, needed[node])
        yield node, needed[node], demands
        for operand, demand in zip(node.operands, demands or (), strict=False):
            if operand not in needed:
                heappush(queue, (-operand.serial, operand))
            needed[operand] = max(demand, needed.get(operand, demand))


def expand(
    top: Series, grading: Grading, precision: Rational, by_shortcuts: bool = True
) -> Expansion:
    """Return the graded truncation of ``top``, to at least this precision."""

    def is_done(node: Series, needed: Rational) -> bool:
        if node.reaches(grading, needed):
            return True
        shortcut = shortcut_to(node, grading, needed) if by_shortcuts else None
        if shortcut is not None:
            # The rest is younger than the node and may contain it, so it takes no shortcuts.
            rest = expand(shortcut.rest, grading, needed, by_shortcuts=False)
            series = truncated(graded(shortcut.beginning, grading), needed)
            series += truncated(rest.series, needed)
            node.learn_expansion(grading, Expansion(series, needed, min(rest.work, series.size)))
        return shortcut is not None

    steps = plan(top, grading, precision, is_done)
    for node, needed, demands in reversed(list(steps)):
        if node.reaches(grading, needed):
            # A shortcut took it further, and its users may count on that.
            continue
        if demands is None:
            result = Expansion(FiniteSeries.zero(node.order.dimension + 1), needed, 0)
        else:
            sources = [operand.expansions[grading] for operand in node.operands]
            operands = [truncated(s.series, d) for s, d in zip(sources, demands, strict=True)]
            cached = node.expansions.get(grading)
            if node.bound.rays() and steps_to(node, grading, needed) > 50:
                stage = f"expanding a {type(node).__name__} below grade {needed} for {grading}"
                report(stage)
            series = node.compute_truncation(
                Request(operands, grading, needed, cached and cached[:2])
            )
            # What went into a far longer truncation for another user says nothing about this one.
            works = (
                source.work if 2 * operand.size >= source.series.size else operand.size
                for source, operand in zip(sources, operands, strict=True)
            )
            result = Expansion(series, needed, max([series.size, *works]))
        node.learn_expansion(grading, result)
    return top.expansions[grading]


def terms_below(series: Series, grading: Grading, precision: Rational) -> FiniteSeries:
    return ungraded(truncated(expand(series, grading, precision).series, precision))
