"""
The elements of a field whose base ring is ``Frac(QQ[a, b, ...])``.

Each wraps a series over QQ that has the parameters as further variables. The methods mean what they
do for other series, where they are documented.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any, NoReturn

from sage.misc.derivative import multi_derivative
from sage.rings.infinity import infinity
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational import Rational
from sage.structure.category_object import normalize_names
from sage.structure.element import FieldElement
from sage.structure.richcmp import richcmp

from ._algebraic.graph.nodes import RationalSeries
from ._algebraic.graph.ring_operations import combine
from ._algebraic.leading.powers import rational_power
from ._arithmetic.flint.conversions import to_rational
from ._arithmetic.numbers.numbers import ONE
from ._base.lock import Locked
from ._base.options import option, require_within
from ._geometry.cuts import Cut, DegreeCut, NoCut
from ._geometry.exponents import Exponent, dot
from ._interface.basics.arguments import (
    as_exponent,
    as_integer,
    as_rational,
    as_real_algebraic,
    is_inexact_number,
    is_symbolic,
)
from ._interface.output import printing
from ._saved import Reduced, reads, saved_as
from ._support.composition import has_negative_exponent
from ._support.parameters import ParametricTerm, ParametricTerms
from .element import PuiseuxSeriesFieldElement as Ordinary


def _documented(method: Any) -> Any:
    method.__doc__ = getattr(Ordinary, method.__name__).__doc__
    return method


def _nth_root(value: Any, index: int) -> Any:
    """Return a root in a field of fractions, or ``None``."""
    ring = value.parent().ring()
    # Sage passes the names of several variables through eval, so lend it harmless ones.
    harmless = (
        ring if ring.ngens() == 1 else ring.change_ring(names=normalize_names(ring.ngens(), "p"))
    )
    parts = (harmless(p.monomial_coefficients()) for p in (value.numerator(), value.denominator()))
    try:
        top, bottom = (ring(part.nth_root(index).monomial_coefficients()) for part in parts)
    except ValueError:
        return None
    return top / bottom


class ParametricSeries(FieldElement, Locked):
    def __init__(self, parent: Any, inner: Any) -> None:
        FieldElement.__init__(self, parent)
        self._inner = inner

    def _new(self, inner: Any) -> Any:
        return type(self)(self.parent(), inner)

    @cached_property
    def _terms(self) -> ParametricTerms:
        return ParametricTerms(self._inner._series, self.parent()._term_order)

    def __reduce__(self) -> Reduced:
        return saved_as("series with parameters", self.parent(), self._inner)

    def _text(self, names: Any, style: printing.Style) -> str:
        terms = [(e, style.number(c)) for e, c in self.terms(option("display_length") + 1)]
        length = option("display_length")
        return printing.format_terms(terms[:length], names, style) + f" + {style.dots}" * (
            len(terms) > length
        )

    def _repr_(self) -> str:
        return self._text(self.parent().variable_names(), printing.TEXT)

    def _latex_(self) -> str:
        return self._text(self.parent().latex_variable_names(), printing.LATEX)

    def _add_(self, other: Any) -> Any:
        return self._new(self._inner + other._inner)

    def _sub_(self, other: Any) -> Any:
        return self._new(self._inner - other._inner)

    def _neg_(self) -> Any:
        return self._new(-self._inner)

    def _mul_(self, other: Any) -> Any:
        return self._new(self._inner * other._inner)

    def _div_(self, other: Any) -> Any:
        return self._new(self._inner / other._inner)

    def __invert__(self) -> Any:
        return self._new(~self._inner)

    def __pow__(self, exponent: Any, modulus: None = None) -> Any:
        exponent = as_rational(exponent, "exponent")
        if exponent.is_integer() or not self:
            return self._new(self._inner**exponent)
        leading = self.leading_coefficient()
        root = _nth_root(leading, exponent.denominator())
        if root is None:
            raise ValueError(
                f"the leading coefficient {leading} has no root of index "
                f"{exponent.denominator()} in "
                f"{self.base_ring()}; write it as a power of a new parameter"
            )
        unit = rational_power((self / leading)._inner._series, exponent, ONE)
        return self._new(self._inner._new(unit)) * root ** exponent.numerator()

    def __bool__(self) -> bool:
        return bool(self._inner)

    def _richcmp_(self, other: Any, op: int) -> bool:
        return bool(richcmp(self._inner, other._inner, op))

    def __eq__(self, other: Any) -> Any:
        if is_symbolic(other) or is_inexact_number(other):
            return self._inner == other
        return FieldElement.__eq__(self, other)

    def __ne__(self, other: Any) -> Any:
        return not self == other

    def __hash__(self) -> int:
        first = self.terms(2)
        return hash(
            self.leading_coefficient()
            if not any(any(e) for e, _ in first)
            else tuple(e for e, _ in first)
        )

    def __iter__(self) -> NoReturn:
        raise TypeError(
            "a series is not iterable, as it may never end; use terms(n) or iter_terms()"
        )

    def _coefficient(self, term: ParametricTerm) -> Any:
        size, base = len(term[0]), self.base_ring()
        top, bottom = (
            base.sum(
                to_rational(c.as_rational()) * base.prod(map(pow, base.gens(), map(int, e[size:])))
                for e, c in part.terms()
            )
            for part in (term[1].numerator, term[1].denominator)
        )
        return top / bottom

    def __getitem__(self, exponent: Any) -> Any:
        wanted = as_exponent(exponent, self.parent().ngens(), IndexError)
        grade = dot(self._terms.grading, wanted)
        require_within("max_terms", int(grade))
        found = (term for term in self._terms.up_to_grade(grade) if term[0] == wanted)
        return next(map(self._coefficient, found), self.base_ring().zero())

    @_documented
    def iter_terms(self) -> Iterator[tuple[Exponent, Any]]:
        return ((term[0], self._coefficient(term)) for term in self._terms)

    @_documented
    def terms(self, n: int) -> list[tuple[Exponent, Any]]:
        n = as_integer(n, "number of terms", least=0)
        if n > option("max_terms") and not self.is_puiseux_polynomial():
            require_within("max_terms", n)
        return list(islice(self.iter_terms(), min(n, option("max_terms"))))

    def _before(self, cut: Cut) -> Any:
        terms, order = self._terms.before(cut), self._inner._series.order
        if terms is None:
            return None
        return self._new(
            self._inner._new(combine(order, ((RationalSeries(order, t), 1) for _, t in terms)))
        )

    @_documented
    def truncate(self, d: Any) -> Any:
        order = self.parent()._term_order
        cut = NoCut(order) if d == infinity else DegreeCut(order, as_real_algebraic(d, "degree"))
        if d != infinity and d > option("max_terms") and not self.is_puiseux_polynomial():
            require_within("max_terms", int(d))
        part = self._before(cut)
        if part is None:
            raise ValueError(f"infinitely many terms have degree less than {d}; use terms(n)")
        return part

    @_documented
    def is_puiseux_polynomial(self) -> bool:
        return self._terms.by_grade.before(NoCut(self.parent()._term_order)) is not None

    @_documented
    def leading_exponent(self) -> Exponent:
        exponent: Exponent = self._inner.leading_exponent()[: self.parent().ngens()]
        return exponent

    @_documented
    def leading_coefficient(self) -> Any:
        return self.terms(1)[0][1] if self else self.base_ring().zero()

    @_documented
    def leading_term(self) -> Any:
        return self.parent()(dict(self.terms(1)))

    @_documented
    def valuation(self) -> Any:
        return self._inner.valuation()

    @_documented
    def dominates(self, other: Any) -> bool:
        other, order = self.parent()(other), self.parent()._term_order
        return bool(self) and (
            not other or order.precedes(self.leading_exponent(), other.leading_exponent())
        )

    @_documented
    def is_square(self) -> bool:
        return not self or _nth_root(self.leading_coefficient(), 2) is not None

    @_documented
    def nth_root(self, n: int) -> Any:
        if as_integer(n, "index of a root") == 0:
            raise ValueError("the index of a root must not be 0")
        return self ** Rational((1, int(n)))

    @_documented
    def sqrt(self, extend: bool = True, all: bool = False) -> Any:
        root = self.nth_root(2)
        return ([root, -root] if root else [root]) if all else root

    def _derivative(self, variable: Any = None) -> Any:
        is_implied = variable is None and self.parent().ngens() == 1
        return self._new(self._inner._derivative(self.parent().gen() if is_implied else variable))

    @_documented
    def derivative(self, *variables: Any) -> Any:
        return multi_derivative(self, variables)

    @_documented
    def ramification_indices(self) -> Any:
        return self._inner.ramification_indices()[: self.parent().ngens()]

    @_documented
    def is_rational(self) -> bool:
        return bool(self._inner.is_rational())

    diff = derivative

    @_documented
    def is_constant(self) -> bool:
        return not any(any(exponent) for exponent, _ in self.terms(2))

    @_documented
    def is_power_series(self) -> bool:
        positions = range(self.parent().ngens())
        has_pole = any(has_negative_exponent(self._inner._series, i) for i in positions)
        return not has_pole and max(self.ramification_indices()) == 1

    @_documented
    def rational_function(self) -> Any:
        base, quotient = self.base_ring(), self._inner.rational_function()
        ring = PolynomialRing(base, self.parent().variable_names())
        top, bottom = (
            ring(p(*ring.gens(), *map(ring, base.gens())))
            for p in (quotient.numerator(), quotient.denominator())
        )
        return top / bottom

    @_documented
    def polynomial(self) -> Any:
        quotient = self.rational_function() if self.is_puiseux_polynomial() else None
        if quotient is None or not quotient.denominator().is_constant():
            raise ValueError("the series is infinite or has a pole, so it is no polynomial")
        return quotient.numerator() * ~self.base_ring()(quotient.denominator())

    def _symbolic_(self, ring: Any) -> Any:
        return ring(self._inner)

    @_documented
    def minimal_polynomial(self, name: Any = None) -> Any:
        inner, base = self._inner.minimal_polynomial(name), self.base_ring()
        ring = PolynomialRing(
            base, [*self.parent().variable_names(), inner.parent().variable_names()[-1]]
        )
        *variables, unknown = ring.gens()
        polynomial = ring(inner(*variables, *map(ring, base.gens()), unknown))
        return polynomial * ~polynomial.lc()


def _unsupported(name: str) -> Any:
    def method(self: Any, *arguments: Any, **keywords: Any) -> NoReturn:
        raise NotImplementedError(
            f"{name} is not available for series with parameters; make the parameters variables "
            "of a field over QQ, or give them values in the equation"
        )

    return method


# Sage's generic ``subs`` would return the series unchanged.
for _name in {
    "__call__",
    "subs",
    "substitute",
    *(n for n in dir(Ordinary) if n[0] != "_" and not hasattr(ParametricSeries, n)),
}:
    setattr(ParametricSeries, _name, _unsupported(_name))


reads("series with parameters", lambda field, inner: field.element_class(field, inner))
