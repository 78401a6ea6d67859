"""
A bound on the supports of all conjugates of a series, in any order, without eliminating its roots.

A finite beginning of a series also begins one of its conjugates in the order that runs backwards
within each degree. That bounds its grades, so one term beyond proves infinitely many.
"""

from collections.abc import Sequence
from functools import reduce
from operator import or_

from ..._geometry.bounds import SupportBound
from ..._geometry.order import MonomialOrder
from ..elimination.zero_test import is_zero
from ..equations.newton_puiseux import solutions
from ..equations.roots import trimmed
from ..graph.implicit import Inverse, Root
from ..graph.nodes import Product, RationalSeries, Sum
from ..graph.ring_operations import combine, multiply
from ..graph.series import Series, ancestry
from ..leading.powers import invert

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
