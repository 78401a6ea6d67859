"""A series as text."""

from .._common.classes import SeriesElement
from .._common.views import FractionView, SeriesView
from .closed_forms import ClosedForms
from .text import Style, format_terms, monomial_text


def format_series(element: SeriesElement, style: Style) -> str:
    """Dots at the end mean that the series is infinite, or that it would take long to tell."""
    field, view = element.parent(), element.parent()._view
    has_closed_forms = isinstance(view, SeriesView) and not isinstance(view, FractionView)
    is_inner = has_closed_forms and not element._prints_closed
    forms = ClosedForms(
        view.parameters if is_inner else field._flat, field._flat.variable_names(), style
    )
    if element._prints_closed:
        # Sage's polynomials and series may print further terms right after a coefficient.
        return forms.text(element._series) + forms.legend(in_brackets=True)
    shown, names = view.shown(element._series), style.names(field)
    terms = [
        (
            monomial_text(names, exponent, style),
            forms.text(c) if has_closed_forms else style.number(view.write(c)),
        )
        for exponent, c in shown.terms
    ]
    if shown.omitted:
        terms.insert(-1, (style.gap.format(shown.omitted), "1"))
    elif shown.omitted is None:
        terms.append((style.dots, "1"))
    return format_terms(terms, style) + forms.legend()
