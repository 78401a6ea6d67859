"""Roots and factors of a polynomial over the series whose coefficients lie in a subfield."""

from collections.abc import Callable, Iterable

from ..._arithmetic.numbers.fields import generated_by
from ..._arithmetic.numbers.numbers import Number
from ..._arithmetic.numbers.simple_fields import SimpleField
from ..elimination.zero_test import the_zero_among
from ..equations.newton_puiseux import conjugate
from ..graph.over_series import Polynomial
from ..graph.ring_operations import subtract
from ..graph.series import Series
from ..leading.terms import lead, leading_term
from .rationality import Subfield, are_within, lies_over


def root_filter(polynomial: Polynomial, holds: Subfield) -> Callable[[Series], bool]:
    """
    Return the test whether a root of ``polynomial`` has its coefficients in a subfield.

    If the polynomial is computed within the subfield, each further constant of a root is generated
    by coefficients of that root, so the constants decide.
    """
    if all(are_within(c.constants, holds) for c in polynomial.values()):
        return lambda root: are_within(root.simplest().constants, holds)
    return lambda root: lies_over(root, holds)


def orbit(
    root: Series,
    roots: list[Series],
    constants: Iterable[SimpleField],
    conjugates: Callable[[SimpleField], list[SimpleField]],
) -> list[Series]:
    """Return the conjugates of ``root``, given that they are among the distinct ``roots``."""
    field = generated_by({*root.constants, *constants}).as_simple()
    found = set()
    for image in conjugates(field):
        moved = conjugate(root, field, image)
        # Leading terms rule out most roots, and need no field that holds both series.
        ours = lead(root)
        number = Number.in_simple_field(image, ours[1].polynomial_in(field))
        close = [
            r
            for r in roots
            if (term := leading_term(r)) and term[0] == ours[0] and term[1].equals(number)
        ]
        found.add(
            close[the_zero_among([subtract(moved, r) for r in close]) if len(close) > 1 else 0]
        )
    return [each for each in roots if each in found]
