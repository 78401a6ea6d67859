"""Reading a polynomial that comes without a field of series."""

from typing import NamedTuple

from sage.categories.rings import Rings
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.structure.sequence import Sequence

from .._algebraic.elimination.normal_form import cleared_of_denominators
from .._algebraic.graph.nodes import as_finite
from .._arithmetic.finite.finite_series import FiniteSeries
from .._arithmetic.finite.polynomials import with_unknown
from .._arithmetic.numbers.fields import generated_by
from .._base.aliases import Given, Ring
from .._interface.basics.arguments import fresh_name, is_symbolic
from .._interface.basics.classes import SeriesField
from .._interface.basics.coefficients import number_field_of
from .._interface.basics.rings import (
    POLYNOMIAL_RINGS,
    RINGS_WITH_TERMS,
    is_field_of_fractions,
    is_series_field,
    numbers_under,
    terms_of,
    variables_of,
    variables_of_ring,
)
from .._interface.input.equations import as_expression, read_equation
from .._interface.input.parsing import parsed_expression
from ..field import PuiseuxSeriesField


def _field_under(ring: Ring) -> SeriesField | None:
    """Return the field of series that ``ring`` is, or is a ring of polynomials over."""
    if isinstance(ring, POLYNOMIAL_RINGS):
        return _field_under(ring.base_ring())
    return ring if is_series_field(ring) else None


def parameters_under(ring: Ring, variables: int = 1) -> Ring:
    """
    Return the base ring that has parameters, or ``None``.

    A field of fractions under more than so many variables is meant as one of constants.
    """
    while isinstance(ring, RINGS_WITH_TERMS):
        ring, variables = ring.base_ring(), variables - len(ring.variable_names())
    if isinstance(ring, FractionField_generic):
        return ring if variables < 0 else parameters_under(ring.ring(), min(variables, 0))
    return ring.base_ring() if is_series_field(ring) and ring._flat is not ring else None


def has_parameters(p: Given) -> bool:
    return parameters_under(parent(as_polynomial(p)[0])) is not None


def as_polynomial(p: Given, variable: Given = None, unknown: str = "z") -> tuple[Given, Given]:
    """
    Turn text, SymPy's objects and equations into expressions, and a list into a polynomial.

    The unknown of a list is returned with it. It is ``unknown`` if the user has not named it.
    """
    if not isinstance(p, list | tuple):
        return parsed_expression(p) if isinstance(p, str) else as_expression(p), variable
    coefficients = Sequence([as_polynomial(c)[0] for c in p], use_sage_types=True)
    ring = coefficients.universe()
    if ring not in Rings():
        raise TypeError(f"the coefficients {p} lie in no one ring; convert them to one first")
    taken = [name for c in coefficients for name in names_in(c)]
    name = fresh_name(unknown, taken) if variable is None else str(variable)
    if is_symbolic(ring.zero()):
        return ring.sum(c * ring.symbol(name) ** k for k, c in enumerate(coefficients)), name
    return PolynomialRing(ring, name, sparse=True)(dict(enumerate(coefficients))), name


def names_in(value: Given) -> list[str]:
    """Return the variables of the ring of ``value``, or those of a symbolic expression."""
    ring = parent(value)
    series, parameters = _field_under(ring), variables_of_ring(parameters_under(ring))
    names = [*(series.variable_names() if series else ()), *variables_of_ring(ring)]
    names = [name for name in names if name not in parameters]
    return list(dict.fromkeys(names or sorted(variables_of(value))))


def symbols_in(value: Given) -> set[str]:
    """Return the names that occur, those in series and in their coefficients too."""
    ring = parent(value)
    if is_series_field(ring):
        return set(map(str, value._flat().variables()))
    if isinstance(ring, POLYNOMIAL_RINGS) and _field_under(ring):
        return {name for powers, c in terms_of(value) for name in (*powers, *symbols_in(c))}
    return variables_of(value)


def base_holding(values: list[Given], variables: list[str]) -> Ring:
    """Return a number field for their numbers, with all other names adjoined as parameters."""
    parameters = sorted(set().union(*map(symbols_in, values)) - set(variables))
    rings = {numbers_under(parent(value)) for value in values} - {ZZ, QQ, int}
    numbers = QQ
    if rings:
        field = PuiseuxSeriesField(QQbar, variables + parameters)
        constants = frozenset().union(*(field(value)._series.constants for value in values))
        own = next((ring for ring in rings if isinstance(ring, NumberField)), None)
        numbers = (
            own
            if len(rings) == 1 and own
            else number_field_of(generated_by(constants), None, fresh_name("alpha", parameters))
        )
    for ring in (parameters_under(parent(value), 0) or parent(value) for value in values):
        is_given = is_field_of_fractions(ring) and ring.base_ring() is numbers
        if (
            is_given
            and set(parameters) <= set(ring.variable_names())
            and set(variables).isdisjoint(ring.variable_names())
        ):
            return ring
    return PolynomialRing(numbers, parameters).fraction_field() if parameters else numbers


def closed_field(parameters: Ring, names: list[str]) -> SeriesField:
    """Return the algebraically closed field with the default weights."""
    return PuiseuxSeriesField(parameters or QQbar, names).algebraic_closure()


class PlainEquation(NamedTuple):
    field: SeriesField
    """The default field in the variables other than the unknown."""
    unknown: str
    polynomial: FiniteSeries
    """The unknown is its first variable, and the parameters, if any, are its last."""


def plain_equation(p: Given, variable: Given) -> PlainEquation:
    p, variable = as_polynomial(p, variable)
    names = names_in(p)
    if len(names) < 2:
        raise ValueError(
            f"give a polynomial in an unknown and at least one more variable, not {p!r}"
        )
    unknown = names[-1] if variable is None else str(variable)
    field = closed_field(parameters_under(parent(p)), [n for n in names if n != unknown])
    own = _field_under(parent(p))
    equation = read_equation(field if own is None else own.algebraic_closure(), p, unknown)
    parts = {k: part for k, c in equation.items() if (part := as_finite(c)) is not None}
    if len(parts) < len(equation):
        tower, parts = cleared_of_denominators(equation)
        if tower.roots:
            raise ValueError(
                "the coefficients must be finite series or rational functions, since others belong "
                "to one order; use K.roots, or the minimal polynomial of a root"
            )
    return PlainEquation(field, unknown, with_unknown(parts))
