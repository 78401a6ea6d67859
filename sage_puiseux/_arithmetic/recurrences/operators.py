"""A linear differential equation in the derivation by the grade."""

from collections.abc import Sequence
from functools import reduce
from math import gcd

from flint import fmpq_poly
from sage.rings.rational import Rational

from ..._geometry.exponents import IntegerVector
from ..expansion.graded import least_grade
from ..finite.factors import rationalizing_factor
from ..finite.finite_series import FiniteSeries, aligned
from ..flint.conversions import UPoly, to_rational


class Operator:
    """The equation, with graded coefficients, divided by one of its terms of least grade."""

    def __init__(self, constant: FiniteSeries, coefficients: Sequence[FiniteSeries]) -> None:
        lowest = min(filter(None, coefficients), key=least_grade)
        corner = lowest.exponent_of(min(lowest.points()))
        unit = FiniteSeries.one(constant.variables).divided_by_term(
            (corner, lowest.coefficient(corner))
        )
        unit *= rationalizing_factor(
            (lowest * unit).select(lambda point: point[0] == 0).normalized()
        )
        self.constant, *self.coefficients = aligned(
            [(c * unit).normalized() for c in (constant, *coefficients)]
        )
        self.size = len({key for c in self.coefficients for key in c.entries()})

        grades = [point[0] for c in self.coefficients for point in c.points()]
        self.grade_step = Rational((gcd(*grades), self.constant.scale[0]))

        size = constant.variables
        indicial: dict[IntegerVector, UPoly] = {}
        for k, coefficient in enumerate(self.coefficients):
            for key, value in coefficient.entries().items():
                if key[0] == 0:
                    indicial[key] = indicial.get(key, 0) + fmpq_poly([0] * k + [value])
        self.is_solvable = not any(any(key[size:]) for key in indicial)
        """Whether a step divides by a polynomial with rational coefficients."""
        self.free_grades = [
            to_rational(r) for r, _ in reduce(fmpq_poly.gcd, indicial.values()).roots()
        ]
        """The grades of the slices that the equation leaves open."""
