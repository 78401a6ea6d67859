"""
Arithmetic with what cannot coerce into a field of series, or into a ring built on one.

Sage tries an *action* before any coercion, and an action may refuse single elements. That suits
the symbolic ring, which holds ``sqrt(2)`` but also ``pi``.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import NoReturn

from sage.categories.action import Action
from sage.rings.abc import SymbolicRing
from sage.rings.infinity import infinity
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.qqbar import QQbar
from sage.sets.pythonclass import Set_PythonType
from sage.structure.element import parent

from ..._base.aliases import Expression, Given, Ring, SagePolynomial
from ..._base.options import SizeLimitError
from ..basics.arguments import inexact_error, is_inexact_ring
from ..basics.classes import SeriesElement, SeriesField
from ..basics.rings import (
    LAZY_RINGS,
    POLYNOMIAL_RINGS,
    common_parent,
    holds_numbers,
    is_field_of_fractions,
    is_rival_series_ring,
    is_series_field,
    ring_by_names,
    terms_of,
    variables_of,
)

Operation = Callable[[Given, Given], Given]
_OPERATIONS = operator.add, operator.sub, operator.mul, operator.truediv


class _ConvertingAction(Action):
    def __init__(
        self,
        actor: Ring,
        ring: Ring,
        is_left: bool,
        operation: Operation,
        convert: Callable[[Given, Ring], Given],
    ) -> None:
        Action.__init__(self, actor, ring, is_left, operation)
        self._convert = convert

    def _act_(self, other: Given, element: SeriesElement) -> Given:
        value = self._convert(other, element.parent())
        if value is other:
            element = _like_sage_series(element, other, self.operation())
        return self.operation()(*((value, element) if self.is_left() else (element, value)))


def _if_exact(series: SagePolynomial, field: SeriesField) -> Given:
    """Return one of Sage's series in the field if it is finite, and else as it is."""
    if isinstance(parent(series), LAZY_RINGS):
        try:
            return field(series.polynomial())
        except ValueError:
            return series
    return field(series) if series.prec() == infinity else series


def _like_sage_series(
    element: SeriesElement, other: SagePolynomial, operation: Operation
) -> SagePolynomial:
    """Convert to a lazy series, or to a truncation that loses none of the other's precision."""
    ring = parent(other)
    if QQbar.has_coerce_map_from(ring.base_ring()):
        element *= ring.base_ring().one()
    if isinstance(ring, LAZY_RINGS):
        return element.lazy_series()
    prec = other.prec()
    if operation in (operator.mul, operator.truediv):
        if not element:
            return element.base_ring().zero()
        small = element._with_small_variables()
        prec = small.valuation() + max(prec - other.valuation(), 1)
    return element._simplest_sage_series(prec)


def symbolic_constant(constant: Expression, ring: Ring) -> SeriesElement:
    """Return it in the field of series under ``ring`` if it lies there, else in that over QQbar."""
    field = ring if is_series_field(ring) else ring.base_ring()
    strangers = sorted(variables_of(constant) - set(field._flat.variable_names()))
    if strangers:
        raise TypeError(
            f"{strangers[0]} is a symbolic variable, which series do not mix with; make it a "
            f"polynomial variable, as in {strangers[0]} = polygen(K, '{strangers[0]}'), or make "
            "the series symbolic with SR(f)"
        )
    if constant.variables():
        raise TypeError(
            f"{constant} has symbolic variables; convert it to the field first, as in "
            f"K(SR('{constant}'))"
        )
    try:
        return field(constant)
    except ValueError as error:
        if isinstance(error, SizeLimitError) or not field._coefficients.is_embedded:
            raise
        return field.algebraic_closure()(constant)


def _refuse_float(value: Given, ring: Ring) -> NoReturn:
    error = inexact_error(value, "coefficient")
    # For a Python operand, Sage would replace a TypeError by one that gives no advice.
    raise error if hasattr(value, "parent") else ValueError(*error.args)


def _by_names(target: Ring, polynomial: SagePolynomial, field: SeriesField) -> SagePolynomial:
    if not isinstance(parent(polynomial), POLYNOMIAL_RINGS):
        return target(polynomial)
    own = {name: field(name) for name in field._flat.variable_names()}
    variables = target.gens_dict_recursive() | own
    return target.sum(
        _by_names(target, c, field)
        * target.prod(variables[name] ** k for name, k in powers.items())
        for powers, c in terms_of(polynomial)
    )


def action_on(ring: Ring, actor: Ring, operation: Operation, ring_on_left: bool) -> Action | None:
    convert: Callable[[Given, Ring], Given] | None = None
    if operation not in _OPERATIONS:
        return None
    if isinstance(actor, SymbolicRing):
        convert = symbolic_constant
    elif actor is float or actor is complex:
        actor, convert = Set_PythonType(actor), _refuse_float
    elif is_inexact_ring(actor):
        convert = _refuse_float
    elif isinstance(actor, NumberField) and is_field_of_fractions(ring.base_ring()):
        # Sage would take them for scalars, and fail.
        if not holds_numbers(ring.base_ring(), actor) and QQbar.has_coerce_map_from(actor):
            convert = lambda value, field: common_parent(field, actor)(value)  # noqa: E731
    elif is_rival_series_ring(ring, actor):
        convert = _if_exact
    elif (target := ring_by_names(ring, actor)) is not None:
        convert = partial(_by_names, target)
    return convert and _ConvertingAction(actor, ring, not ring_on_left, operation, convert)


def action_on_polynomials(
    ring: Ring, actor: Ring, operation: Operation, on_left: bool
) -> Action | None:
    """
    Make ``z^2 - sqrt(2)*z`` work in every polynomial ring over the series.

    Sage asks the ring and the actor for an action, never the ring's base. One that is registered
    would catch every ring that coerces into the symbolic one, and could not cover all float fields.
    """
    is_ours = is_series_field(ring.base_ring()) and (
        isinstance(actor, SymbolicRing) or is_inexact_ring(actor)
    )
    return action_on(ring, actor, operation, on_left) if is_ours else None
