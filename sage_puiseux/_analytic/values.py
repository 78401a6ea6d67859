"""The value of a series at a point, and its graph."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from itertools import groupby
from operator import add

from flint import arb
from sage.rings.rational import Rational

from .._algebraic.graph.series import Series
from .._algebraic.leading.terms import leading_term
from .._algebraic.questions.truncation import evident_finite_form
from .._arithmetic.finite.finite_series import FiniteSeries
from .._arithmetic.flint.conversions import to_fmpq
from .._arithmetic.numbers.number_roots import enclosed_root
from .._arithmetic.numbers.numbers import ZERO, Number
from .._arithmetic.numbers.qqbar import principal_power, to_qqbar
from .continuation.curve import Curve, Place, curve_of, rational_multiple
from .continuation.ways import Obstacle, Way

_POINTS = 200
Points = list[tuple[float, float]]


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
def expansion_at(series: Series, point: Number, path: Sequence[Number]) -> Series:
    return _way_to(curve_of(series), point, path, passes_poles=False).local_root().series


def _pole(point: Number) -> ValueError:
    return ValueError(f"the series has a pole at {to_qqbar(point)}; give another point")


def _finite_value(series: FiniteSeries, point: Number) -> Number:
    root = principal_power(point, Rational((1, series.scale[0])))
    return reduce(add, (c * root ** int(e * series.scale[0]) for (e,), c in series.terms()), ZERO)


def _limit(series: Series, point: Number) -> Number:
    term = leading_term(series)
    if term is not None and term[0][0] < 0:
        raise _pole(point)
    return ZERO if term is None or term[0][0] else term[1]


@_refusing_obstacles()
def value_at(series: Series, point: Number, path: Sequence[Number]) -> Number:
    """The series is in one variable, which is small."""
    if not any([point, *path]):
        return _limit(series, point)
    if not path and (terms := evident_finite_form(series)) is not None:
        return _finite_value(terms, point)
    curve = curve_of(series)
    values = {
        k: _finite_value(part, point) if point else part.coefficient((Rational(0),))
        for k, part in curve.parts.items()
    }
    if curve.degree == 1:
        if not values[1]:
            raise _pole(point)
        return -values.get(0, ZERO) / values[1]
    way = _way_to(curve, point, path, passes_poles=True)
    if way.end.is_critical:
        return _limit(way.local_root(is_any_side=True).series, point)
    fibre = FiniteSeries.from_terms(1, (((Rational(k),), c) for k, c in values.items() if c))
    return enclosed_root(rational_multiple(fibre), way.value)


def _half_graph(series: Series, end: Rational, width: Rational) -> tuple[Points, list[float]]:
    """Return points and poles from 0 towards ``end``, as far as the first branch point."""
    way = _way_to(curve_of(series), Number.rational(end), (), passes_poles=True)
    way.longest_step = arb(to_fmpq(width / _POINTS)).mid()
    try:
        way.value(0)
    except Obstacle:
        # The last steps are tiny. If they lead to infinity, they would flatten the picture.
        tip = [s for s in way.states if abs(s.x - way.states[-1].x) < way.longest_step / 2]
        body = way.states[: -len(tip)]
        if body and abs(tip[-1].z) > 2 * max(abs(state.z).upper() for state in body):
            way.states = body
    real = (state for state in way.states if state.z.imag.contains(0))
    poles = [float(place.ball(64).real) for place in way.poles]
    return [(float(state.x.real), float(state.z.real)) for state in real], poles


def pieces_of_graph(series: Series, low: Rational, high: Rational) -> list[Points]:
    """The graph is broken at its poles."""
    width, term = max(high, 0) - min(low, 0), leading_term(series)
    points: Points = []
    poles = [0.0] if term is not None and term[0][0] < 0 else []
    if not poles and (value := _limit(series, ZERO)).is_real():
        points.append((0.0, float(value.ball(64).real)))
    for end in [low] * (low < 0) + [high] * (high > 0):
        more_points, more_poles = _half_graph(series, end, width)
        points, poles = points + more_points, poles + more_poles
    shown = sorted(point for point in points if low <= point[0] <= high)
    pieces = groupby(shown, key=lambda point: sum(pole < point[0] for pole in poles))
    return [piece for _, group in pieces if len(piece := list(group)) > 1]
