"""A series as text or LaTeX: its first terms, or one formula for all of it."""

from .._common.classes import SeriesElement
from .._common.views import FractionView, SeriesView
from .closed_forms import ClosedForms
from .text import Style, format_terms, monomial_text


def format_series(element: SeriesElement, style: Style) -> str:
    """
    Write the terms that the field's view shows, or a formula if the element asks for that.

    Dots at the end mean that the series is infinite, or that it would take long to tell.
    """
    field, view = element.parent(), element.parent()._view
    taken = field._symbols
    if element._prints_closed:
        forms = ClosedForms(field._flat, taken, style)
        # Sage's polynomials and series may print further terms right after a coefficient.
        return forms.text(element._series) + forms.legend(in_brackets=True)
    # Coefficients that are series in parameters print as formulas. Sage prints all others.
    has_formulas = isinstance(view, SeriesView) and not isinstance(view, FractionView)
    forms = ClosedForms(view.parameters if has_formulas else field._flat, taken, style)
    shown, names, terms = view.shown(element._series), style.names(field), []
    for exponent, c in shown.terms:
        coefficient = forms.text(c) if has_formulas else style.number(view.write(c))
        terms.append((monomial_text(names, exponent, style), coefficient))
    if shown.omitted:
        terms.insert(-1, (style.gap.format(shown.omitted), "1"))
    elif shown.omitted is None:
        terms.append((style.dots, "1"))
    return format_terms(terms, style) + forms.legend()
