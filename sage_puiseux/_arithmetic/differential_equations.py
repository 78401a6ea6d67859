"""Linear differential equations for the roots of a polynomial, by linear algebra modulo it."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain
from math import inf

from .._base.options import require_within
from . import guarded
from .finite_polynomials import coefficients_in, coprime_parts
from .finite_series import FiniteSeries
from .flint_polynomials import MPoly, parts_in
from .sizes import widths

Derivation = Callable[[MPoly], MPoly]
RationalFunction = tuple[MPoly, MPoly]


class OverBudget(Exception):
    """Finding the equation would cost more than it can save."""


class _Algebra:
    """Polynomials in w, the first variable, modulo a monic one. Work counts in pairs of terms."""

    def __init__(self, polynomial: FiniteSeries, budget: float) -> None:
        self._field, self._budget = polynomial.field, budget
        parts = {k: c.polynomial for k, c in coefficients_in(polynomial, 0).items()}
        context = polynomial.polynomial.context()
        self.degree, self.unknown, self.one = max(parts), context.gen(0), context.constant(1)
        self.leading = parts[self.degree]
        self._parts, is_binomial = parts, self.degree > 1 and set(parts) == {0, self.degree}
        self.radicand = parts[0] if is_binomial else None

    @cached_property
    def modulus(self) -> MPoly:
        monic = guarded.monic_parts(self._parts, self.one, self.product)
        return sum(c * self.unknown**k for k, c in monic.items())

    def _spend(self, work: int) -> None:
        self._budget -= work + 100
        if self._budget < 0:
            raise OverBudget

    def product(self, a: MPoly, b: MPoly) -> MPoly:
        self._spend(len(a) * len(b))
        return self._field.reduce(guarded.product(a, b))

    def reduce(self, polynomial: MPoly) -> MPoly:
        return self._field.reduce(guarded.division(polynomial, self.modulus)[1])

    def primitive(self, entries: list[MPoly]) -> list[MPoly]:
        common, *others = sorted(filter(None, entries), key=len)
        for other in others:
            if not common.is_constant():
                work = 100 * len(other)
                # A sparse polynomial of high degree costs as a dense one.
                self._spend(work + (other.total_degree() > work and max(widths(common, other)[1])))
                common = guarded.gcd(common, other)
        entries = guarded.quotients(entries, common)
        # Factors that show only over the field pile up, but no budget could stop their search.
        return coprime_parts(entries, self._field) if self._budget == inf else entries

    def coordinates(self, polynomial: MPoly) -> list[MPoly]:
        return [*parts_in(polynomial, 0), *[0 * self.one] * self.degree][: self.degree]

    def first_relation(self, elements: Iterable[RationalFunction]) -> list[MPoly]:
        """Return the coefficients of a vanishing combination of the fewest first elements."""
        size, zero = self.degree, 0 * self.one
        pivots: list[tuple[int, list[MPoly]]] = []
        for index, (numerator, denominator) in enumerate(elements):
            row = self.coordinates(numerator) + [
                denominator if i == index else zero for i in range(size + 1)
            ]
            for column, pivot in pivots:
                if row[column]:
                    ours, theirs = self.primitive([row[column], pivot[column]])
                    pairs = zip(row, pivot, strict=True)
                    row = self.primitive(
                        [self.product(a, theirs) - self.product(b, ours) for a, b in pairs]
                    )
            columns = [i for i in range(size) if row[i]]
            if not columns:
                return row[size : size + index + 1]
            pivots.append((min(columns, key=lambda i: len(row[i])), row))
        raise AssertionError("more elements than the degree are dependent")


def _derivatives(algebra: _Algebra, derive: Derivation) -> Iterator[RationalFunction]:
    """Yield the root, which is w over the leading coefficient, and then its derivatives."""
    top, bottom = algebra.reduce(algebra.unknown), algebra.leading
    yield top, bottom
    slope = algebra.modulus.derivative(0)
    multiples = [algebra.reduce(slope * algebra.unknown**k) for k in range(algebra.degree)]
    *parts, below = algebra.first_relation(
        (p, algebra.one) for p in [*multiples, derive(algebra.modulus)]
    )
    if len(parts) < algebra.degree:
        raise ArithmeticError("the polynomial has a repeated root")
    # The derivative of w is above/below.
    above = guarded.value_at(parts, algebra.unknown)
    while True:
        inner = algebra.product(derive(top), below) + algebra.reduce(
            algebra.product(top.derivative(0), above)
        )
        short, change = algebra.primitive([bottom, derive(bottom)])
        top = algebra.product(inner, short) - algebra.product(top, algebra.product(below, change))
        *coordinates, bottom = algebra.primitive(
            [*algebra.coordinates(top), algebra.product(algebra.product(bottom, short), below)]
        )
        top = guarded.value_at(coordinates, algebra.unknown)
        yield top, bottom


def differential_equation(
    polynomial: FiniteSeries, derive: Derivation, homogeneous: bool, budget: float = inf
) -> list[FiniteSeries]:
    """
    Return the coefficients of f, Df, ... in an equation of least order for all roots f.

    Unless it is to be homogeneous, a constant term comes first. The polynomial has its unknown in
    front and no shift, and ``derive`` treats the unknown as a constant.
    """
    require_within("max_degree", int(polynomial.polynomial.degrees()[0]))
    if budget == inf and polynomial.field.rank > 1:
        polynomial = polynomial.over(polynomial.field.as_simple())
    algebra = _Algebra(polynomial, budget)
    start = [] if homogeneous else [(algebra.one, algebra.one)]
    if algebra.radicand is not None:
        # The logarithmic derivative of a radical is a rational function.
        top, bottom, times = algebra.radicand, algebra.leading, algebra.product
        change = times(top, derive(bottom)) - times(bottom, derive(top))
        relation = [0 * top] * len(start) + algebra.primitive(
            [change, algebra.degree * times(top, bottom)]
        )
    else:
        relation = algebra.first_relation(chain(start, _derivatives(algebra, derive)))
    return [polynomial.with_polynomial(c).without_variables(1) for c in relation]
