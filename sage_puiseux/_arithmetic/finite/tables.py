"""Many terms outside FLINT, by columns, so that no loop over them runs in Python."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

from flint import fmpq, fmpz
from sage.rings.rational import Rational

from ..._geometry.exponents import Column, Exponent, IntegerVector, combination
from ..._geometry.order import MonomialOrder
from ..flint.variables import ring
from ..numbers.fields import Field
from ..numbers.numbers import Number

Term = tuple[Exponent, Number]


class Table(NamedTuple):
    """
    A row has a point, powers of the field's generators, and a value that is not zero.

    The point stands for the exponent ``point/scale``. No two rows have the same point and powers.
    """

    field: Field
    scale: IntegerVector
    columns: list[Column]
    values: Sequence[fmpq | fmpz]
    is_integral: bool = False
    """Whether the values are known to be of the type ``fmpz``."""

    @property
    def points(self) -> list[Column]:
        return self.columns[: len(self.scale)]

    def where(self, is_kept: Sequence[bool]) -> "Table":
        if all(is_kept):
            return self
        *columns, values = (list(compress(c, is_kept)) for c in (*self.columns, self.values))
        return self._replace(columns=columns, values=values)

    def ungraded(self) -> "Table":
        return self._replace(scale=self.scale[1:], columns=self.columns[1:])

    def translated(self, point: IntegerVector) -> "Table":
        """Add a point to all points."""
        pairs = zip(self.columns, point, strict=False)
        moved = [combination([column], [1], offset) for column, offset in pairs]
        return self._replace(columns=moved + self.columns[len(point) :])

    def sorted(self, order: MonomialOrder) -> "Table":
        if len(self.values) <= 1:
            return self
        corners = [tuple(map(extreme, self.points)) for extreme in (min, max)]
        keys = combination(self.points, order.integer_form(corners, self.scale))
        places = sorted(range(len(keys)), key=keys.__getitem__)
        *columns, values = (list(map(c.__getitem__, places)) for c in (*self.columns, self.values))
        return self._replace(columns=columns, values=values)

    def exponents(self) -> list[Exponent]:
        columns = (
            map({a: Rational((a, scale)) for a in set(column)}.__getitem__, column)
            for column, scale in zip(self.columns, self.scale, strict=False)
        )
        return list(zip(*columns, strict=True)) if self.scale else [()] * len(self.values)

    def terms(self) -> list[Term]:
        field, numbers = self.field, ring(self.field.rank)
        if not field.rank:
            found = [Number(field, value) for value in map(numbers.constant, self.values)]
            return list(zip(self.exponents(), found, strict=True))
        coordinates: dict[Exponent, dict[IntegerVector, fmpq]] = {}
        powers = zip(*self.columns[len(self.scale) :], strict=True)
        for exponent, key, value in zip(self.exponents(), powers, self.values, strict=True):
            coordinates.setdefault(exponent, {})[key] = value
        return [(e, Number(field, numbers.from_dict(c))) for e, c in coordinates.items()]

    def rationals(self) -> Sequence[int | Rational]:
        """Return the values in types that Sage's rings take."""
        if self.is_integral:
            return list(map(int, self.values))
        tops, bottoms = (
            [int(c.numerator) for c in self.values],
            [c.denominator for c in self.values],
        )
        if max(bottoms, default=1) == 1:
            return tops
        return list(map(Rational, zip(tops, map(int, bottoms), strict=True)))
