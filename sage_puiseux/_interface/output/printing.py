"""The first terms of a series as text."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sage.misc.latex import latex
from sage.rings.rational import Rational

from ..._algebraic.graph.nodes import as_finite
from ..._algebraic.leading.terms import first_terms
from ..._algebraic.questions.truncation import evident_finite_form
from ..._arithmetic.finite.finite_series import Term
from ..._base.aliases import Coefficient, Real
from ..._base.options import option
from ..._geometry.exponents import Exponent
from ..basics.classes import SeriesElement


class Style(NamedTuple):
    number: Callable[[Coefficient], str]
    power: Callable[[str, Rational], str]
    times: str
    brackets: str
    dots: str
    gap: str


TEXT = Style(
    repr,
    lambda name, e: f"{name}^{e}" if e.is_integer() else f"{name}^({e})",
    "*",
    "({})",
    "...",
    "... ({} more terms) ...",
)
LATEX = Style(
    lambda c: str(latex(c)),
    lambda name, e: f"{name}^{{{e}}}",
    " ",
    r"\left({}\right)",
    r"\cdots",
    r"\cdots \text{{ ({} more terms) }} \cdots",
)


def monomial_text(names: Sequence[str], exponent: Sequence[Real], style: Style = TEXT) -> str:
    pairs = zip(names, map(Rational, exponent), strict=True)
    return style.times.join(n if e == 1 else style.power(n, e) for n, e in pairs if e)


def format_series(element: SeriesElement, names: Sequence[str], style: Style) -> str:
    """Dots at the end mean that the series is infinite, or that it would take long to tell."""
    field, series, length = element.parent(), element._series, option("display_length")

    def text_of(terms: Sequence[Term]) -> list[tuple[Exponent, str]]:
        return [(e, style.number(field._coefficients.write(c))) for e, c in terms]

    first = [] if as_finite(series) else first_terms(series, length + 1)[: length + 1]
    if 0 < len(first) <= length:
        return format_terms(text_of(first), names, style)
    whole = evident_finite_form(series)
    if whole is None:
        return f"{format_terms(text_of(first[:length]), names, style)} + {style.dots}"
    count = len(whole.points() if whole.field.rank else whole)
    if count <= max(option("finite_display_length"), length + 1):
        return format_terms(text_of(whole.terms(series.order)), names, style)
    start, end = (
        format_terms(text_of(whole.first_terms(order, number)), names, style)
        for order, number in ((series.order, length), (series.order.reversed(), 1))
    )
    gap = style.gap.format(count - length - 1)
    return f"{start} + {gap} " + (f"- {end[1:]}" if end.startswith("-") else f"+ {end}")


def format_terms(terms: Sequence[tuple[Exponent, str]], names: Sequence[str], style: Style) -> str:
    """The coefficients are given as text."""
    pieces: list[str] = []
    for exponent, value in terms:
        powers = monomial_text(names, exponent, style)
        is_sum = re.search(" [+-] ", re.sub(r"\(.*?\)", "", value))
        if (powers or pieces) and is_sum:
            value = style.brackets.format(value)
        sign, value = ("-", value[1:]) if value.startswith("-") else ("+", value)
        term = (
            powers if powers and value == "1" else style.times.join(filter(None, [value, powers]))
        )
        pieces.append(f" {sign} {term}" if pieces else sign.strip("+") + term)
    return "".join(pieces) or "0"
