"""Sums of terms as plain text and as LaTeX."""

import re
from collections.abc import Iterable, Sequence

from sage.misc.latex import latex, latex_variable_name
from sage.rings.rational import Rational

from .._base.aliases import Coefficient, Real, Ring


def outside_brackets(text: str) -> str:
    shorter = re.sub(r"\([^(){}]*\)|\{[^(){}]*\}", "", text)
    return text if shorter == text else outside_brackets(shorter)


def is_sum(text: str) -> bool:
    return bool(re.search(" [+-] ", outside_brackets(text)))


class Style:
    times, brackets, dots, words = "*", "({})", "...", "{}"
    gap = "... ({} more terms) ..."
    exponent, _square_root = "({})", "sqrt({})"

    def number(self, value: Coefficient) -> str:
        return repr(value)

    def name(self, name: str) -> str:
        return name

    def names(self, field: Ring) -> Sequence[str]:
        return list(field.variable_names())

    def power_of(self, base: str, exponent: Rational) -> str:
        if exponent == 1:
            return base
        return f"{base}^{exponent}" if exponent.is_integer() else f"{base}^({exponent})"

    def radical(self, base: str, is_name: bool, exponent: Rational) -> str:
        if 2 * exponent == 1:
            return self._square_root.format(base)
        return self.power_of(base if is_name else self.brackets.format(base), exponent)

    def quotient(self, top: str, bottom: str) -> str:
        is_compound = re.search("[ *]", outside_brackets(bottom))
        return f"{f'({top})' if is_sum(top) else top}/{f'({bottom})' if is_compound else bottom}"


class _Latex(Style):
    times, brackets, dots, words = " ", r"\left({}\right)", r"\cdots", r"\text{{{}}}"
    gap = r"\cdots \text{{ ({} more terms) }} \cdots"
    exponent, _square_root = "{{{}}}", r"\sqrt{{{}}}"

    def number(self, value: Coefficient) -> str:
        return str(latex(value))

    def name(self, name: str) -> str:
        return str(latex_variable_name(name))

    def names(self, field: Ring) -> Sequence[str]:
        return list(field.latex_variable_names())

    def power_of(self, base: str, exponent: Rational) -> str:
        return base if exponent == 1 else f"{base}^{{{exponent}}}"

    def quotient(self, top: str, bottom: str) -> str:
        sign = "-" if top.startswith("-") and not is_sum(top) else ""
        return rf"{sign}\frac{{{top.removeprefix(sign)}}}{{{bottom}}}"


TEXT, LATEX = Style(), _Latex()


def monomial_text(names: Sequence[str], exponent: Sequence[Real], style: Style = TEXT) -> str:
    pairs = zip(names, map(Rational, exponent), strict=True)
    return style.times.join(style.power_of(name, e) for name, e in pairs if e)


def format_terms(terms: Iterable[tuple[str, str]], style: Style) -> str:
    """Each term is the text of a monomial, and that of its coefficient."""
    pieces: list[str] = []
    for powers, value in terms:
        if (powers or pieces) and is_sum(value):
            value = style.brackets.format(value)
        sign, value = ("-", value[1:]) if value.startswith("-") else ("+", value)
        term = (
            powers if powers and value == "1" else style.times.join(filter(None, [value, powers]))
        )
        pieces.append(f" {sign} {term}" if pieces else sign.strip("+") + term)
    return "".join(pieces) or "0"
