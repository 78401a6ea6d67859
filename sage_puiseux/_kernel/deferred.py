"""
Long truncations, left in the layout in which they were computed.

Copying a million coefficients into another layout costs more than a recurrence takes to find them,
and most callers read only a few.
"""

from abc import ABC, abstractmethod
from typing import Any

from sage.rings.rational import Rational

from .._geometry.exponents import Exponent, IntegerVector
from .conversions import ring
from .fields import Field
from .finite_series import FiniteSeries
from .memory import note_kept
from .numbers import Number
from .sizes import Size

Entries = dict[IntegerVector, Any]


class Layout(ABC):
    """The coefficients of a graded series, by points whose first entry is the scaled grade."""

    field: Field
    scale: IntegerVector

    @abstractmethod
    def coordinates_at(self, point: IntegerVector) -> Entries:
        """Return the rational coefficients at one point, by the powers of the generators."""

    @abstractmethod
    def entries_between(self, low: int | None, high: int) -> Entries:
        """Return the entries whose scaled grade is at least ``low`` and less than ``high``."""

    def coefficient(self, exponent: Exponent) -> Number:
        point = [entry * scale for entry, scale in zip(exponent, self.scale, strict=True)]
        is_integral = all(entry.is_integer() for entry in point)
        coordinates = self.coordinates_at(tuple(map(int, point))) if is_integral else {}
        return Number(self.field, ring(self.field.rank).from_dict(coordinates))


class DeferredSeries(FiniteSeries):
    """A non-zero graded series that builds its polynomial only when that is used."""

    __slots__ = ("_end", "_size", "layout")

    def __init__(self, layout: Layout, precision: Rational, size: Size) -> None:
        self.field, self.scale = layout.field, layout.scale
        self.layout, self._size = layout, size
        self._end = int((precision * layout.scale[0]).ceil())

    def __getattr__(self, name: str) -> Any:
        if name not in ("polynomial", "shift"):
            raise AttributeError(name)
        entries = self.layout.entries_between(None, self._end)
        built = FiniteSeries.from_entries(self.field, self.scale, entries)
        note_kept(built)
        self.shift, self.polynomial = built.shift, built.polynomial
        return getattr(self, name)

    def __bool__(self) -> bool:
        return True

    @property
    def size(self) -> int:
        return self._size.terms

    @property
    def bytes(self) -> int:
        return self._size.memory

    def is_cut_by(self, precision: Rational) -> bool:
        return bool((precision * self.scale[0]).ceil() < self._end)

    def coefficient(self, exponent: Exponent) -> Number:
        is_kept = exponent[0] * self.scale[0] < self._end
        return self.layout.coefficient(exponent) if is_kept else Number.rational(0)

    def entries_between(self, low: Rational | None, high: Rational) -> Entries:
        start = None if low is None else int((low * self.scale[0]).ceil())
        return self.layout.entries_between(
            start, min(self._end, int((high * self.scale[0]).ceil()))
        )
