"""The leading terms of a region's symbols at one point."""

from typing import Any

from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational
from sage.structure.element import coercion_model, parent

from .._algebraic.implicit import Family
from .._algebraic.newton_puiseux import member, small_root
from .._algebraic.ring_operations import add, taylor_shift
from .._algebraic.roots import trimmed
from .._geometry.exponents import dot
from .._interface.rings import is_series_field
from ._region import Centre, Comparison, Refinement, Residue


def as_point(point: Any, count: int) -> tuple[Any, ...]:
    """Return the entries in one field, which has one variable."""
    entries = (
        list(point) if isinstance(point, list | tuple) or hasattr(point, "dot_product") else [point]
    )
    field = coercion_model.common_parent(*map(parent, entries)) if entries else None
    if len(entries) != count or not is_series_field(field) or field.ngens() != 1:
        raise ValueError(f"a point is a tuple of {count} series, all of one field in one variable")
    return tuple(map(field, entries))


def _root_near(polynomial: Any, variable: int, point: tuple[Any, ...], start: Any) -> Any:
    """Return the one root close to ``start``, when the later variables take their values."""
    field = start.parent()
    coefficients: dict[int, Any] = {}
    for exponent, c in polynomial.monomial_coefficients().items():
        term = QQbar(c) * field.prod(
            map(pow, point[variable + 1 :], tuple(exponent)[variable + 1 :])
        )
        coefficients[exponent[variable]] = coefficients.get(exponent[variable], 0) + term
    equation = trimmed({k: c._series for k, c in coefficients.items()})
    value = add(start._series, small_root(taylor_shift(equation, start._series)))
    return field._wrap(member(Family(equation), value))


class Evaluation:
    """Follows the steps of a region at a point, as far as they hold."""

    def __init__(self, point: tuple[Any, ...]) -> None:
        self._field = point[0].parent().change_ring(QQbar)
        self._point = tuple(map(self._field, point))
        self._sign = self._field._order.sign((Rational(1),))
        self._centres: dict[int, Any] = {}
        self._terms = [value.leading_term() for value in self._point]

    def at(self, polynomial: Any) -> Any:
        """Put the leading terms of the symbols into a polynomial in them."""
        return self._field.sum(
            QQbar(c) * self._field.prod(map(pow, self._terms, exponent))
            for exponent, c in polynomial.monomial_coefficients().items()
        )

    def holds(self, step: Comparison | Residue | Refinement) -> bool:
        if isinstance(step, Comparison):
            valuation = self._sign * dot(
                step.exponent, [t.leading_exponent()[0] for t in self._terms]
            )
            return bool(valuation > 0 if step.is_strict else valuation == 0)
        if isinstance(step, Residue):
            return bool(self.at(step.polynomial).is_zero() == step.vanishes)
        distance = self._point[step.centre.variable] - self._value_of(step.centre, step.previous)
        if distance:
            self._terms.append(distance.leading_term())
        return bool(distance) == (step.symbol is not None)

    def _value_of(self, centre: Centre, previous: int) -> Any:
        variable = centre.variable
        start = self._centres.get(variable, 0) + self._terms[previous]
        self._centres[variable] = _root_near(centre.polynomial, variable, self._point, start)
        return self._centres[variable]
