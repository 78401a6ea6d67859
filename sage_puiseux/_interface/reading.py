"""Reading Sage's objects as series, or as polynomials over the series in one unknown."""

import fractions
import numbers
from collections.abc import Iterable, Iterator
from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.laurent_polynomial_ring_base import LaurentPolynomialRing_generic
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_generic
from sage.rings.rational import Rational
from sage.structure.element import parent

from .._algebraic.powers import divide
from .._algebraic.ring_operations import Polynomial, combine, constant, finite, monomial, multiply
from .._algebraic.series import Series
from .._geometry.exponents import Exponent
from .._kernel.finite_series import FiniteSeries, Term
from .._kernel.numbers import ONE, Number
from .arguments import as_rational, inexact_error, is_inexact_number

POLYNOMIAL_RINGS = PolynomialRing_generic, MPolynomialRing_base, LaurentPolynomialRing_generic


def _terms_of(polynomial: Any) -> Iterator[tuple[dict[str, Any], Any]]:
    names = polynomial.parent().variable_names()
    for powers, value in polynomial.monomial_coefficients().items():
        powers = powers if isinstance(powers, Iterable) else [powers]
        yield {name: power for name, power in zip(names, powers, strict=True) if power}, value


def variables_of(value: Any) -> set[str]:
    """Return the names of the polynomial variables that occur in ``value``."""
    ring = parent(value)
    if isinstance(ring, FractionField_generic):
        return variables_of(value.numerator()) | variables_of(value.denominator())
    if isinstance(ring, POLYNOMIAL_RINGS):
        return {name for powers, c in _terms_of(value) for name in (*powers, *variables_of(c))}
    return set()


def variables_of_ring(ring: Any) -> list[str]:
    if isinstance(ring, FractionField_generic):
        return variables_of_ring(ring.ring())
    if isinstance(ring, POLYNOMIAL_RINGS):
        return [*ring.variable_names(), *variables_of_ring(ring.base_ring())]
    return []


class Reader:
    """Reads objects as Laurent polynomials in ``unknown`` over the series of ``field``."""

    def __init__(self, field: Any, unknown: str | None = None) -> None:
        self._field = field
        self._order = field._order
        self._names = field.variable_names()
        self._unknown = unknown

    def series(self, value: Any) -> Series:
        polynomial = self.polynomial(value)
        if any(polynomial):
            raise ValueError(
                f"{self._unknown} occurs in {value}, so the equation is not polynomial in it"
            )
        return polynomial.get(0) or constant(self._order, 0)

    def polynomial(self, value: Any) -> Polynomial:
        ring = parent(value)
        if ring is self._field:
            return {0: value._series}
        if isinstance(ring, FractionField_generic):
            denominator = self.series(value.denominator())
            return {
                k: divide(c, denominator) for k, c in self.polynomial(value.numerator()).items()
            }
        if isinstance(ring, POLYNOMIAL_RINGS):
            return self.sum_of_terms(_terms_of(value))
        return {
            0: finite(self._order, FiniteSeries.constant(len(self._names), self._number(value)))
        }

    def _is_number(self, value: Any) -> bool:
        return bool(self._field.base_ring().has_coerce_map_from(parent(value)))

    def _number(self, value: Any) -> Number:
        if is_inexact_number(value):
            raise inexact_error(value, "coefficient")
        if isinstance(value, numbers.Integral | fractions.Fraction | Rational):
            return Number.rational(as_rational(value, "coefficient"))
        base = self._field.base_ring()
        if not hasattr(value, "parent") or getattr(parent(value), "characteristic", int)() != 0:
            raise TypeError(f"unable to convert {value!r} to a series over {base}")
        number: Number = self._field._coefficients.read(base(value))
        return number

    def _split_powers(self, powers: dict[str, Any]) -> tuple[int, Exponent]:
        for name in powers:
            if name != self._unknown and name not in self._names:
                raise TypeError(
                    f"{name} is not one of the field's variables, {', '.join(self._names)}"
                )
        exponent = tuple(
            Rational(0 if n == self._unknown else powers.get(n, 0)) for n in self._names
        )
        return int(powers.get(self._unknown, 0)) if self._unknown else 0, exponent

    def sum_of_terms(self, terms: Iterable[tuple[dict[str, Any], Any]]) -> Polynomial:
        """Add up terms with distinct monomials, each given by powers and a coefficient."""
        plain: dict[int, list[Term]] = {}
        parts: dict[int, list[Series]] = {}
        for powers, value in terms:
            degree, exponent = self._split_powers(powers)
            if self._is_number(value):
                plain.setdefault(degree, []).append((exponent, self._number(value)))
                continue
            factor = monomial(self._order, (exponent, ONE))
            for k, series in self.polynomial(value).items():
                parts.setdefault(degree + k, []).append(multiply(factor, series))
        for degree, found in plain.items():
            series = finite(self._order, FiniteSeries.from_terms(len(self._names), found))
            parts.setdefault(degree, []).append(series)
        return {k: combine(self._order, ((s, 1) for s in found)) for k, found in parts.items()}
