"""Reading Sage's objects as series, or as polynomials over the series in one unknown."""

import fractions
import numbers
import operator
from collections.abc import Iterable, Sequence
from functools import reduce

from sage.rings.fraction_field import FractionField_generic
from sage.rings.infinity import InfinityElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import parent

from ..._algebraic.graph.nodes import constant, finite, monomial
from ..._algebraic.graph.over_series import Polynomial, product, total
from ..._algebraic.graph.series import Series
from ..._algebraic.leading.powers import divide
from ..._algebraic.maps.branch_cuts import principal_branch
from ..._algebraic.questions.rationality import lies_over
from ..._arithmetic.finite.finite_series import Entries, FiniteSeries
from ..._arithmetic.finite.tables import Term
from ..._arithmetic.flint.conversions import to_fmpq
from ..._arithmetic.numbers.fields import RATIONALS
from ..._arithmetic.numbers.numbers import ONE, Number
from ..._arithmetic.numbers.qqbar import from_qqbar
from ..._base.aliases import Coefficient, Expression, Given, Real, SagePolynomial
from ..._base.options import require_within
from ..._geometry.exponents import Exponent, origin
from ..basics.arguments import (
    as_exponent,
    as_rational,
    inexact_error,
    is_inexact_number,
    is_symbolic,
)
from ..basics.classes import SeriesElement, SeriesField
from ..basics.rings import RINGS_WITH_TERMS, is_series_field, native, terms_of, variables_of
from .between_fields import converted
from .parsing import parsed


class Reader:
    """Reads objects as Laurent polynomials in ``unknown`` over the series of ``field``."""

    def __init__(self, field: SeriesField, unknown: str | None = None) -> None:
        self._owner, self._field = field, field._flat
        self._order = field._order
        self._names = self._field.variable_names()
        self._unknown = unknown

    def series(self, value: Given) -> Series:
        polynomial = self.polynomial(value)
        if any(polynomial):
            raise self._not_polynomial(value)
        return polynomial.get(0) or constant(self._order, 0)

    def _not_polynomial(self, value: Given) -> ValueError:
        return ValueError(
            f"the equation is not polynomial in {self._unknown}, which occurs in {value}; "
            "clear the denominators and radicals that hold it"
        )

    def polynomial(self, value: Given) -> Polynomial:
        if type(value) in (int, Integer, Rational):
            return {0: constant(self._order, value)}
        value = native(value)
        ring = parent(value)
        if is_series_field(ring):
            return {0: converted(value, self._owner)}
        if isinstance(ring, FractionField_generic):
            denominator = self.series(value.denominator())
            return {
                k: divide(c, denominator) for k, c in self.polynomial(value.numerator()).items()
            }
        if isinstance(ring, MPolynomialRing_base) and ring.base_ring() in (QQ, ZZ):
            return self._over_rationals(value)
        if isinstance(ring, RINGS_WITH_TERMS):
            return self._sum_of_terms(terms_of(value))
        if is_symbolic(value):
            return self._function(value)
        if isinstance(value, str):
            return parsed(self._field, value, self._unknown)
        if isinstance(value, list | tuple):
            return self._sequence(value)
        if isinstance(value, dict):
            exponents = [as_exponent(key, self._owner.ngens()) for key in value]
            if len(set(exponents)) < len(exponents):
                raise ValueError("an exponent occurs twice among the keys; add its coefficients up")
            powers = (dict(zip(self._names, e, strict=False)) for e in exponents)
            return self._sum_of_terms(zip(powers, value.values(), strict=True))
        return self._constant(value)

    def _over_rationals(self, value: SagePolynomial) -> Polynomial:
        """The commonest input needs no number and no exponent of ours for each term."""
        names = value.parent().variable_names()
        self._split_powers({n: 1 for n, k in zip(names, value.degrees(), strict=True) if k})
        places = [names.index(n) if n in names and n != self._unknown else -1 for n in self._names]
        unknown = names.index(self._unknown) if self._unknown in names else -1
        parts: dict[int, Entries] = {}
        for exponent, c in zip(
            value.exponents(as_ETuples=False), value.coefficients(), strict=True
        ):
            entries = (*map(int, exponent), 0)
            parts.setdefault(entries[unknown], {})[tuple(map(entries.__getitem__, places))] = (
                to_fmpq(c)
            )
        scale = (1,) * len(places)
        return {
            k: finite(self._order, FiniteSeries.from_entries(RATIONALS, scale, entries))
            for k, entries in parts.items()
        }

    def in_own_variable(self, series: SeriesElement) -> Polynomial:
        """Read a series as an equation for one of its variables."""
        if not series.is_puiseux_polynomial() and series.is_rational():
            return self.polynomial(series.rational_function().numerator())
        if not series.is_puiseux_polynomial():
            raise ValueError(
                f"the equation is an infinite series, and {self._unknown} one of its variables; "
                "make the unknown a polynomial variable over the field, as in Z.<z> = K[]"
            )
        names = series.parent().variable_names()
        return self._sum_of_terms(
            ({n: k for n, k in zip(names, e, strict=True) if k}, c) for e, c in series.terms()
        )

    def _sequence(self, values: Sequence[Given]) -> Polynomial:
        """Read the coefficients of the unknown, or with no unknown those of the one variable."""
        if self._unknown is not None:
            return dict(enumerate(map(Reader(self._owner).series, values)))
        if self._owner.ngens() > 1:
            raise TypeError(
                "a list gives the coefficients in one variable; for several, give a dictionary "
                "from exponents to coefficients"
            )
        return self.polynomial(dict(enumerate(values)))

    def _constant(self, value: Given) -> Polynomial:
        return {0: monomial(self._order, (origin(len(self._names)), self._number(value)))}

    def _is_number(self, value: Given) -> bool:
        return bool(self._field.base_ring().has_coerce_map_from(parent(value)))

    def _number(self, value: Given) -> Number:
        if is_inexact_number(value):
            raise inexact_error(value, "coefficient")
        if isinstance(value, numbers.Integral | fractions.Fraction | Rational):
            return Number.rational(as_rational(value, "coefficient"))
        coefficients, ring = self._field._coefficients, parent(value)
        if (
            isinstance(value, InfinityElement)
            or not hasattr(ring, "characteristic")
            or ring.characteristic() != 0
        ):
            raise TypeError(f"unable to convert {value!r} to a series over {coefficients.ring}")
        if self._is_number(value) or not (is_symbolic(value) or QQbar.has_coerce_map_from(ring)):
            return coefficients.read(coefficients.ring(value))
        number = from_qqbar(_algebraic_number(value))
        if number.as_rational() is None and not (
            coefficients.is_embedded and coefficients.holds(number)
        ):
            raise ValueError(f"{value} does not lie in {coefficients.ring}; use a field over QQbar")
        return number

    def _split_powers(self, powers: dict[str, Real]) -> tuple[int, Exponent]:
        for name in powers:
            if name != self._unknown and name not in self._names:
                raise TypeError(
                    f"{name} is not one of the field's variables, {', '.join(self._names)}"
                )
        exponent = tuple(
            Rational(0 if n == self._unknown else powers.get(n, 0)) for n in self._names
        )
        degree = Rational(powers.get(self._unknown or "", 0))
        if not degree.is_integer():
            raise self._not_polynomial(f"{self._unknown}^({degree})")
        return int(degree), exponent

    def _sum_of_terms(self, terms: Iterable[tuple[dict[str, Real], Given]]) -> Polynomial:
        """Add up terms with distinct monomials, each given by powers and a coefficient."""
        plain: dict[int, list[Term]] = {}
        parts: list[Polynomial] = []
        for powers, value in terms:
            degree, exponent = self._split_powers(powers)
            if self._is_number(value):
                plain.setdefault(degree, []).append((exponent, self._number(value)))
            else:
                factor: Polynomial = {degree: monomial(self._order, (exponent, ONE))}
                parts.append(product(factor, self.polynomial(value)))
        for degree, found in plain.items():
            parts.append(
                {degree: finite(self._order, FiniteSeries.from_terms(len(self._names), found))}
            )
        return total(parts)

    def _function(self, expression: Expression) -> Polynomial:
        """Read what Sage evaluates at positive values. Its parts need not lie over the base."""
        coefficients = self._field._coefficients
        wide = self._field.change_ring(QQbar) if coefficients.is_embedded else self._field
        polynomial = Reader(wide, self._unknown)._expression(expression)
        if not all(lies_over(c, coefficients.holds) for c in polynomial.values()):
            what = f"a coefficient of {expression}" if expression.variables() else expression
            raise ValueError(f"{what} does not lie in {coefficients.ring}; use a field over QQbar")
        return polynomial

    def _expression(self, expression: Expression) -> Polynomial:
        if expression.is_numeric():
            return self.polynomial(expression.pyobject())
        if expression.is_symbol():
            return self._sum_of_terms([({str(expression): 1}, 1)])
        operation = expression.operator()
        if expression.is_relational():
            raise TypeError(f"{expression} is a relation, not a series; roots() solves equations")
        if operation is operator.pow and expression.variables():
            return self._power(*expression.operands())
        kind = getattr(operation, "__name__", "")
        if kind not in ("add_vararg", "mul_vararg") or not expression.variables():
            if expression.variables():
                raise TypeError(
                    f"{expression} is not built of + - * / and radicals, so it is no "
                    "algebraic series; Sage's LazyPowerSeriesRing can hold it"
                )
            return self._constant(expression)
        parts = map(self._expression, expression.operands())
        return total(parts) if kind == "add_vararg" else reduce(product, parts)

    def _power(self, base: Expression, exponent: Expression) -> Polynomial:
        exponent = as_rational(exponent, "exponent")
        if self._unknown not in variables_of(base):
            return {
                0: principal_branch(
                    self._expression(base).get(0) or constant(self._order, 0), exponent
                )
            }
        if base.is_symbol():
            return self._sum_of_terms([({str(base): exponent}, 1)])
        if exponent < 0 or not exponent.is_integer():
            raise self._not_polynomial(base**exponent)
        polynomial = self._expression(base)
        require_within("max_degree", int(exponent * max(1, *map(abs, polynomial))))
        return reduce(product, [polynomial] * int(exponent))


def _algebraic_number(value: Given) -> Coefficient:
    if is_symbolic(value):
        pending = [value]
        while pending:
            part = pending.pop()
            if is_inexact_number(part):
                raise inexact_error(part, "number")
            pending += part.operands()
    try:
        return QQbar(value)
    except (TypeError, ValueError, NotImplementedError):
        raise TypeError(f"{value} is not known to be algebraic, as a coefficient must be") from None
