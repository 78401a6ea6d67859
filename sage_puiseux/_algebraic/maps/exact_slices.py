"""
The first slices of a series, each as an exact series of its own.

A slice is the sum of the terms on which one level of the order has one value. Slices involve only
the roots of initial equations, which often coincide, and have one variable fewer in effect. So a
slice that cancels is seen to do so without eliminating the roots of the whole series.
"""

from collections.abc import Iterator, Mapping, Sequence

from sage.rings.rational import Rational

from ..._arithmetic.expansion.graded import graded, ungraded
from ..._arithmetic.finite.finite_series import FiniteSeries, Term
from ..._arithmetic.numbers.numbers import ONE
from ..._base.options import SizeLimitError
from ..._geometry.exponents import dot, minus
from ..._geometry.order import Grading
from ..equations.roots import roots_beginning_with
from ..graph.expanding import plan
from ..graph.implicit import Inverse, Root, SmallRoot, UnitRoot
from ..graph.nodes import Product, RationalSeries, Sum, constant, finite, is_plainly_zero
from ..graph.over_series import derivative, evaluate
from ..graph.ring_operations import combine, multiply, scale, subtract
from ..graph.series import Series, ancestry
from ..leading.powers import divide, invert, rational_power
from ..leading.terms import leading_term
from .transport import Substitution

Slices = dict[Rational, Series]
"""By their values. Those that are left out are zero, and others may be."""

# The work grows like the cube of the number of slices.
_MOST_SLICES = 16
_REACHES = (2, 4, 8, 16)


class _TooMany(Exception):
    """Elimination is likely to be quicker."""


def leading_term_from_slices(series: Series, part: FiniteSeries) -> Term | None:
    """Return the leading term of ``series - part``. ``None`` proves nothing."""
    order = series.order
    # Rebuilding the graph carries out the conjugations in it.
    plain = Substitution.renaming(order).node_by_node(series)
    form = None if plain is None else _first_varying_form(plain)
    if plain is None or form is None:
        return None
    known = _of_finite(finite(order, part), form)
    start, zero = plain.bound.floor(form), constant(order, 0)
    step = min(filter(None, (dot(form, ray) for ray in plain.shape.cone)), default=1)
    for end in (start + reach * step for reach in _REACHES):
        try:
            slices = _slices_below(plain, form, end)
        except (_TooMany, SizeLimitError):
            break
        for value in sorted(value for value in {*slices, *known} if value < end):
            if term := leading_term(subtract(slices.get(value, zero), known.get(value, zero))):
                return term
    return None


def _first_varying_form(top: Series) -> Grading | None:
    """Return the first level that is not constant on some part, if it is rational and not last."""
    order, steps = top.order, list(top.shape.cone)
    for node in ancestry(top, lambda node: node.operands):
        vertices = node.bound.vertices()
        steps += [minus(vertex, vertices[0]) for vertex in vertices]
    depth = min(map(order.level_of, steps), default=len(order.levels))
    is_usable = depth < len(order.levels) - 1 and len(order.levels[depth].forms) == 1
    return order.levels[depth].forms[0] if is_usable else None


def _slices_below(top: Series, form: Grading, end: Rational) -> Slices:
    found: dict[Series, Slices] = {}
    for node, needed, demands in reversed(list(plan(top, form, end, lambda node, needed: False))):
        slices = {} if demands is None else _of_node(node, found, form, needed)
        found[node] = {value: each for value, each in slices.items() if value < needed}
    return found[top]


def _of_node(node: Series, found: Mapping[Series, Slices], form: Grading, end: Rational) -> Slices:
    order, operands = node.order, [found[operand] for operand in node.operands]
    if isinstance(node, RationalSeries):
        top, bottom = (_of_finite(finite(order, part), form) for part in node.over_unit())
        if node.fraction.is_finite():
            return top
        first = divide(top[min(top)], bottom[0])
        return _solve({0: _negated(top), 1: bottom}, (min(top), first), (0, bottom[0]), end)
    if isinstance(node, Sum):
        pairs = zip(operands, node.summands.values(), strict=True)
        return _collected([(v, scale(s, c)) for slices, c in pairs for v, s in slices.items()])
    if isinstance(node, Product):
        return _collected(list(_products(operands[0], operands[1], end)))
    if isinstance(node, Root):
        return operands[0]
    leading = list(filter(None, map(leading_term, node.operands)))
    starts = [dot(form, exponent) for exponent, _ in leading]
    one: Slices = {Rational(0): constant(order, 1)}
    if isinstance(node, Inverse):
        slope = starts[0], operands[0][starts[0]]
        return _solve({0: _negated(one), 1: operands[0]}, (-slope[0], invert(slope[1])), slope, end)
    if isinstance(node, UnitRoot):
        equation = {0: _negated(operands[0]), node.index: one}
        first = rational_power(operands[0][0], Rational((1, node.index)), ONE)
        slope = Rational(0), scale(divide(operands[0][0], first), node.index)
        return _solve(equation, (Rational(0), first), slope, end)
    assert isinstance(node, SmallRoot)
    equation, start = dict(zip(node.equation, operands, strict=True)), starts[0] - starts[1]
    initial = {
        k: equation[k][value]
        for k, value in zip(equation, starts, strict=True)
        if value + k * start == starts[0]
    }
    # This factors the initial equation, whose other roots may be repeated.
    beginning = FiniteSeries.monomial(*leading[0]).divided_by_term(node.linear)
    (first,) = roots_beginning_with(initial, -beginning)
    slope = starts[1], evaluate(derivative(initial, 1), first)
    return _solve(equation, (start, first), slope, end)


def _of_finite(series: RationalSeries, form: Grading) -> Slices:
    whole = graded(series.fraction.numerator, form)
    groups = whole.grouped(lambda point: Rational((point[0], whole.scale[0])))
    return {grade: finite(series.order, ungraded(part)) for grade, part in groups.items()}


def _negated(slices: Slices) -> Slices:
    return {value: scale(each, -1) for value, each in slices.items()}


def _products(a: Slices, b: Slices, end: Rational) -> Iterator[tuple[Rational, Series]]:
    return ((u + v, multiply(a[u], b[v])) for u in a for v in b if u + v < end)


def _collected(pieces: Sequence[tuple[Rational, Series]]) -> Slices:
    sums = {
        value: combine(pieces[0][1].order, ((s, 1) for v, s in pieces if v == value))
        for value in {value for value, _ in pieces}
    }
    return {value: total for value, total in sums.items() if not is_plainly_zero(total)}


def _solve(
    equation: Mapping[int, Slices],
    first: tuple[Rational, Series],
    slope: tuple[Rational, Series],
    end: Rational,
) -> Slices:
    """Continue a simple root from its first slice, given that of the derivative there."""
    root, last, factor = dict([first]), first[0], scale(invert(slope[1]), -1)
    for _ in range(_MOST_SLICES):
        residual: Slices = {}
        for k in range(max(equation), -1, -1):
            limit = end + slope[0] - k * first[0]
            own = [(v, s) for v, s in equation.get(k, {}).items() if v < limit]
            residual = _collected([*_products(residual, root, limit), *own])
        later = [value for value in residual if value > last + slope[0]]
        if not later:
            return root
        last = min(later) - slope[0]
        root[last] = multiply(factor, residual[min(later)])
    raise _TooMany
