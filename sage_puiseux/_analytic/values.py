"""The value of a series at a point, and its expansion there."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from operator import add

from flint import arb
from sage.rings.rational import Rational

from .._algebraic.graph.series import Series
from .._algebraic.leading.terms import leading_term
from .._algebraic.questions.truncation import evident_finite_form
from .._arithmetic.finite.finite_series import FiniteSeries
from .._arithmetic.numbers.number_roots import enclosed_root
from .._arithmetic.numbers.numbers import ZERO, Number
from .._arithmetic.numbers.qqbar import principal_power, to_qqbar
from .continuation.curve import Curve, Place, curve_of, rational_multiple
from .continuation.ways import Obstacle, Way


def _way_to(curve: Curve, point: Number, path: Sequence[Number], passes_poles: bool) -> Way:
    places: list[Place] = []
    for number in (*path, point):
        places.append(curve.place_of(number, places))
    return Way(curve, places, passes_poles)


@contextmanager
def _refusing_obstacles() -> Iterator[None]:
    try:
        yield
    except Obstacle as obstacle:
        raise ValueError(
            f"the way meets a singularity of the series, at {to_qqbar(obstacle.args[0].number)}; "
            "lead it past that point with path=[...]"
        ) from None


@_refusing_obstacles()
def expansion_at(
    series: Series, point: Number, path: Sequence[Number], passes_poles: bool = False
) -> Series:
    return _way_to(curve_of(series), point, path, passes_poles).local_root().series


def _pole(point: Number) -> ValueError:
    return ValueError(f"the series has a pole at {to_qqbar(point)}; give another point")


def finite_value(series: FiniteSeries, point: Number) -> Number:
    root = principal_power(point, Rational((1, series.scale[0])))
    return reduce(add, (c * root ** int(e * series.scale[0]) for (e,), c in series.terms()), ZERO)


def limit_of(series: Series, point: Number) -> Number:
    term = leading_term(series)
    if term is not None and term[0][0] < 0:
        raise _pole(point)
    return ZERO if term is None or term[0][0] else term[1]


@_refusing_obstacles()
def value_at(series: Series, point: Number, path: Sequence[Number]) -> Number:
    """The series is in one variable, which is small."""
    if not any([point, *path]):
        return limit_of(series, point)
    if not path and (terms := evident_finite_form(series)) is not None:
        return finite_value(terms, point)
    curve = curve_of(series)
    values = {
        k: finite_value(part, point) if point else part.coefficient((Rational(0),))
        for k, part in curve.parts.items()
    }
    if curve.degree == 1:
        if not values[1]:
            raise _pole(point)
        return -values.get(0, ZERO) / values[1]
    way = _way_to(curve, point, path, passes_poles=True)
    if way.end.is_critical:
        return limit_of(way.local_root(is_any_side=True).series, point)
    fibre = FiniteSeries.from_terms(1, (((Rational(k),), c) for k, c in values.items() if c))
    return enclosed_root(rational_multiple(fibre), way.value)


@_refusing_obstacles()
def far_on_the_ray(series: Series, sign: int, path: Sequence[Number]) -> tuple[Number, Way]:
    """
    Return a point past all critical ones, right or left of the path's end, and the way there.

    No branch point lies on that way, nor on the rest of the ray to infinity.
    """
    curve, last = curve_of(series), path[-1] if path else ZERO
    sizes = [abs(place.ball(64)) for place in curve.critical]
    bound = max([arb(1), *(size.upper() for size in sizes)]) + abs(last.accurate_ball(64))
    point = last + Number.rational(2 * sign * int(bound.upper().ceil().unique_fmpz()))
    way = _way_to(curve, point, path, passes_poles=True)
    way.value(0)
    return point, way
