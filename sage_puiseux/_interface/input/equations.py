"""Finding the unknown of an equation, and reading the equation as a polynomial in it."""

import operator

from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.polynomial_ring import PolynomialRing_generic
from sage.structure.element import parent

from ..._algebraic.equations.roots import trimmed
from ..._algebraic.graph.over_series import Polynomial
from ..._base.aliases import Given
from ..basics.arguments import fresh_name, is_symbolic
from ..basics.classes import SeriesField
from ..basics.rings import is_series_field, native, variables_of, variables_of_ring
from .parsing import names_in_text
from .reading import Reader


def as_expression(equation: Given) -> Given:
    """Return what the equation sets to zero."""
    if isinstance(equation, bool) or type(equation).__name__ in ("BooleanTrue", "BooleanFalse"):
        raise TypeError(
            f"the equation arrived as {equation}, since == compares polynomials at once; move "
            "everything to one side, as in z^2 - x for z^2 == x"
        )
    equation = native(equation)
    if is_symbolic(equation) and equation.is_relational():
        if equation.operator() is not operator.eq:
            raise ValueError(f"{equation} is an inequality; give an equation")
        return equation.lhs() - equation.rhs()
    return equation


def _variables_in(field: SeriesField, equation: Given, variable: Given) -> set[str]:
    if isinstance(equation, str):
        return names_in_text(equation, field._flat.base_ring())
    if isinstance(equation, list | tuple):
        return {
            fresh_name("z", field._flat.variable_names()) if variable is None else str(variable)
        }
    if is_series_field(parent(equation)):
        return set(map(str, equation.variables()))
    return variables_of(equation)


def unknown_of(field: SeriesField, equation: Given, variable: Given) -> str:
    equation = as_expression(equation)
    names, ring = field._flat.variable_names(), parent(equation)
    occurring = _variables_in(field, equation, variable)
    available = {*variables_of_ring(ring), *occurring}
    foreign = sorted(occurring - set(names)) or sorted(available - set(names))
    if variable is not None:
        name = str(variable)
        if name not in available:
            raise ValueError(
                f"the unknown {name} is not a variable of the equation, "
                f"which has {', '.join(sorted(available)) or 'none'}"
            )
        others = sorted(occurring - {name, *names})
        if others:
            raise ValueError(
                f"besides the unknown {name}, the equation has {', '.join(others)}; "
                f"all other variables must be the field's, {', '.join(names)}"
            )
        return name
    if len(foreign) == 1:
        return foreign[0]
    if len(foreign) > 1:
        raise ValueError(
            f"the equation has the unknowns {' and '.join(foreign)}, but can have only one; "
            f"make the others variables of the field, which has {', '.join(names)}"
        )
    if isinstance(ring, PolynomialRing_generic):
        return str(ring.variable_name())
    raise ValueError(
        "the equation has no unknown; give a polynomial with one variable that the field does not "
        "have, as after Z.<z> = K[], or name the unknown with variable="
    )


def read_equation(field: SeriesField, equation: Given, variable: Given) -> Polynomial:
    """Return a polynomial with no zero coefficient whose roots are those of the equation."""
    equation = as_expression(equation)
    reader = Reader(field, unknown_of(field, equation, variable))
    if isinstance(parent(equation), FractionField_generic):
        equation = equation.numerator()
    is_series = is_series_field(parent(equation))
    polynomial = trimmed((reader.in_own_variable if is_series else reader.polynomial)(equation))
    if not polynomial:
        raise ValueError("every series is a root of the zero polynomial; give a non-zero one")
    lowest = min(0, *polynomial)
    return {k - lowest: c for k, c in polynomial.items()}
