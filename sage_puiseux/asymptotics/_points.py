"""The leading terms of a region's symbols at one point."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, partial, reduce
from operator import mul
from typing import TypeVar, cast

from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.structure.element import coercion_model

from .._algebraic.equations.newton_puiseux import member, small_root
from .._algebraic.equations.roots import trimmed
from .._algebraic.graph.implicit import Family
from .._algebraic.graph.nodes import finite, monomial
from .._algebraic.graph.over_series import taylor_shift
from .._algebraic.graph.ring_operations import add, combine, multiply, natural_power, subtract
from .._algebraic.graph.series import Series
from .._algebraic.leading.terms import leading_term
from .._algebraic.questions.truncation import part_before
from .._arithmetic.finite.tables import Term
from .._arithmetic.numbers.numbers import ZERO, Number
from .._arithmetic.numbers.qqbar import from_qqbar
from .._base.aliases import Given, SagePolynomial
from .._geometry.cuts import ExponentCut
from .._geometry.exponents import dot, origin
from .._interface.basics.classes import SeriesElement
from .._interface.basics.rings import is_series_field
from ..field import PuiseuxSeriesField
from ._region import Centre, Comparison, Refinement, Residue

T = TypeVar("T")


def as_point(point: Given, count: int) -> tuple[SeriesElement, ...]:
    """Return the entries in one field, which has one variable."""
    entries = (
        list(point) if isinstance(point, list | tuple) or hasattr(point, "dot_product") else [point]
    )
    field = coercion_model.common_parent(0, *entries)
    if len(entries) != count or not is_series_field(field) or field.ngens() != 1:
        raise ValueError(f"a point is a tuple of {count} series, all of one field in one variable")
    if not field._coefficients.is_embedded:
        raise ValueError("the point's number field needs an embedding; use change_ring")
    return tuple(map(field, entries))


def value_at(polynomial: SagePolynomial, terms: Sequence[Term]) -> Number:
    """Put the leading coefficients of the symbols into a polynomial in them."""
    total = ZERO
    for exponent, c in polynomial.monomial_coefficients().items():
        powers = (terms[symbol][1] ** power for symbol, power in exponent.sparse_iter())
        total += reduce(mul, powers, from_qqbar(c))
    return total


class _Evaluation:
    """Cases share their first steps, so what is found for one is kept for the others."""

    def __init__(self, point: tuple[Series, ...]) -> None:
        self._point, self._order = point, point[0].order
        self._sign = self._order.sign((Rational(1),))
        self._found: dict[int, tuple[object, object]] = {}

    def _once(self, owner: object, compute: Callable[[], T]) -> T:
        if id(owner) not in self._found:
            self._found[id(owner)] = owner, compute()
        return cast(T, self._found[id(owner)][1])

    def leading_terms(
        self, steps: Iterable[Comparison | Residue | Refinement]
    ) -> list[Term] | None:
        """Return those of the symbols, or ``None`` if the point fails a step."""
        terms = [term for term in map(leading_term, self._point) if term is not None]
        if len(terms) < len(self._point):
            return None
        for step in steps:
            if isinstance(step, Comparison):
                valuation = self._sign * dot(step.exponent, [e for (e,), _ in terms])
                holds = valuation > 0 if step.is_strict else valuation == 0
            elif isinstance(step, Residue):
                value = self._once(step.polynomial, partial(value_at, step.polynomial, terms))
                holds = bool(value) != step.vanishes
            else:
                distance = self._once(
                    step.centre, partial(self._distance, step.centre, terms[step.previous])
                )
                holds = (distance is None) == (step.symbol is None)
                terms += [] if distance is None else [distance]
            if not holds:
                return None
        return terms

    def _distance(self, centre: Centre, offset: Term) -> Term | None:
        """
        Solve for the centre from the later variables, and return how far the point is from it.
        """
        variable = centre.variable
        # The point and the centre agree up to the offset, and no other root does.
        beginning = part_before(self._point[variable], ExponentCut(self._order, offset[0]))
        assert beginning is not None
        near = finite(self._order, beginning)
        summands: dict[int, list[tuple[Series, int]]] = {}
        for exponent, c in centre.polynomial.monomial_coefficients().items():
            powers = (
                natural_power(self._point[i], k) for i, k in exponent.sparse_iter() if i > variable
            )
            number: Series = monomial(self._order, (origin(1), from_qqbar(c)))
            summands.setdefault(exponent[variable], []).append(
                (reduce(multiply, powers, number), 1)
            )
        equation = trimmed({k: combine(self._order, parts) for k, parts in summands.items()})
        value = member(Family(equation), add(near, small_root(taylor_shift(equation, near))))
        return leading_term(subtract(self._point[variable], value))


@lru_cache(maxsize=16)
def _evaluation(point: tuple[Series, ...], roots: tuple[int, ...]) -> _Evaluation:
    field = PuiseuxSeriesField(QQbar, "t", -point[0].order.sign((Rational(1),)))
    pairs = zip(map(field._wrap, point), roots, strict=True)
    return _Evaluation(tuple((f.nth_root(n) if n > 1 else f)._series for f, n in pairs))


def evaluation_at(point: tuple[SeriesElement, ...], roots: Sequence[int]) -> _Evaluation:
    """Return that at the principal roots, with these indices, of the entries."""
    return _evaluation(tuple(entry._series for entry in point), tuple(roots))
