"""The terms of orbit equations as formulas."""

from collections.abc import Iterable, Sequence

from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from .._base.aliases import Given, Ring
from .._interface.basics.classes import SeriesElement, SeriesField
from .._interface.basics.rings import numbers_under
from .._interface.output.closed_forms import ClosedForms
from .._interface.output.text import Style, format_terms, monomial_text


def as_formulas(rows: Iterable[Sequence[Given]]) -> list[Given]:
    """Return the tuples with series that print as formulas."""
    return [
        tuple(f._as_formula() if isinstance(f, SeriesElement) else f for f in row) for row in rows
    ]


class TermWriter:
    """One root has one name in all that this writes."""

    def __init__(self, field: SeriesField, style: Style) -> None:
        self._field, self._style = field, style
        self._forms = ClosedForms(field._flat, [*field._flat.variable_names(), "t"], style)
        self.legend = self._forms.legend

    def _text(self, value: Given) -> str:
        return self._forms.text(self._field(value)._series)

    def total(self, terms: Iterable[Sequence[SeriesElement]]) -> str:
        def value(u: SeriesElement, v: SeriesElement) -> str:
            return "F" + self._style.brackets.format(f"{self._text(u)}, {self._text(v)}")

        return format_terms(((value(u, v), self._text(c)) for c, u, v in terms if c), self._style)

    def in_t(self, coefficients: Sequence[Given]) -> str:
        terms = (
            (monomial_text("t", [k], self._style), self._text(c))
            for k, c in enumerate(coefficients)
            if c
        )
        return format_terms(terms, self._style)


def with_legend(text: str, base: Ring) -> str:
    """Say which number a field's generator is, unless its name does."""
    numbers = numbers_under(base)
    if numbers is QQ or not numbers.variable_name().startswith("alpha"):
        return text
    return f"{text} where {numbers.gen()} = {QQbar(numbers.gen())}"
