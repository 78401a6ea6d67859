"""
Quotients of finite series, in lowest terms.

The denominator is kept over the rationals, by multiplying both parts by its conjugates. Then
FLINT's greatest common divisor over the rationals reduces the fraction.
"""

from operator import sub

from flint import fmpq

from .finite_polynomials import rationalizing_factor, without_common_factor
from .finite_series import FiniteSeries
from .flint_polynomials import Scalar

# Rationalizing a denominator multiplies its degree by that of the field. Past this degree, the
# caller keeps the inverse as a node instead, which is quicker to make but harder to simplify.
_RATIONALIZE_UP_TO_DEGREE = 4


class Fraction:
    """
    A reduced fraction whose denominator is a monic rational polynomial with no monomial factor.

    ``==`` compares the stored forms; equal fractions differ in them only by their fields.
    """

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: FiniteSeries, denominator: FiniteSeries | None = None) -> None:
        if denominator is None or not numerator:
            denominator = FiniteSeries.one(numerator.variables)
        elif not denominator.is_one():
            numerator, denominator = without_common_factor([numerator, denominator])
            # The denominator is now monic, and only its shift is left to move.
            field, scale, shift = denominator.frame()
            moved = tuple(map(sub, numerator.shift, shift))
            numerator = FiniteSeries(field, scale, moved, numerator.polynomial)
            denominator = FiniteSeries(
                field, scale, (0,) * len(shift), denominator.polynomial
            ).normalized()
        if len(denominator.polynomial) == 1:
            denominator = FiniteSeries.one(numerator.variables)
        self.numerator: FiniteSeries = numerator.normalized()
        self.denominator: FiniteSeries = denominator

    @classmethod
    def _of_reduced(cls, numerator: FiniteSeries, denominator: FiniteSeries) -> "Fraction":
        fraction = cls.__new__(cls)
        fraction.numerator, fraction.denominator = numerator, denominator
        return fraction

    @classmethod
    def of(cls, numerator: FiniteSeries, denominator: FiniteSeries) -> "Fraction | None":
        """Return the quotient, unless its denominator would be costly to make rational."""
        denominator = denominator.normalized()
        if denominator.field.rank:
            unit = FiniteSeries.constant(denominator.variables, denominator.terms()[0][1].inverse)
            numerator, denominator = numerator * unit, (denominator * unit).normalized()
        if denominator.field.degree > _RATIONALIZE_UP_TO_DEGREE:
            return None
        if denominator.field.rank:
            factor = rationalizing_factor(denominator)
            numerator, denominator = numerator * factor, (denominator * factor).normalized()
        return cls(numerator, denominator)

    def __bool__(self) -> bool:
        return not self.numerator.polynomial.is_zero()

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Fraction)
            and self.numerator.is_stored_like(other.numerator)
            and self.denominator.is_stored_like(other.denominator)
        )

    def __hash__(self) -> int:
        top = int(self.numerator.polynomial.leading_coefficient().p) if self else 0
        return hash((self.numerator.frame(), len(self.numerator), len(self.denominator), top))

    def is_finite(self) -> bool:
        return len(self.denominator.polynomial) == 1

    def as_rational_constant(self) -> fmpq | None:
        """Return the value as an ``fmpq`` if it is a rational number, else ``None``."""
        top = self.numerator
        if self.is_finite() and top.polynomial.is_constant() and not any(top.shift):
            return top.polynomial.leading_coefficient() if top else fmpq(0)
        return None

    def scaled(self, factor: Scalar) -> "Fraction":
        if not factor:
            return Fraction(self.numerator.scaled(0))
        return self._of_reduced(self.numerator.scaled(factor), self.denominator)

    def __neg__(self) -> "Fraction":
        return self._of_reduced(-self.numerator, self.denominator)

    def __add__(self, other: "Fraction") -> "Fraction":
        if self.denominator is other.denominator and len(self.denominator.polynomial) == 1:
            return self._of_reduced(
                (self.numerator + other.numerator).normalized(), self.denominator
            )
        if not self or not other:
            return self or other
        if self.denominator.is_stored_like(other.denominator):
            return Fraction(self.numerator + other.numerator, self.denominator)
        ours, theirs = without_common_factor([self.denominator, other.denominator])
        return Fraction(self.numerator * theirs + other.numerator * ours, self.denominator * theirs)

    def __mul__(self, other: "Fraction") -> "Fraction":
        if self.denominator is other.denominator and len(self.denominator.polynomial) == 1:
            return self._of_reduced(
                (self.numerator * other.numerator).normalized(), self.denominator
            )
        return Fraction(self.numerator * other.numerator, self.denominator * other.denominator)

    def __pow__(self, exponent: int) -> "Fraction":
        # The powers of coprime parts are coprime.
        bottom = self.denominator if self.is_finite() else (self.denominator**exponent).normalized()
        return self._of_reduced((self.numerator**exponent).normalized(), bottom)
