"""The asymptotic expansion of a series' coefficients, as users see it."""

import re
from functools import cached_property
from itertools import groupby

from sage.rings.integer import Integer
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .._algebraic.questions.rationality import lies_over
from .._arithmetic.numbers.numbers import Number
from .._arithmetic.numbers.qqbar import to_qqbar
from .._base import sage_internals
from .._base.aliases import Coefficient, Expression, Given, Ring
from .._interface.basics.arguments import as_integer, is_symbolic
from .._interface.basics.classes import SeriesElement
from .._interface.output.text import LATEX, TEXT, Style
from .._saved import Saved
from .numbers import modulus, short_form
from .transfer import GrowthTerm, growth_terms


def _gamma(fraction: Rational) -> Expression:
    from sage.functions.gamma import gamma
    from sage.symbolic.ring import SR

    return SR(gamma(fraction))


def _algebraic(term: GrowthTerm) -> Coefficient:
    return to_qqbar(term.number) * (1 if term.radical is None else term.radical)


def _constant(term: GrowthTerm) -> Expression:
    """Return it without the gamma function."""
    from sage.symbolic.ring import SR

    return short_form(term.number) if term.radical is None else SR(_algebraic(term))


def _outside(text: str) -> str:
    """Drop all that is in brackets."""
    shorter = re.sub(r"\([^()]*\)|\{[^{}]*\}", "", text)
    return text if shorter == text else _outside(shorter)


class _Writer:
    def __init__(self, style: Style) -> None:
        self._style = style

    def _factor(self, value: Expression) -> str:
        text = self._style.number(value)
        return self._style.brackets.format(text) if re.search(" [-+] ", _outside(text)) else text

    def power(self, base: Expression) -> list[str]:
        text, style = self._style.number(base), self._style
        is_bare = re.fullmatch(r"[\w.?]+", _outside(text))
        power = f"{text if is_bare else style.brackets.format(text)}^n"
        return [] if text == "1" else [power]

    def product(
        self, constant: Expression, above: list[str], below: list[str], exponent: Rational
    ) -> str:
        """Write a term as one quotient, with its sign in front."""
        style, is_written_out = self._style, "?" not in repr(constant)
        top, bottom = constant.numerator_denominator() if is_written_out else (constant, 1)
        powers = [style.power_of("n", abs(exponent))] * bool(exponent)
        first = self._factor(top)
        sign, first = ("-", first[1:]) if first.startswith("-") else ("", first)
        above = [first] * (first != "1") + above + powers * (exponent > 0)
        below = [self._factor(bottom)] * (str(bottom) != "1") + below + powers * (exponent < 0)
        text = style.times.join(above) or "1"
        return sign + (style.quotient(text, style.times.join(below)) if below else text)

    def group(self, terms: list[GrowthTerm], error: str | None) -> str:
        """Write the terms of one base and one gamma value, as a multiple of the first."""
        first, style = terms[0], self._style
        gamma = [style.number(_gamma(first.fraction))] * (first.fraction != 1)
        lead = self.product(
            _constant(first), self.power(short_form(first.base)), gamma, first.exponent
        )
        ratios = [
            self.product(short_form(t.number / first.number), [], [], t.exponent - first.exponent)
            for t in terms
        ]
        if len(ratios) == 1 and error is None:
            return lead
        inner = style.brackets.format(self.total([*ratios, *filter(None, [error])]))
        return inner if lead == "1" else lead + style.times + inner

    def total(self, texts: list[str]) -> str:
        return " + ".join(texts).replace(" + -", " - ")

    def big_o(self, factors: list[str], exponent: Rational) -> str:
        powers = [self._style.power_of("n", exponent)] * bool(exponent)
        return "O" + self._style.brackets.format(self._style.times.join(factors + powers) or "1")


class CoefficientAsymptotics(Saved, name="coefficient asymptotics"):
    r"""
    A sum of terms `c\, b^n n^\alpha` that equals a series' coefficients up to an O-term.

    :meth:`~sage_puiseux.PuiseuxSeriesFieldElement.coefficient_asymptotics` makes it. Two are equal
    if they come from one series and one precision.

    EXAMPLES::

        sage: K.<x> = PuiseuxSeriesField(QQ)
        sage: A = (1/sqrt(1 - 4*x)).coefficient_asymptotics(2); A
        4^n/(sqrt(pi)*n^(1/2))*(1 - 1/(8*n) + O(n^-2))
        sage: SR(A)
        4^n/(sqrt(pi)*sqrt(n)) - 1/8*4^n/(sqrt(pi)*n^(3/2))
    """

    def __init__(self, series: SeriesElement, precision: Rational) -> None:
        # The series has integer exponents.
        self._series, self._precision = series, precision
        self._terms, self._error = growth_terms(series._series, precision)

    def _data(self) -> tuple[object, ...]:
        return (self._series, self._precision)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CoefficientAsymptotics):
            return NotImplemented
        return self._data() == other._data()

    def __hash__(self) -> int:
        return hash((self._precision, self._error))

    def _text(self, style: Style) -> str:
        if self._error is None:
            return "0"
        writer, first = _Writer(style), self._terms[0]
        groups: dict[tuple[int, Rational], list[GrowthTerm]] = {}
        for term in sorted(self._terms, key=lambda term: -term.exponent):
            groups.setdefault((id(term.base), term.fraction), []).append(term)
        if len(groups) == 1:
            return writer.group(self._terms, writer.big_o([], self._error - first.exponent))
        error = writer.big_o(writer.power(modulus(first.base)[1]), self._error)
        return writer.total([*(writer.group(each, None) for each in groups.values()), error])

    def _repr_(self) -> str:
        return self._text(TEXT)

    def _latex_(self) -> str:
        return self._text(LATEX)

    def terms(self) -> list[tuple[Expression, Coefficient, Rational]]:
        r"""
        Return ``(c, base, exponent)`` for each term ``c * base^n * n^exponent``, the largest first.

        The constant is symbolic: an algebraic number over a value of the gamma function. The base
        lies in ``QQbar``.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQ)
            sage: (1/sqrt(1 - 4*x^2)).coefficient_asymptotics(1).terms()
            [(1/2*sqrt(2)/sqrt(pi), 2, -1/2), (1/2*sqrt(2)/sqrt(pi), -2, -1/2)]
        """
        return [
            (_constant(term) / _gamma(term.fraction), to_qqbar(term.base), term.exponent)
            for term in sorted(self._terms, key=lambda term: -term.exponent)
        ]

    def _at(self, n: Expression) -> Expression:
        parts = (
            _constant(t) / _gamma(t.fraction) * short_form(t.base) ** n * n**t.exponent
            for t in self._terms
        )
        return n.parent().sum(parts)

    def _symbolic_(self, ring: Ring) -> Expression:
        return self._at(ring.symbol("n"))

    @cached_property
    def _is_real(self) -> bool:
        return lies_over(self._series._series, Number.is_real)

    def __call__(self, n: Given) -> Expression:
        r"""
        Return the sum of the terms, exactly: at a positive integer, or at a symbolic expression.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQ)
            sage: f = 1/sqrt(1 - 2*x + 5*x^2)
            sage: (f.coefficient_asymptotics()(100)/f[100]).n(digits=6)
            1.00000
        """
        from sage.symbolic.ring import SR

        if is_symbolic(n) and n.variables():
            return self._at(n)
        n = Integer(as_integer(n, "index", least=1))
        total = SR.zero()
        terms = sorted(self._terms, key=lambda term: term.fraction)
        for fraction, group in groupby(terms, key=lambda term: term.fraction):
            sums: dict[int, GrowthTerm] = {}
            for term in group:
                number = term.number * Number.rational(n ** (term.exponent - fraction))
                known = sums.get(id(term.base))
                sums[id(term.base)] = term._replace(
                    number=known.number + number if known else number
                )
            value = QQbar.sum(_algebraic(t) * _power(t.base, n) for t in sums.values())
            total += (
                SR(_plain(value.real() if self._is_real else value))
                * n**fraction
                / _gamma(fraction)
            )
        return total


def _power(base: Number, n: Integer) -> Coefficient:
    return to_qqbar(base ** int(n))


def _plain(value: Coefficient) -> Coefficient:
    """Return a number that is plainly rational as one."""
    return QQ(value) if sage_internals.is_plainly_rational(value) else value
