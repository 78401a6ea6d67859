"""A cycle of roots as a pair of series in t with integer exponents."""

from sage.rings.qqbar import QQbar
from sage.rings.rational import Rational

from .._algebraic.equations.roots import roots_beginning_with
from .._algebraic.graph.nodes import finite, monomial
from .._algebraic.graph.series import Series
from .._arithmetic.finite.finite_series import FiniteSeries
from .._arithmetic.finite.polynomials import Univariate
from .._arithmetic.numbers.fields import generated_by
from .._arithmetic.numbers.number_roots import in_own_field, in_subfield
from .._arithmetic.numbers.numbers import ONE, Number
from .._geometry.order import MonomialOrder
from .._interface.basics.classes import SeriesElement
from .._interface.basics.coefficients import number_field_of
from .._support.composition import composed
from ..field import PuiseuxSeriesField
from ._cycles import Cycle
from ._local import LocalCurve


def parametrization(
    curve: LocalCurve, cycle: Cycle, parts: Univariate | None
) -> tuple[SeriesElement, SeriesElement]:
    """With ``parts`` given, scale t so that the coefficients lie in the smallest field."""
    ring, radical, index = QQbar, ONE, len(cycle.solutions)
    invariants = [ONE]
    if parts is not None:
        ground, (scale, invariants) = curve.ground_field(parts), cycle.normalized
        if index > 1:
            invariants = [in_subfield(n, ground) or in_own_field(n) for n in invariants]
        numbers = generated_by({*ground.factors, *(f for n in invariants for f in n.field.factors)})
        ring, radical = number_field_of(numbers, curve.equation.field.base_ring()), scale**-1
    field = PuiseuxSeriesField(ring, "t")
    local = monomial(field._order, ((Rational(index),), invariants[0]))
    if parts is not None and index > 1 and cycle.solutions[0].begins_with_path:
        y = _solved_again(field._order, cycle, invariants)
    else:
        y = composed(cycle.solutions[0].root, [local], [(index, radical)])
    if curve.at is None:
        return ~field._wrap(local), field._wrap(y)
    x = field._from_finite(FiniteSeries.constant(1, curve.at)) + field._wrap(local)
    return x, field._wrap(y)


def _solved_again(order: MonomialOrder, cycle: Cycle, invariants: list[Number]) -> Series:
    """
    Put x(t) into the equation, so that no term of y(t) is computed in the cycle's larger field.
    """
    index, (factor, *coefficients) = len(cycle.solutions), invariants

    def in_t(part: FiniteSeries) -> Series:
        terms = (((index * e,), c * factor ** int(e)) for (e,), c in part.terms())
        return finite(order, FiniteSeries.from_terms(1, terms))

    exponents = ((index * e,) for (e,), _ in cycle.solutions[0].path)
    start = FiniteSeries.from_terms(1, zip(exponents, coefficients, strict=True))
    (root,) = roots_beginning_with({k: in_t(part) for k, part in cycle.equation.items()}, start)
    return root
