"""Algebraic numbers as a person would write them."""

from sage.rings.qqbar import AA, QQbar
from sage.rings.rational import Rational

from .._arithmetic.flint.conversions import to_rational
from .._arithmetic.numbers.numbers import ZERO, Number
from .._arithmetic.numbers.qqbar import principal_power, to_qqbar
from .._base.aliases import Coefficient, Expression

# In a larger field a short form is unlikely, and a minimal polynomial is slow.
_SMALL_DEGREE = 16
_SHORT_TEXT = 48


def _quadratic(number: Number) -> Expression:
    """The number has degree 2 at most."""
    from sage.symbolic.ring import SR

    if (rational := number.as_rational()) is not None:
        return SR(to_rational(rational))
    constant, linear, leading = map(to_rational, number.minimal_polynomial.coeffs())
    middle = -linear / leading / 2
    top, bottom = (middle**2 - constant / leading).as_integer_ratio()
    root = SR(abs(top * bottom)).sqrt() / bottom * (1 if top > 0 else SR(-1).sqrt())
    return middle + number.compare(Number.rational(middle)) * root


def _by_radicals(number: Number) -> Expression | None:
    """Write a root of a quadratic number, times a power of I."""
    from sage.symbolic.ring import SR

    polynomial = number.minimal_polynomial
    if polynomial.degree() <= 2:
        return _quadratic(number)
    index = int(polynomial.deflation()[1])
    if polynomial.degree() > 2 * index:
        return None
    for turn in range(4):
        unit = principal_power(Number.rational(-1), Rational((turn, 2)))
        turned = number / unit
        if turned.is_real() and turned.compare(ZERO) > 0:
            return SR(-1).sqrt() ** turn * _quadratic(turned**index) ** Rational((1, index))
    if index == 2:
        return number.compare(ZERO) * _quadratic(number**2).sqrt()
    return None


def short_form(number: Number) -> Expression:
    """Return radicals if they are short, and else the element of QQbar as a symbolic constant."""
    from sage.symbolic.ring import SR

    number = number.shrunk()
    is_small = number.field.degree <= _SMALL_DEGREE and all(
        c.height_bits() < 8 * _SHORT_TEXT for c in number.polynomial.coeffs()
    )
    found = _by_radicals(number) if is_small or not number.field.rank else None
    if found is not None and (len(repr(found)) <= _SHORT_TEXT or not number.field.rank):
        return found
    value = to_qqbar(number)
    return SR(value.real() if number.is_real() else value)


def modulus(number: Number) -> tuple[Coefficient, Expression]:
    """Return it in AA, and in its short form."""
    from sage.symbolic.ring import SR

    if not number.is_real():
        if number.field.degree**2 > _SMALL_DEGREE:
            value = AA(abs(QQbar(to_qqbar(number))))
            return value, SR(value)
        number = principal_power(number * number.conjugate(), Rational((1, 2)))
    positive = -number if number.compare(ZERO) < 0 else number
    return to_qqbar(positive).real(), short_form(positive)
