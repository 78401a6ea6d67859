"""
Looking for a term, which proves that a series is not zero.

A sum of roots with unrelated coefficients has its own in a large number field. Balls around them
show a term without that field.
"""

from collections.abc import Iterator
from itertools import count, islice
from math import prod
from typing import NamedTuple

from flint import ctx
from sage.rings.rational import Rational

from ..._arithmetic.expansion.graded import truncated
from ..._arithmetic.numbers.complex_roots import Ball
from ..._geometry.exponents import Exponent, dot, plus
from ..._geometry.order import Grading
from .expanding import expand, further, plan, smallest_step
from .nodes import Product, Sum, is_plainly_zero
from .series import Expansion, Series

# These only decide when to stop looking for a term and turn to algebra.
PROBE_ROUNDS = 14
PROBE_TERMS = 50
_CHEAP_FIELD_DEGREE = 16

Balls = dict[Exponent, Ball]
"""A graded truncation. The exponents that are left out have the coefficient zero."""


class Glimpse(NamedTuple):
    has_term: bool
    work: int


def has_cheap_coefficients(series: Series) -> bool:
    """Tell whether expanding is sure not to need a large number field."""
    return prod(field.degree for field in series.constants) <= _CHEAP_FIELD_DEGREE


def _growing_precisions(series: Series, grading: Grading) -> Iterator[Rational]:
    start = series.bound.floor(grading)
    precision = start + 2 * smallest_step(series, grading)
    while True:
        yield precision
        precision = further(series, grading, precision, precision - start)


def growing_expansions(series: Series) -> Iterator[Expansion]:
    grading = series.grading()
    return (expand(series, grading, p) for p in _growing_precisions(series, grading))


def glimpses(series: Series) -> Iterator[Glimpse]:
    """Look ever further and closer, so that a series that is not zero shows a term at last."""
    if has_cheap_coefficients(series):
        return (Glimpse(bool(each.series), each.work) for each in growing_expansions(series))
    grading = series.grading()
    rounds = zip(_growing_precisions(series, grading), count(128, 128))
    found = (enclosed_truncation(series, grading, *each) for each in rounds)
    return (Glimpse(not all(b.contains(0) for b in balls.values()), work) for balls, work in found)


def shows_a_term(series: Series, rounds: int = PROBE_ROUNDS, terms: int = PROBE_TERMS) -> bool:
    """Look briefly for a term. Only ``True`` proves anything."""
    if is_plainly_zero(series):
        return False
    for has_term, work in islice(glimpses(series), rounds):
        if has_term or work > terms:
            return has_term
    return False


def enclosed_leading_term(series: Series) -> tuple[Exponent, Ball] | None:
    """Return the leading term with a ball for its coefficient, where that spares a large field."""
    if has_cheap_coefficients(series) or series.has_shown_a_term() or not series.bound:
        return None
    grading, exponent = series.grading(), series.bound.least()
    grade = dot(grading, exponent)
    balls, _ = enclosed_truncation(
        series, grading, grade + Rational((1, series.shape.denominator)), 128
    )
    ball = balls.get((grade, *exponent))
    return None if ball is None or ball.contains(0) else (exponent, ball)


def enclosed_truncation(
    top: Series, grading: Grading, precision: Rational, bits: int
) -> tuple[Balls, int]:
    """Return balls around the terms below ``precision``, and the size of the largest part."""
    found: dict[Series, Balls] = {}
    works = [0]

    def is_exact(node: Series, needed: Rational) -> bool:
        if isinstance(node, Sum | Product) and not has_cheap_coefficients(node):
            return False
        terms = truncated(expand(node, grading, needed).series, needed).terms()
        found[node] = {exponent: number.accurate_ball(bits) for exponent, number in terms}
        works.append(len(terms))
        return True

    for node, needed, demands in reversed(list(plan(top, grading, precision, is_exact))):
        parts = [found[operand] for operand in node.operands] if demands else []
        total: Balls = {}
        with ctx.workprec(bits):
            for exponent, ball in _uncollected(node, parts) if parts else ():
                if exponent[0] < needed:
                    total[exponent] = total.get(exponent, 0) + ball
        found[node] = total
        works.append(len(total))
    return found[top], max(works)


def _uncollected(node: Series, parts: list[Balls]) -> Iterator[tuple[Exponent, Ball]]:
    if isinstance(node, Sum):
        pairs = zip(parts, node.summands.values(), strict=True)
        return ((e, ball * factor) for part, factor in pairs for e, ball in part.items())
    return ((plus(e, f), a * b) for e, a in parts[0].items() for f, b in parts[1].items())
