"""The first terms of a series as text."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sage.misc.latex import latex
from sage.rings.rational import Rational

from ..._algebraic.graph.series import Series
from ..._algebraic.leading.terms import first_terms
from ..._base.aliases import Coefficient, Real
from ..._base.options import option
from ..._geometry.exponents import Exponent
from ..basics.classes import SeriesField


class Style(NamedTuple):
    number: Callable[[Coefficient], str]
    power: Callable[[str, Rational], str]
    times: str
    brackets: str
    dots: str


TEXT = Style(
    repr, lambda name, e: f"{name}^{e}" if e.is_integer() else f"{name}^({e})", "*", "({})", "..."
)
LATEX = Style(
    lambda c: str(latex(c)), lambda name, e: f"{name}^{{{e}}}", " ", r"\left({}\right)", r"\cdots"
)


def monomial_text(names: Sequence[str], exponent: Sequence[Real], style: Style = TEXT) -> str:
    pairs = zip(names, map(Rational, exponent), strict=True)
    return style.times.join(n if e == 1 else style.power(n, e) for n, e in pairs if e)


def format_series(field: SeriesField, series: Series, names: Sequence[str], style: Style) -> str:
    length = option("display_length")
    terms = first_terms(series, length + 1)[: length + 1]
    return format_terms(
        [(e, style.number(field._coefficients.write(c))) for e, c in terms], names, style
    )


def format_terms(terms: Sequence[tuple[Exponent, str]], names: Sequence[str], style: Style) -> str:
    """The coefficients are given as text. A term past the display length becomes the dots."""
    length, text = option("display_length"), ""
    for exponent, value in terms[:length]:
        powers = monomial_text(names, exponent, style)
        is_sum = re.search(" [+-] ", re.sub(r"\(.*?\)", "", value))
        if (powers or text) and is_sum:
            value = style.brackets.format(value)
        sign, value = ("-", value[1:]) if value.startswith("-") else ("+", value)
        term = (
            powers if powers and value == "1" else style.times.join(filter(None, [value, powers]))
        )
        text += f" {sign} {term}" if text else sign.strip("+") + term
    return f"{text} + {style.dots}" if len(terms) > length else text or "0"
