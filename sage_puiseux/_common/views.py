"""
How a field shows a node to its user: as terms in its own variables, with coefficients in its base.

With parameters in the base, the nodes have those as variables too, and a coefficient is a slice.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from sage.rings.rational import Rational
from sage.structure.category_object import normalize_names

from .._algebraic import leading_terms
from .._algebraic.layers import Layer, Layers
from .._algebraic.long_expansions import coefficient
from .._algebraic.nodes import RationalSeries, Series, as_finite, finite
from .._algebraic.powers import rational_power
from .._algebraic.rationality import as_quotient
from .._algebraic.truncation import evident_finite_form, finite_form, series_before
from .._arithmetic.algebraic_numbers import Number
from .._arithmetic.finite_series import FiniteSeries, Term
from .._base.aliases import Coefficient, Real, Ring
from .._base.options import option, require_within
from .._geometry.cuts import DegreeCut
from .._geometry.exponents import Exponent
from .._geometry.order import MonomialOrder
from .base_rings import Coefficients
from .sage_polynomials import to_fraction

C = TypeVar("C")


class Shown(NamedTuple, Generic[C]):
    """The terms that are printed."""

    terms: Sequence[tuple[Exponent, C]]
    omitted: int | None = 0
    """How many are left out before the last; ``None`` if infinitely many follow it."""


class View(ABC, Generic[C]):
    """``C`` is the engine's form of a coefficient. ``order`` sorts the field's own exponents."""

    order: MonomialOrder

    @abstractmethod
    def write(self, value: C) -> Coefficient: ...

    def written(self, found: Iterable[tuple[Exponent, C]]) -> list[tuple[Exponent, Coefficient]]:
        return [(exponent, self.write(value)) for exponent, value in found]

    @abstractmethod
    def split(self, series: FiniteSeries) -> Sequence[tuple[Exponent, C]]:
        """Return the terms in any order."""

    @abstractmethod
    def total(self, found: Sequence[tuple[Exponent, C]]) -> Series: ...

    @abstractmethod
    def coefficient(self, series: Series, exponent: Exponent) -> C: ...

    @abstractmethod
    def first_terms(self, series: Series, count: int) -> Sequence[tuple[Exponent, C]]: ...

    @abstractmethod
    def leading_exponent(self, series: Series) -> Exponent | None: ...

    @abstractmethod
    def iterate(self, series: Series) -> Iterator[tuple[Exponent, C]]: ...

    @abstractmethod
    def is_finite(self, series: Series) -> bool: ...

    @abstractmethod
    def all_terms(self, series: Series) -> Sequence[tuple[Exponent, C]] | None: ...

    @abstractmethod
    def shown(self, series: Series) -> Shown[C]: ...

    @abstractmethod
    def before(self, series: Series, degree: Real) -> Series | None:
        """Return the terms of a lower degree, unless they are infinitely many."""

    @abstractmethod
    def power(self, series: Series, exponent: Rational) -> Series:
        """Return a power of a non-zero series, with the base's root of its leading coefficient."""

    def holds(self, series: Series) -> bool:
        """Tell whether the coefficients lie in the base, given that their numbers do."""
        return True


def _is_printed_whole(count: int) -> bool:
    return count <= max(option("finite_display_length"), option("display_length") + 1)


class NumberView(View[Number]):
    def __init__(self, order: MonomialOrder, numbers: Coefficients) -> None:
        self.order, self._numbers = order, numbers

    def write(self, value: Number) -> Coefficient:
        return self._numbers.write(value)

    def split(self, series: FiniteSeries) -> list[Term]:
        return series.terms()

    def total(self, found: Sequence[Term]) -> Series:
        return finite(self.order, FiniteSeries.from_terms(self.order.dimension, found))

    def coefficient(self, series: Series, exponent: Exponent) -> Number:
        return coefficient(series, exponent)

    def first_terms(self, series: Series, count: int) -> list[Term]:
        if count == 1:
            return list(filter(None, [leading_terms.leading_term(series)]))
        return leading_terms.first_terms(series, count)[:count]

    def leading_exponent(self, series: Series) -> Exponent | None:
        return leading_terms.leading_exponent(series)

    def iterate(self, series: Series) -> Iterator[Term]:
        return leading_terms.iterate_terms(series)

    def is_finite(self, series: Series) -> bool:
        return finite_form(series) is not None

    def all_terms(self, series: Series) -> list[Term] | None:
        whole = finite_form(series)
        return None if whole is None else whole.terms(self.order)

    def shown(self, series: Series) -> Shown[Number]:
        length = option("display_length")
        first = [] if as_finite(series) else self.first_terms(series, length + 1)
        if 0 < len(first) <= length:
            return Shown(first)
        whole = evident_finite_form(series)
        if whole is None:
            return Shown(first[:length], None)
        count = len(whole.points() if whole.field.rank else whole)
        if _is_printed_whole(count):
            return Shown(whole.terms(self.order))
        last = whole.first_terms(self.order.reversed(), 1)
        return Shown(whole.first_terms(self.order, length) + last, count - length - 1)

    def before(self, series: Series, degree: Real) -> Series | None:
        return series_before(series, DegreeCut(self.order, degree))

    def power(self, series: Series, exponent: Rational) -> Series:
        return rational_power(
            series, exponent, self._numbers.power(leading_terms.lead(series)[1], exponent)
        )


class SeriesView(View[Series]):
    """The base is a field of series. ``parameters`` is the same without parameters of its own."""

    def __init__(self, order: MonomialOrder, base: Ring, parameters: Ring) -> None:
        self.order, self.base, self.parameters = order, base, parameters
        self.layers = Layers(order, parameters._order)

    def write(self, value: Series) -> Coefficient:
        element = self.base._wrap(value)
        element._prints_closed = self.base is self.parameters
        return element

    def split(self, series: FiniteSeries) -> list[Layer]:
        return self.layers.split(series)

    def total(self, found: Sequence[Layer]) -> Series:
        return self.layers.total(found)

    def coefficient(self, series: Series, exponent: Exponent) -> Series:
        return self.layers.coefficient(series, exponent)

    def first_terms(self, series: Series, count: int) -> list[Layer]:
        return self.layers.first_terms(series, count)[:count]

    def leading_exponent(self, series: Series) -> Exponent | None:
        if isinstance(series.simplest(), RationalSeries):
            exponent = leading_terms.leading_exponent(series)
            return exponent and exponent[: self.order.dimension]
        return next((exponent for exponent, _ in self.first_terms(series, 1)), None)

    def iterate(self, series: Series) -> Iterator[Layer]:
        return self.layers.iterate(series)

    def is_finite(self, series: Series) -> bool:
        return not self.layers.bound(series).rays() or self.all_terms(series) is not None

    def all_terms(self, series: Series) -> list[Layer] | None:
        return self.layers.all_terms(series)

    def shown(self, series: Series) -> Shown[Series]:
        length = option("display_length")
        first = self.first_terms(series, length + 1)
        whole = first if len(first) <= length else self.layers.all_terms(series, is_patient=False)
        if whole is None:
            return Shown(first[:length], None)
        if _is_printed_whole(len(whole)):
            return Shown(whole)
        return Shown([*whole[:length], whole[-1]], len(whole) - length - 1)

    def before(self, series: Series, degree: Real) -> Series | None:
        cut = DegreeCut(series.order, degree)
        if cut.is_finite_on(series.simplest().bound):
            return series_before(series, cut)
        found = self.layers.before(series, DegreeCut(self.order, degree))
        return None if found is None else self.total(found)

    def power(self, series: Series, exponent: Rational) -> Series:
        number = self.parameters._coefficients.power(leading_terms.lead(series)[1], exponent)
        return rational_power(series, exponent, number)


class FractionView(SeriesView):
    """The base is a field of rational functions, which expand in the field ``parameters``."""

    def write(self, value: Series) -> Coefficient:
        quotient = as_quotient(value)
        assert quotient is not None
        fraction = to_fraction(self.parameters, *quotient)
        if fraction.parent() is self.base:
            return fraction
        return self.base(fraction.numerator()) / self.base(fraction.denominator())

    def power(self, series: Series, exponent: Rational) -> Series:
        leading = self.write(self.first_terms(series, 1)[0][1])
        require_within("max_degree", 1 if leading == 1 else int(exponent.denominator()))
        root = leading if leading == 1 else _nth_root(leading, exponent.denominator())
        if root is None:
            raise ValueError(
                f"the leading coefficient {leading} has no root of index {exponent.denominator()} "
                f"in {self.base}; convert the series to the algebraic_closure() of its field"
            )
        number = leading_terms.lead(self.parameters(root)._series)[1]
        return rational_power(series, exponent, number ** int(exponent.numerator()))

    def holds(self, series: Series) -> bool:
        return self.layers.has_rational_coefficients(series)


def _nth_root(value: Coefficient, index: int) -> Coefficient:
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
