"""What all groups of methods of a series rely on."""

from typing import Any, Self

from sage.structure.element import FieldElement

from .._algebraic.series import Series


class SeriesElement(FieldElement):
    def __init__(self, parent: Any, series: Series) -> None:
        FieldElement.__init__(self, parent)
        self._series = series

    def _new(self, series: Series) -> Self:
        return type(self)(self.parent(), series)

    def _position_of(self, variable: Any) -> int:
        names = self.parent().variable_names()
        if variable is None and len(names) == 1:
            return 0
        if str(variable) not in names:
            raise ValueError(
                f"give one of the field's variables, {', '.join(names)}, not {variable}"
            )
        return int(names.index(str(variable)))
