"""What the layers under the public field and its elements may rely on in them."""

from typing import Self

from sage.rings.ring import Field
from sage.structure.element import FieldElement

from ..._algebraic.graph.nodes import finite
from ..._algebraic.graph.series import Series
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._base.aliases import Given
from ..._base.lock import Locked
from ..._geometry.order import MonomialOrder, Weights
from .coefficients import Coefficients


class SeriesField(Field, Locked):
    _weights: Weights
    _order: MonomialOrder
    _coefficients: Coefficients

    def _wrap(self, series: Series) -> "SeriesElement":
        return self.element_class(self, series)

    def _from_finite(self, series: FiniteSeries) -> "SeriesElement":
        return self._wrap(finite(self._order, series))


class SeriesElement(FieldElement, Locked):
    def __init__(self, parent: SeriesField, series: Series) -> None:
        FieldElement.__init__(self, parent)
        self._series = series

    def _new(self, series: Series) -> Self:
        return type(self)(self.parent(), series)

    def _position_of(self, variable: Given) -> int:
        names = self.parent().variable_names()
        if variable is None and len(names) == 1:
            return 0
        if str(variable) not in names:
            raise ValueError(
                f"give one of the field's variables, {', '.join(names)}, not {variable}"
            )
        return int(names.index(str(variable)))

    def _require_one_variable(self, what: str, cure: str) -> None:
        if self.parent().ngens() > 1:
            raise ValueError(f"{what} needs a field in one variable; {cure}")
