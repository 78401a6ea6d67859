"""Single coefficients: from what is stored, from a recurrence, or from the least expansion."""

from collections.abc import Callable, Mapping
from functools import partial
from math import factorial, prod

from flint import fmpq_mat
from sage.rings.rational import Rational

from ..._arithmetic.flint.conversions import to_fmpq, to_rational
from ..._arithmetic.numbers.numbers import ZERO, Number
from ..._geometry.exponents import Exponent, direction, dot, minus
from ..._geometry.order import Grading
from ..graph.expanding import expand, further, smallest_step, steps_to
from ..graph.implicit import Conjugate, Root
from ..graph.nodes import Product, Sum, as_finite
from ..graph.series import Series
from .long_expansions import MOST_DEPTH, Truncation, expand_far, is_linear, prepare
from .solving import has_recurrence, recurrence_for

# A coefficient this many terms past twice the stored ones is reached without storing the rest.
_FAR, _FAR_IN_SLICES = 2000, 10**6
# Another grading is taken for an expansion of so many terms, if it divides them by this.
_MANY_TERMS, _SAVING = 5000, 8
# Finding one coefficient in the expansions takes as long as reading out so many.
_READ_TOGETHER, _FEW = 30, 4
# So many terms of a truncation are copied out in the time of a few questions to the whole series.
_WORTH_COPYING = 200


class _Readings:
    """This module's record. ``read`` has all terms below a grade, once many have been asked for."""

    prepared: Mapping[Grading, tuple[Rational, int]] = {}
    """The precision, and about how many terms lie below it."""
    questions = 0
    read: tuple[Grading, Rational, Mapping[Exponent, Number]] = (), Rational(0), {}


def _terms_below(series: Series, grading: Grading, grade: Rational) -> Rational:
    """Estimate them by the volume of a simplex."""
    reach, cone = grade - series.bound.floor(grading), series.shape.cone
    sides = sorted(
        (1 + reach * series.shape.denominator / dot(grading, r) for r in cone), reverse=True
    )
    rank = min(len(cone), len(grading))
    return prod(sides[:rank], start=Rational(1)) / factorial(rank)


def _grading_towards(series: Series, exponent: Exponent) -> Grading:
    """
    Return a grading with few terms before this exponent.

    Only those in the box below it matter. The least simplex around a box has it at its centre.
    """
    usual, cone = series.grading(), series.shape.cone
    count = _terms_below(series, usual, dot(usual, exponent))
    if count < _MANY_TERMS or len(cone) != len(usual) or len(cone) == 1:
        return usual
    rays = fmpq_mat(list(map(list, cone)))
    if not rays.det():
        return usual
    gap = fmpq_mat([list(map(to_fmpq, minus(exponent, series.bound.least())))])
    # Rounding the sides lets nearby exponents share their expansion.
    sides = [
        4 ** (max(int(side.ceil()), 1).bit_length() // 2) for side in (gap * rays.inv()).entries()
    ]
    weights = rays.solve(fmpq_mat([[max(sides) // side] for side in sides]))
    adapted = direction(tuple(map(to_rational, weights.entries())))
    is_better = _SAVING * _terms_below(series, adapted, dot(adapted, exponent)) < count
    return adapted if is_better else usual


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
    if value is not None or not is_linear(node) or depth >= MOST_DEPTH:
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


def _without_expanding(is_in_a_loop: bool, node: Series, exponent: Exponent) -> Number | None:
    """Return a coefficient that the bound rules out, or a far one that a recurrence reaches."""
    is_on_lattice = all((entry * node.shape.denominator).is_integer() for entry in exponent)
    if not is_on_lattice or exponent not in node.bound:
        return ZERO
    if is_linear(node) and not isinstance(node, Root):
        return None
    usual, adapted = node.grading(), _grading_towards(node, exponent)
    # A recurrence that keeps to the box is quickest, but leaves nothing for the next question.
    for grading in dict.fromkeys([adapted] if is_in_a_loop else [usual, adapted]):
        grade = dot(grading, exponent)
        is_long = _terms_below(node, grading, grade) > _FAR_IN_SLICES
        is_far = is_long or steps_to(node, grading, grade) > _FAR
        recurrence = recurrence_for(node, grading, grade) if is_far else None
        if recurrence is None or recurrence.level_of(grade) <= 2 * recurrence.levels:
            continue
        if recurrence.offsets:
            is_suited = is_long and (grading == adapted or recurrence.keeps_to_a_box)
        else:
            is_suited = recurrence.level_of(grade) > 2 * recurrence.levels + _FAR
        if is_suited:
            return recurrence.coefficient((grade, *exponent))
    return None


def _read_out(series: Series, record: _Readings, grading: Grading) -> None:
    """Once the single questions have cost as much as reading all terms would, read them all."""
    (precision, size), (own, low, known) = record.prepared[grading], record.read
    if own != grading:
        low, known = None, {}
    if record.questions * _READ_TOGETHER > size - len(known) and (low is None or low < precision):
        table = expand_far(series, grading, precision).series.table_between(low, precision)
        record.read = grading, precision, {**known, **dict(table.ungraded().terms())}


def coefficient(series: Series, exponent: Exponent) -> Number:
    series = series.simplest()
    if isinstance(series, Truncation) and series.count > _WORTH_COPYING:
        return coefficient(series.whole, exponent) if exponent in series.cut else ZERO
    record = series.record(_Readings)
    grading, precision, known = record.read
    if grading and dot(grading, exponent) < precision:
        return known.get(exponent, ZERO)
    record.questions += 1
    value = _combined(series, exponent, lambda node, place: None)
    if value is None:
        value = _combined(series, exponent, partial(_without_expanding, record.questions > _FEW))
    if value is not None:
        if record.prepared and record.questions > _READ_TOGETHER:
            _read_out(series, record, list(record.prepared)[-1])
        return value
    grading = _grading_towards(series, exponent)
    grade = dot(grading, exponent)
    precision = grade + Rational((1, series.shape.denominator))
    if grading in record.prepared:
        # Grow geometrically, so that a loop over coefficients costs a multiple of its last one.
        reached, size = record.prepared[grading]
        # A recurrence goes on where it stopped, so it loses little by short steps.
        parts = 8 if has_recurrence(series, grading) else len(grading) if size < _MANY_TERMS else 4
        reach = max(reached - series.bound.floor(grading), 8 * smallest_step(series, grading))
        precision = max(precision, further(series, grading, reached, reach / parts))
    size = prepare(series, grading, precision)
    record.prepared = {**record.prepared, grading: (precision, size)}
    value = _combined(series, exponent, lambda node, place: None)
    if value is None:
        return expand(series, grading, precision).series.coefficient((grade, *exponent))
    return value
