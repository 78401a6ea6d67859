"""
Series whose coefficients are rational functions of parameters.

The parameters are further variables, which the order looks at last. All terms with one exponent of
the true variables then form the expansion of one coefficient. So arithmetic, equality and roots
need nothing new, and only the terms do: Newton's polygon gives them, one by one.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import count, takewhile

from sage.rings.infinity import infinity
from sage.rings.rational import Rational

from .._algebraic.equations.minimal_polynomial import squarefree_annihilator
from .._algebraic.graph.nodes import RationalSeries, finite
from .._algebraic.graph.ring_operations import multiply, subtract
from .._algebraic.graph.series import Series
from .._algebraic.leading.terms import leading_term
from .._algebraic.questions.truncation import last_grade_if_finite
from .._arithmetic.finite.factors import irreducible_factors, without_common_factor
from .._arithmetic.finite.finite_series import FiniteSeries
from .._arithmetic.finite.fractions import Fraction
from .._arithmetic.finite.polynomials import (
    Univariate,
    degrees,
    shifted_by,
    with_unknown,
    without_unknown,
)
from .._base.lock import locked
from .._base.options import require_within
from .._geometry.cuts import Cut
from .._geometry.exponents import Exponent, IntegerVector, dot, minus, origin
from .._geometry.newton_polygon import edges
from .._geometry.order import Grading, MonomialOrder, Weights, graded_order, order_of
from .hull import in_order

ParametricTerm = tuple[Exponent, Fraction]
"""An exponent of the true variables, and the whole term as a fraction in all variables."""


class NotRational(Exception):
    """A coefficient is no rational function of the parameters."""


def extended_weights(order: MonomialOrder, parameters: int) -> Weights:
    size = order.dimension
    ties = (tuple(Rational(int(i == j)) for j in range(size)) for i in range(size))
    rows = [(*row, *origin(parameters)) for row in (*order.weights, *ties)]
    return (*rows, (*origin(size), *[Rational(-1)] * parameters))


class ParametricTerms:
    """The terms of ``series`` for ``order``, an order on its first variables."""

    def __init__(self, series: Series, order: MonomialOrder) -> None:
        self._series, self._order, self._size = series, order, order.dimension
        # The terms so far, the annihilator at their sum plus the unknown, and the rest.
        self._state: tuple[tuple[ParametricTerm, ...], Univariate | None, Series | None] = (
            (),
            None,
            series,
        )

    def _slice(self, part: FiniteSeries) -> tuple[Exponent, FiniteSeries]:
        exponent = part.leading_term(self._series.order)[0][: self._size]
        return exponent, part.select(
            lambda point: part.exponent_of(point)[: self._size] == exponent
        )

    def _is_rational(self, part: FiniteSeries) -> bool:
        part = part.normalized()
        return not part.field.rank and max(part.scale[self._size :]) == 1

    def _advance(self) -> bool:
        """
        Find one more term, or that there is none. Return whether the root was already isolated.
        """
        known, shifted, rest = self._state
        assert rest is not None
        if shifted is None:
            if leading_term(rest) is None:
                self._state = known, None, None
                return True
            shifted = without_unknown(squarefree_annihilator(rest))
            if not all(map(self._is_rational, shifted.values())):
                raise NotRational
        slices = {k: self._slice(c) for k, c in shifted.items()}
        polygon = edges(self._order, {k: exponent for k, (exponent, _) in slices.items()})
        later = [
            e for e in polygon if not known or self._order.precedes(known[-1][0], e.root_exponent)
        ]
        is_isolated = (later[-1].powers[-1] if later else min(shifted)) == 1
        if later and not is_isolated:
            leading = leading_term(rest)
            later = [e for e in later if leading and e.root_exponent == leading[0][: self._size]]
        if not later:
            self._state = known, shifted, None
            return True
        ((powers, exponent),) = later
        term = self._choose({k: slices[k][1] for k in powers}, exponent, rest, is_isolated)
        rest = subtract(rest, RationalSeries(rest.order, term))
        self._state = (*known, (exponent, term)), _shifted(shifted, term), rest
        return is_isolated

    def _choose(
        self, edge: Univariate, exponent: Exponent, rest: Series, is_isolated: bool
    ) -> Fraction:
        if is_isolated:
            return Fraction(-edge[0], edge[1])
        dimension = rest.order.dimension
        rows = [[int(i == j >= self._size) for j in range(dimension)] for i in range(dimension)]
        monomial = FiniteSeries.monomial(exponent + origin(dimension - self._size))
        for factor, _ in irreducible_factors(
            with_unknown({k: c.mapped(rows) for k, c in edge.items()})
        ):
            if degrees(factor)[0] == 1:
                constant, linear = without_unknown(factor).values()
                term = Fraction(-constant * monomial, linear)
                leading = leading_term(subtract(rest, RationalSeries(rest.order, term)))
                if leading is None or leading[0][: self._size] != exponent:
                    return term
        raise NotRational

    def __iter__(self) -> Iterator[ParametricTerm]:
        for index in count():
            if not self._has_term(index):
                return
            yield self._state[0][index]

    @locked
    def _has_term(self, index: int) -> bool:
        while index >= len(self._state[0]) and self._state[2] is not None:
            self._advance()
        return index < len(self._state[0])

    def rays(self) -> list[IntegerVector]:
        """Return rays that bound the exponents of the true variables."""
        return [r[: self._size] for r in self._series.shape.cone if any(r[: self._size])]

    @cached_property
    def grading(self) -> Grading:
        return self._order.grading_for(self.rays())

    @cached_property
    def by_grade(self) -> "ParametricTerms":
        """Return the same terms in an order in which finitely many precede each."""
        order = graded_order([self.grading], self._order.weights)
        extended = order_of(extended_weights(order, self._series.order.dimension - self._size))
        moved = in_order(self._series, extended)
        assert moved is not None
        return ParametricTerms(moved, order)

    def up_to_grade(self, grade: Rational) -> list[ParametricTerm]:
        return list(takewhile(lambda term: dot(self.grading, term[0]) <= grade, self.by_grade))

    def lies_over_parameters(self) -> bool:
        """Once a root is isolated, its further terms come by division."""
        terms = self.by_grade
        try:
            while terms._state[2] is not None and not terms._advance():
                pass
        except NotRational:
            return False
        return True

    def before(self, cut: Cut) -> list[ParametricTerm] | None:
        """Return the terms in a cut, or ``None`` if they are infinitely many."""
        found: list[ParametricTerm] = []
        last_grade = None
        for exponent, term in takewhile(lambda term: term[0] in cut, self):
            depth = cut.slice_depth(exponent)
            if not found or self._order.level_of(minus(exponent, found[-1][0])) < depth:
                is_flat = any(self._order.level_of(ray) >= depth for ray in self.rays())
                last_grade = self._last_grade(found, exponent, depth) if is_flat else infinity
            if last_grade is None or dot(self.grading, exponent) > last_grade:
                return None
            found.append((exponent, term))
            require_within("max_terms", len(found))
        return found

    def _last_grade(
        self, earlier: list[ParametricTerm], exponent: Exponent, depth: int
    ) -> Rational | None:
        order = self._series.order
        total = sum((term for _, term in earlier), Fraction(FiniteSeries.zero(order.dimension)))
        cleared, padding = (
            multiply(finite(order, total.denominator), self._series),
            order.dimension - self._size,
        )
        return last_grade_if_finite(
            cleared,
            total.numerator,
            exponent + origin(padding),
            depth,
            self.grading + (0,) * padding,
        )


def _shifted(polynomial: Univariate, term: Fraction) -> Univariate:
    degree, below = max(polynomial), term.denominator
    scaled = shifted_by(
        {k: c * below ** (degree - k) for k, c in polynomial.items()}, term.numerator
    )
    return dict(
        zip(scaled, without_common_factor([c * below**k for k, c in scaled.items()]), strict=True)
    )
