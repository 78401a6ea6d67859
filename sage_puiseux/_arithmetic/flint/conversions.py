"""The types of python-flint, and their passage to and from those of Sage."""

from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_poly
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..._base.aliases import Real, SagePolynomial

MPoly: TypeAlias = fmpq_mpoly
UPoly: TypeAlias = fmpq_poly

Scalar: TypeAlias = fmpq  # or a Python integer

_POLYNOMIALS = QQ["x"]


def to_fmpq(value: Real) -> fmpq:
    if type(value) is int:
        return fmpq(value)
    value = value if type(value) is Rational else Rational(value)
    return fmpq(int(value.numerator()), int(value.denominator()))


def to_rational(value: fmpq) -> Rational:
    bottom = value.denominator
    return Rational(int(value.numerator) if bottom == 1 else (int(value.numerator), int(bottom)))


def to_sage_polynomial(polynomial: UPoly) -> SagePolynomial:
    return _POLYNOMIALS([to_rational(c) for c in polynomial.coeffs()])


def from_sage_polynomial(polynomial: SagePolynomial) -> UPoly:
    return fmpq_poly([to_fmpq(c) for c in polynomial.list()])
