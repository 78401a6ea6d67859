"""A long truncation that stays in the layout of the recurrence that computed it."""

from sage.rings.rational import Rational

from ..._geometry.exponents import Exponent
from ..finite.finite_series import FiniteSeries
from ..finite.memory import note_kept
from ..finite.tables import Table
from ..flint.conversions import MPoly
from ..flint.sizes import Size
from ..numbers.numbers import Number
from .stepping import Recurrence


class DeferredSeries(FiniteSeries):
    """
    A non-zero graded series that builds its polynomial only when that is used.

    Copying a million coefficients into another layout costs more than a recurrence takes to find
    them, and most callers read only a few.
    """

    __slots__ = ("_end", "_size", "layout")

    def __init__(self, layout: Recurrence, precision: Rational, size: Size) -> None:
        self.field, self.scale = layout.field, layout.scale
        self.layout, self._size = layout, size
        self._end = int((precision * layout.scale[0]).ceil())

    def __getattr__(self, name: str) -> MPoly:
        if name not in ("polynomial", "shift"):
            raise AttributeError(name)
        built = FiniteSeries.from_table(self.layout.table_between(None, self._end))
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

    def below(self, limit: Rational) -> FiniteSeries:
        if (limit * self.scale[0]).ceil() >= self._end:
            return self
        return FiniteSeries.from_table(self.table_between(None, limit))

    def coefficient(self, exponent: Exponent) -> Number:
        is_kept = exponent[0] * self.scale[0] < self._end
        return self.layout.coefficient(exponent) if is_kept else Number.rational(0)

    def table_between(self, low: Rational | None, high: Rational) -> Table:
        start = None if low is None else int((low * self.scale[0]).ceil())
        return self.layout.table_between(start, min(self._end, int((high * self.scale[0]).ceil())))


def series_below(layout: Recurrence, precision: Rational) -> FiniteSeries:
    size = layout.extend(precision)
    return (
        DeferredSeries(layout, precision, size)
        if size.terms
        else FiniteSeries.zero(len(layout.scale))
    )
