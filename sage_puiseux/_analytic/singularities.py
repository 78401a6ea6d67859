"""The singularities of a series that are closest to 0."""

from functools import cmp_to_key

from flint import ctx

from .._algebraic.graph.series import Series
from .._arithmetic.numbers.numbers import Number
from .._base.progress import progress
from .continuation.curve import CriticalPlace, Curve, curve_of
from .continuation.ways import Obstacle, Way

_TELLING_BITS = 512


def _have_one_modulus(a: CriticalPlace, b: CriticalPlace) -> bool:
    """Symmetries of the plane explain most ties, with no field that holds both numbers."""
    if a.polynomial == b.polynomial:
        period = int(a.polynomial.deflation()[1])
        ours, theirs = a.number**period, b.number**period
        if ours.equals(theirs) or ours.equals(theirs.conjugate()):
            return True
    return (a.number * a.number.conjugate()).equals(b.number * b.number.conjugate())


def _compare_moduli(a: CriticalPlace, b: CriticalPlace) -> int:
    bits = 64
    while True:
        with ctx.workprec(bits):
            difference = abs(a.ball(bits)) - abs(b.ball(bits))
        if not difference.contains(0):
            return 1 if difference > 0 else -1
        if bits == _TELLING_BITS and _have_one_modulus(a, b):
            return 0
        bits *= 2


def _is_singular(curve: Curve, place: CriticalPlace) -> bool:
    """Tell whether the series, continued along the ray, first becomes singular there."""
    try:
        return Way(curve, [place]).ends_at_a_singularity()
    except Obstacle:
        return False


class _Record:
    places: list[CriticalPlace] | None = None


def dominant_places(series: Series) -> list[CriticalPlace]:
    """The series has integer exponents. Those with the greatest real part come first."""
    record, curve = series.record(_Record), curve_of(series)
    if record.places is None:
        found: list[CriticalPlace] = []
        # Any order would do. This one leaves few places to be tried.
        for place in progress(
            sorted(curve.critical, key=lambda p: abs(p.ball(64)).mid()), "points"
        ):
            if found and abs(place.ball(64)) > abs(found[0].ball(64)):
                continue
            if _is_singular(curve, place):
                sign = _compare_moduli(place, found[0]) if found else -1
                found = [place] if sign < 0 else found if sign else [*found, place]
        by_number = cmp_to_key(Number.compare)
        record.places = sorted(found, key=lambda place: by_number(place.number), reverse=True)
    return record.places
