"""Algebraic numbers and asymptotic expansions, as a person would write them."""

import re

from sage.rings.qqbar import AA, QQbar
from sage.rings.rational import Rational

from .._arithmetic.algebraic_numbers import ONE, ZERO, Number
from .._arithmetic.flint_polynomials import to_rational
from .._arithmetic.qqbar import principal_power, to_qqbar
from .._base.aliases import Coefficient, Expression
from .._common.arguments import is_symbolic
from .._output.text import TEXT, Style, is_sum, outside_brackets
from .curve import Periodic
from .transfer import GrowthTerm, grouped

# In a larger field a short form is unlikely, and a minimal polynomial is slow.
_SMALL_DEGREE = 16
_SHORT_TEXT = 48
_CANCELLATION = 64


def _quadratic(number: Number, is_for_values: bool) -> Expression:
    """The number has degree 2 at most."""
    from sage.symbolic.ring import SR

    if (rational := number.as_rational()) is not None:
        return SR(to_rational(rational))
    constant, linear, leading = map(to_rational, number.minimal_polynomial.coeffs())
    middle, norm = -linear / leading / 2, constant / leading
    top, bottom = (middle**2 - norm).as_integer_ratio()
    root = SR(abs(top * bottom)).sqrt() / bottom * (1 if top > 0 else SR(-1).sqrt())
    sign = number.compare(Number.rational(middle))
    # The two summands nearly cancel if the conjugate is far larger, and floats then lose digits.
    if is_for_values and sign * middle < 0 and _CANCELLATION * abs(norm) < 4 * middle**2:
        return norm / (middle - sign * root)
    return middle + sign * root


def _by_radicals(number: Number, is_for_values: bool) -> Expression | None:
    """Write a root of a quadratic number, times a power of I."""
    from sage.symbolic.ring import SR

    polynomial = number.minimal_polynomial
    if polynomial.degree() <= 2:
        return _quadratic(number, is_for_values)
    index = int(polynomial.deflation()[1])
    if polynomial.degree() > 2 * index:
        return None
    for turn in range(4):
        unit = principal_power(Number.rational(-1), Rational((turn, 2)))
        turned = number / unit
        if turned.is_real() and turned.compare(ZERO) > 0:
            radicand = _quadratic(turned**index, is_for_values)
            # A power of I would stay in the Gaussian field, which does not mix with AA.
            unit_factor = (-1) ** (turn // 2) * (SR(-1).sqrt() if turn % 2 else 1)
            return unit_factor * radicand ** Rational((1, index))
    if index == 2:
        return number.compare(ZERO) * _quadratic(number**2, is_for_values).sqrt()
    return None


def short_form(number: Number, is_for_values: bool = False) -> Expression | Coefficient:
    """
    Return radicals if they are short, and else the element of QQbar.

    That stays out of SR, where an interrupt while it is printed would end the process. A form
    that is meant for values, and not for reading, has no difference that nearly cancels.
    """
    number = number.shrunk()
    is_small = number.field.degree <= _SMALL_DEGREE and all(
        c.height_bits() < 8 * _SHORT_TEXT for c in number.polynomial.coeffs()
    )
    found = _by_radicals(number, is_for_values) if is_small or not number.field.rank else None
    if found is not None and (len(repr(found)) <= _SHORT_TEXT or not number.field.rank):
        return found
    value = to_qqbar(number)
    return value.real() if number.is_real() else value


def modulus(number: Number) -> tuple[Coefficient, Expression | Coefficient]:
    """Return it in AA, and in its short form."""
    if not number.is_real():
        if number.field.degree**2 > _SMALL_DEGREE:
            value = AA(abs(QQbar(to_qqbar(number))))
            return value, value
        number = principal_power(number * number.conjugate(), Rational((1, 2)))
    positive = -number if number.compare(ZERO) < 0 else number
    return to_qqbar(positive).real(), short_form(positive)


def gamma_value(fraction: Rational) -> Expression:
    from sage.functions.gamma import gamma
    from sage.symbolic.ring import SR

    return SR(gamma(fraction))


def constant_of(
    term: GrowthTerm, period: int, factor: Number = ONE, is_for_values: bool = False
) -> Expression | Coefficient:
    """Return it times a factor, for a power of n = period*(m + shift), and without the gamma."""
    degree = term.number.field.degree * factor.field.degree
    if term.radical is None and (period == 1 or degree <= _SMALL_DEGREE):
        scale = principal_power(Number.rational(period), -term.exponent)
        return short_form(term.number * factor * scale, is_for_values)
    return term.algebraic() * to_qqbar(factor) * QQbar(period) ** -term.exponent


def number_text(value: Expression | Coefficient, style: Style) -> str:
    """Sage's LaTeX for QQbar keeps the "e10" of its text, which reads as Euler's number."""
    text = style.number(value)
    return text if style is TEXT else re.sub(r"\?e(-?\d+)", r"? \\times 10^{\1}", text)


class Writer:
    def __init__(self, style: Style, series: Periodic) -> None:
        self._style, self._period, self._offset = style, series.period, series.offset

    def _times(self, factors: list[str]) -> str:
        """In LaTeX, a space before a number would make one number of two, as in "3 2^n"."""
        text = factors[0] if factors else "1"
        for factor in factors[1:]:
            needs_dot = self._style is not TEXT and re.match(r"\d|\\frac", factor)
            text += (r" \cdot " if needs_dot else self._style.times) + factor
        return text

    def _factor(self, value: Expression) -> str:
        text = number_text(value, self._style)
        return self._style.brackets.format(text) if is_sum(text) else text

    def _power(self, base: Expression) -> list[str]:
        style, text, exponent = self._style, number_text(base, self._style), "n"
        if not re.fullmatch(r"[\d.?]+|\w+", outside_brackets(text)):
            text = style.brackets.format(text)
        if self._period > 1:
            top = f"n - {self._offset}" if self._offset else "n"
            exponent = style.exponent.format(TEXT.quotient(top, str(self._period)))
        return [] if text == "1" else [f"{text}^{exponent}"]

    def _product(
        self, constant: Expression, above: list[str], below: list[str], exponent: Rational
    ) -> str:
        """Write a term as one quotient, with its sign in front."""
        style = self._style
        top, bottom = constant.numerator_denominator() if is_symbolic(constant) else (constant, 1)
        powers = [style.power_of("n", abs(exponent))] * bool(exponent)
        first = self._factor(top)
        sign, first = ("-", first[1:]) if first.startswith("-") else ("", first)
        above = [first] * (first != "1") + above + powers * (exponent > 0)
        below = [self._factor(bottom)] * (str(bottom) != "1") + below + powers * (exponent < 0)
        text = self._times(above)
        return sign + (style.quotient(text, self._times(below)) if below else text)

    def _ratio(self, term: GrowthTerm, first: GrowthTerm) -> str:
        gap = first.exponent - term.exponent
        ratio = term.number / first.number * Number.rational(self._period**gap)
        return self._product(short_form(ratio), [], [], -gap)

    def _group(self, terms: list[GrowthTerm], errors: list[str]) -> str:
        """Write the terms of one base and one gamma value, as a multiple of the first."""
        first, style = terms[0], self._style
        gamma = [style.number(gamma_value(first.fraction))] * (first.fraction != 1)
        power = self._power(short_form(first.base))
        lead = self._product(constant_of(first, self._period), power, gamma, first.exponent)
        if not (terms[1:] or errors):
            return lead
        inner = style.brackets.format(_total([self._ratio(t, first) for t in terms] + errors))
        return inner if lead == "1" else lead + style.times + inner

    def _big_o(self, factors: list[str], exponent: Rational) -> str:
        powers = [self._style.power_of("n", exponent)] * bool(exponent)
        return "O" + self._style.brackets.format(self._times(factors + powers))

    def expansion(self, terms: list[GrowthTerm], error: Rational) -> str:
        groups = grouped(terms)
        if len(groups) == 1:
            text = self._group(terms, [self._big_o([], error - terms[0].exponent)])
        else:
            big_o = self._big_o(self._power(modulus(terms[0].base)[1]), error)
            text = _total([*(self._group(group, []) for group in groups), big_o])
        if self._period == 1:
            return text
        words = self._style.words.format
        condition = f"n = {self._offset}{words(' mod ')}{self._period}"
        return text + words(" for ") + condition + words(", and 0 otherwise")


def _total(texts: list[str]) -> str:
    return " + ".join(texts).replace(" + -", " - ")
