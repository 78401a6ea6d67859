"""What kind of series an element is, and the same series as another of Sage's objects."""

from math import lcm

from sage.categories.map import Map
from sage.misc.sage_input import SageInputBuilder, SageInputExpression
from sage.rings.integer import Integer
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.puiseux_series_ring import PuiseuxSeriesRing
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..._algebraic.graph.nodes import RationalSeries
from ..._algebraic.leading.terms import first_terms
from ..._algebraic.questions.rationality import as_quotient, lattice_growth, ramification_indices
from ..._algebraic.questions.truncation import finite_form
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._base.aliases import Coefficient, Expression, Given, Ring, SagePolynomial
from ..._base.options import require_within
from ..._geometry.exponents import Exponent
from ..._support.composition import has_negative_exponent
from ..basics.arguments import as_integer, as_rational
from ..basics.classes import SeriesElement, SeriesField
from ..input.between_fields import mapped_coefficients
from ..input.equations import read_equation
from ..output import writing


class Conversion(SeriesElement):
    def is_puiseux_polynomial(self) -> bool:
        r"""
        Return whether the series has only finitely many terms.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQbar)
            sage: (sqrt(2 + x + 2*sqrt(1 + x)) - sqrt(1 + x) + x^(-1/2)).is_puiseux_polynomial()
            True
            sage: (1/(1 - x^1000)).is_puiseux_polynomial()
            False
        """
        return finite_form(self._series) is not None

    def is_rational(self) -> bool:
        r"""
        Return whether the series is a quotient of polynomials in the variables.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQbar)
            sage: (1/(1 + sqrt(x)) + 1/(1 - sqrt(x))).is_rational(), sqrt(x).is_rational()
            (True, False)
        """
        return as_quotient(self._series) is not None

    def is_constant(self) -> bool:
        r"""
        Return whether the series lies in the base ring.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQbar)
            sage: (sqrt(2 + 2*x)/sqrt(1 + x)).is_constant(), x.is_constant()
            (True, False)
        """
        return not any(any(exponent) for exponent, _ in first_terms(self._series, 2)[:2])

    def ramification_indices(self) -> tuple[Integer, ...]:
        r"""
        Return, for each variable, the least common denominator of its exponents.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: (1/(1 - x) + y^(100/3)).ramification_indices()
            (1, 3)
            sage: (sqrt(1 + sqrt(x)) + sqrt(1 - sqrt(x))).ramification_indices()
            (1, 1)
        """
        return tuple(map(Integer, ramification_indices(self._series)))

    def characteristic_exponents(self) -> list[Exponent]:
        r"""
        Return the exponents at which the lattice of the exponents so far, and the integers, grows.

        For a root of a quasi-ordinary polynomial these are its characteristic exponents.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: (sqrt(x^3 + x^2*y^(1/3)*sqrt(x^3))).characteristic_exponents()
            [(3/2, 0), (2, 1/3)]
        """
        if max(self.ramification_indices()) == 1:
            return []
        beginning = self.encoding()[2]
        if beginning.parent() is not self.parent():
            raise ValueError(
                "for these weights no finite beginning holds them; use the weights of encoding()"
            )
        return lattice_growth(exponent for exponent, _ in beginning.iter_terms())

    def is_power_series(self) -> bool:
        r"""
        Return whether all exponents are natural numbers.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQbar)
            sage: sqrt(x^2 + x^2*y).is_power_series(), sqrt(x^2 + y^100).is_power_series()
            (True, False)
        """
        if any(
            not e.is_integer() or e < 0
            for exponent, _ in first_terms(self._series, 1)
            for e in exponent
        ):
            return False
        return self._unnatural_power() is None

    def change_ring(self, ring: Ring) -> SeriesElement:
        r"""
        Return this series over another base ring, or its image under a map of base rings.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQbar)
            sage: sqrt(4 + x).change_ring(QQ).parent()
            Puiseux Series Field in x over Rational Field with weights (-1,)
            sage: sqrt(2 + x).change_ring(QQ)
            Traceback (most recent call last):
            ...
            ValueError: the series has a coefficient that does not lie in Rational Field
        """
        if not isinstance(ring, Map):
            return self.parent().change_ring(ring)(self)
        field = self.parent().change_ring(ring.codomain())
        return field._wrap(mapped_coefficients(self, ring.codomain(), ring))

    def _unnatural_power(self) -> str | None:
        indices = self.ramification_indices()
        for position, name in enumerate(self.parent().variable_names()):
            if indices[position] > 1 or has_negative_exponent(self._series, position):
                return f"{'fractional' if indices[position] > 1 else 'negative'} power of {name}"
        return None

    def _require_natural_exponents(self, kind: str) -> None:
        if power := self._unnatural_power():
            raise ValueError(f"the series has a {power}, so it is no {kind}")

    def polynomial(self) -> SagePolynomial:
        r"""
        Return this series as a polynomial over the base ring.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQ)
            sage: p = sqrt(1 + x*y).truncate(5).polynomial(); p
            -1/8*x^2*y^2 + 1/2*x*y + 1
            sage: p.parent()
            Multivariate Polynomial Ring in x, y over Rational Field
            sage: (x/y).polynomial()
            Traceback (most recent call last):
            ...
            ValueError: the series has a negative power of y, so it is no polynomial
        """
        terms = finite_form(self._series)
        if terms is None:
            raise ValueError("the series is infinite, so it is no polynomial; truncate it first")
        self.parent()._from_finite(terms)._require_natural_exponents("polynomial")
        return writing.to_polynomial(self.parent(), terms)

    def rational_function(self) -> SagePolynomial:
        r"""
        Return this series as an element of the fraction field of the polynomials.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQ)
            sage: (1/(1 + sqrt(x)) + 1/(1 - sqrt(x))).rational_function()
            -2/(x - 1)
        """
        quotient = as_quotient(self._series)
        if quotient is None:
            raise ValueError(
                "the series is no rational function: its minimal_polynomial() is not linear"
            )
        return writing.to_fraction(self.parent(), *quotient)

    def power_series(self, prec: int) -> SagePolynomial:
        r"""
        Return this series as one of Sage's power series, up to total degree ``prec``.

        EXAMPLES::

            sage: K.<x,y> = PuiseuxSeriesField(QQ)
            sage: (1/(1 - x - y)).power_series(2)
            1 + x + y + O(x, y)^2
            sage: sqrt(1 + x + y^9/x).power_series(2)
            Traceback (most recent call last):
            ...
            ValueError: the series has a negative power of x, so it is no power series
        """
        prec, field = as_integer(prec, "precision", least=0), self.parent()
        self._require_natural_exponents("power series")
        part = field._with_weights(None)(self).truncate(prec).polynomial()
        return PowerSeriesRing(field.base_ring(), field.variable_names())(part).add_bigoh(prec)

    def puiseux_series(self, prec: Given) -> SagePolynomial:
        r"""
        Return a series in one small variable as one of Sage's Puiseux series, up to ``x^prec``.

        EXAMPLES::

            sage: K.<x> = PuiseuxSeriesField(QQ)
            sage: (1/sqrt(x - x^2)).puiseux_series(2)
            x^(-1/2) + 1/2*x^(1/2) + 3/8*x^(3/2) + O(x^2)
        """
        prec, field = as_rational(prec, "precision"), self.parent()
        if field.ngens() > 1:
            raise ValueError(
                "Sage's Puiseux series have one variable; use truncate or power_series"
            )
        terms = list(field._with_weights(None)(self).truncate(prec).iter_terms())
        ring = PuiseuxSeriesRing(field.base_ring(), field.variable_name())
        index = lcm(prec.denominator(), *(e.denominator() for (e,), _ in terms))
        start = min([prec, *(e for (e,), _ in terms)]) * index
        require_within("max_terms", int(prec * index - start))
        laurent = ring.laurent_series_ring()
        unit = laurent.power_series_ring()({int(e * index - start): c for (e,), c in terms})
        return ring(laurent(unit, int(start)).add_bigoh(int(prec * index)), e=index)

    def _constant(self) -> Coefficient:
        if not self.is_constant():
            raise TypeError(
                f"the series {self} is not a constant; see polynomial() and rational_function()"
            )
        return self.leading_coefficient()

    def _rational_(self) -> Rational:
        return QQ(self._constant())

    def _integer_(self, ring: Ring) -> Integer:
        return Integer(self._rational_())

    def __int__(self) -> int:
        return int(self._rational_())

    def __float__(self) -> float:
        return float(self._constant())

    def __complex__(self) -> complex:
        return complex(self._constant())

    def _polynomial_(self, ring: Ring) -> SagePolynomial:
        if set(ring.variable_names()).isdisjoint(self.parent().variable_names()):
            return ring(ring.base_ring()(self))
        return ring(self.polynomial())

    def _algebraic_(self, ring: Ring) -> Coefficient:
        return ring(self._constant())

    def _symbolic_(self, ring: Ring) -> Expression:
        return writing.to_expression(self.parent(), self._series, ring)

    def _sage_input_(self, sib: SageInputBuilder, coerced: bool) -> SageInputExpression:
        field, series = self.parent(), self._series.simplest()

        def of_finite(field: SeriesField, part: FiniteSeries) -> SageInputExpression:
            return sib(field)(
                sib.dict(
                    [
                        (e, sib(field._coefficients.write(c), True))
                        for e, c in part.terms(field._order)
                    ]
                )
            )

        terms = finite_form(series)
        if terms is not None:
            return of_finite(field, terms)
        if isinstance(series, RationalSeries) and not series.constants:
            return of_finite(field, series.fraction.numerator) / of_finite(
                field, series.fraction.denominator
            )
        polynomial, _, beginning = self.encoding()
        equation = read_equation(field, polynomial, polynomial.parent().gens()[-1])
        coefficients = {k: sib(beginning.parent()(field._wrap(c))) for k, c in equation.items()}
        ring = sib(beginning.parent())[str(polynomial.parent().gens()[-1])]
        root = sib(beginning.parent()).polynomial_root(ring(coefficients), sib(beginning))
        return root if beginning.parent() is field else sib(field)(root)
