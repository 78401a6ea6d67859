"""
Algebraic numbers in radicals. All that shows a number in radicals gets it from here.

- :func:`radical_form` is for the coefficients of formulas. It gives radicals wherever Sage finds
  them, however long they are.
- :func:`short_form` is for the constants of growth formulas, which often lie in fields so large
  that Sage's search would not end. It gives radicals only if they are short.

Both return a symbolic expression, or else the element of ``QQbar`` or ``AA``. That is not put into
the symbolic ring, where an interrupt while it is printed would end the process.

ALGORITHM:

A short form is a root of a quadratic number. So the minimal polynomial must be of degree at most 2
in z^k. If the number is positive up to a power of I, it is that power times the positive k-th root
of its k-th power. Otherwise only k = 2 is written, as plus or minus the principal square root.
"""

from collections.abc import Iterable, Sequence

from sage.rings.number_field.number_field_base import NumberField
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from .._arithmetic.algebraic_numbers import ZERO, Number
from .._arithmetic.flint_polynomials import to_rational
from .._arithmetic.qqbar import principal_power, to_qqbar
from .._base.aliases import Coefficient, Expression, Real

# In a field of higher degree, a short form is unlikely and the minimal polynomial is slow to find.
SMALL_DEGREE = 16
# Radicals with more characters than this are harder to read than the digits of the number.
_SHORT_TEXT = 48
# A difference may lose this factor in floats. Past it, a longer form that loses nothing is taken.
_CANCELLATION = 64


def radical_form(value: Coefficient) -> Expression | Coefficient:
    """Write an element of ``QQbar``, of ``AA`` or of an embedded number field."""
    field = value.parent()
    if value in QQ:
        return QQ(value)
    if isinstance(field, NumberField) and field.degree() == 2:
        # All numbers of one field then show the same radical, which can cancel between them.
        return (value[0] + value[1] * radical_form(QQbar(field.gen()))).expand()
    return QQbar(value).radical_expression()


def symbolic_sum(
    terms: Iterable[tuple[Sequence[Real], Expression]], variables: Sequence[Expression]
) -> Expression:
    """Add up terms, each given by its exponent and its coefficient, in the symbolic ring."""
    from sage.symbolic.ring import SR

    return SR.sum(SR(c) * SR.prod(map(pow, variables, exponent)) for exponent, c in terms)


def _quadratic(number: Number, is_for_values: bool) -> Expression:
    """Write a number of degree at most 2, with an integer under the square root."""
    from sage.symbolic.ring import SR

    if (rational := number.as_rational()) is not None:
        return SR(to_rational(rational))
    constant, linear, leading = map(to_rational, number.minimal_polynomial.coeffs())
    middle, norm = -linear / leading / 2, constant / leading
    top, bottom = (middle**2 - norm).as_integer_ratio()
    root = SR(abs(top * bottom)).sqrt() / bottom * (1 if top > 0 else SR(-1).sqrt())
    sign = number.compare(Number.rational(middle))
    # The two summands nearly cancel if the conjugate is far larger. Then we divide the norm by it.
    if is_for_values and sign * middle < 0 and _CANCELLATION * abs(norm) < 4 * middle**2:
        return norm / (middle - sign * root)
    return middle + sign * root


def _root_of_quadratic(number: Number, is_for_values: bool) -> Expression | None:
    """Write a root of a quadratic number, times a power of I, or return ``None``."""
    from sage.symbolic.ring import SR

    polynomial = number.minimal_polynomial
    if polynomial.degree() <= 2:
        return _quadratic(number, is_for_values)
    index = int(polynomial.deflation()[1])
    if polynomial.degree() > 2 * index:
        return None
    for turn in range(4):
        turned = number / principal_power(Number.rational(-1), Rational((turn, 2)))
        if turned.is_real() and turned.compare(ZERO) > 0:
            radicand = _quadratic(turned**index, is_for_values)
            # A power of I would stay in the Gaussian field, which does not mix with AA.
            unit = (-1) ** (turn // 2) * (SR(-1).sqrt() if turn % 2 else 1)
            return unit * radicand ** Rational((1, index))
    if index == 2:
        return number.compare(ZERO) * _quadratic(number**2, is_for_values).sqrt()
    return None


def as_algebraic(number: Number) -> Coefficient:
    """Return the element of ``AA`` if the number is real, and else that of ``QQbar``."""
    value = to_qqbar(number)
    return value.real() if number.is_real() else value


def short_form(number: Number, is_for_values: bool = False) -> Expression | Coefficient:
    """
    Return radicals if they are short, and else the element of ``AA`` or ``QQbar``.

    With ``is_for_values``, the form is meant to be evaluated in floats rather than read, and has no
    difference that nearly cancels.
    """
    number = number.shrunk()
    if number.as_rational() is not None:
        return _quadratic(number, is_for_values)
    height = max(c.height_bits() for c in number.polynomial.coeffs())
    if number.field.degree <= SMALL_DEGREE and height < 8 * _SHORT_TEXT:
        radicals = _root_of_quadratic(number, is_for_values)
        if radicals is not None and len(repr(radicals)) <= _SHORT_TEXT:
            return radicals
    return as_algebraic(number)
