"""The polynomials that equations are given by."""

from collections.abc import Sequence

from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.structure.element import parent

from .._base.aliases import Given, Ring, SagePolynomial
from .._base.options import SizeLimitError
from .._interface.basics.rings import is_series_field
from ..field import PuiseuxSeriesField


def read_polynomial(value: Given, base: Ring, names: Sequence[str]) -> SagePolynomial:
    names = tuple(names)
    ring = PolynomialRing(base, names)
    if parent(value) is ring or isinstance(value, int | Integer | Rational):
        return ring(value)
    try:
        return PuiseuxSeriesField(base, names)(value).polynomial()
    except SizeLimitError:
        raise
    except (TypeError, ValueError) as error:
        raise type(error)(f"give polynomials in x and y: {error}") from None


def lifted(value: SagePolynomial, field: Ring) -> SagePolynomial:
    """Convert into a field with more variables, which Sage's fractions do only by their parts."""
    if is_series_field(field):
        return field(value)
    return field(field.ring()(value.numerator()), field.ring()(value.denominator()))
