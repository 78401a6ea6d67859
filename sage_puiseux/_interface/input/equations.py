"""Finding the unknown of an equation, and reading the equation as a polynomial in it."""

import operator

from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.polynomial_ring import PolynomialRing_generic
from sage.structure.element import parent

from ..._algebraic.equations.roots import trimmed
from ..._algebraic.graph.over_series import Polynomial
from ..._base.aliases import Given
from ..basics.arguments import is_symbolic
from ..basics.classes import SeriesField
from ..basics.rings import variables_of, variables_of_ring
from .reading import Reader


def _unknown(field: SeriesField, equation: Given, variable: Given) -> str:
    names, ring = field.variable_names(), parent(equation)
    occurring = variables_of(equation)
    available = {*variables_of_ring(ring), *occurring}
    foreign = sorted(occurring - set(names)) or sorted(available - set(names))
    if variable is not None:
        name = str(variable)
        if name not in available:
            raise ValueError(
                f"the unknown {name} is not a variable of the equation, "
                f"which has {sorted(available)}"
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
        "have, or name the unknown with variable="
    )


def read_equation(field: SeriesField, equation: Given, variable: Given) -> Polynomial:
    """Return a polynomial with no zero coefficient whose roots are those of the equation."""
    if isinstance(equation, str):
        raise TypeError("give the equation as a polynomial or a symbolic expression, not as text")
    if is_symbolic(equation) and equation.is_relational():
        if equation.operator() is not operator.eq:
            raise ValueError(f"{equation} is an inequality; give an equation")
        equation = equation.lhs() - equation.rhs()
    reader = Reader(field, _unknown(field, equation, variable))
    if isinstance(parent(equation), FractionField_generic):
        equation = equation.numerator()
    polynomial = trimmed(reader.polynomial(equation))
    if not polynomial:
        raise ValueError("every series is a root of the zero polynomial; give a non-zero one")
    lowest = min(0, *polynomial)
    return {k - lowest: c for k, c in polynomial.items()}
