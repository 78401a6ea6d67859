"""
Polynomials in isolated roots, reduced modulo their equations.

The variable of a root stands for the root times the leading coefficient of its equation, which
makes its relation monic. The relations need not be irreducible: a polynomial that reduces to zero
is zero, but one that does not may still be.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from math import prod
from operator import mul
from typing import NamedTuple, cast

from sage.misc.cachefunc import cached_method
from sage.misc.weak_dict import WeakValueDictionary

from ..._arithmetic.finite.factors import norm_cofactor
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.finite.polynomials import (
    Univariate,
    coefficients_in,
    degrees,
    divide_by_monic,
    from_coefficients,
    variable_power,
)
from ..._arithmetic.flint.guarded import monic_parts
from ..._base.interning import interned
from ..._geometry.order import MonomialOrder
from ..graph.implicit import Root
from ..graph.nodes import constant, finite
from ..graph.ring_operations import add, multiply, natural_power
from ..graph.series import Series

_towers = WeakValueDictionary()


class Relation(NamedTuple):
    """A family's equation, with coefficients that are polynomials in a lower tower."""

    tower: "Tower"
    coefficients: Univariate


class NormalForm(NamedTuple):
    """A quotient in a tower. The denominator is not zero as a series."""

    tower: "Tower"
    numerator: FiniteSeries
    denominator: FiniteSeries

    def parts_in(self, tower: "Tower") -> tuple[FiniteSeries, FiniteSeries]:
        return tower.rename(self.numerator, self.tower), tower.rename(self.denominator, self.tower)


class EliminationRecord:
    """The relation is a family's, and the rest a node's."""

    relation: Relation | None = None
    normal_form: NormalForm | None = None
    quotient: tuple[Series, Series] | None = None
    annihilator: FiniteSeries | None = None
    has_sought_shortcut = False


def _relation_of(root: Root) -> Relation:
    """A root is in a tower only after its normal form has been asked for."""
    return cast(Relation, root.family.record(EliminationRecord).relation)


class Tower:
    """The ring with a variable for each root, youngest first, before the series' variables."""

    def __init__(self, order: MonomialOrder, roots: tuple[Root, ...]) -> None:
        self.order = order
        self.roots = roots
        self.variables = len(roots) + order.dimension
        self.known_factors: dict[int, Univariate] = {}

    @cached_property
    def root_degrees(self) -> list[int]:
        return [
            max(root.family.polynomial) - len(self._older_siblings(position))
            for position, root in enumerate(self.roots)
        ]

    @property
    def degree(self) -> int:
        return prod(self.root_degrees)

    def _older_siblings(self, position: int) -> list[int]:
        family = self.roots[position].family
        return [i for i in range(position + 1, len(self.roots)) if self.roots[i].family is family]

    def joined(self, other: "Tower") -> "Tower":
        return self if other is self else tower_of(self.order, {*self.roots, *other.roots})

    def rename(self, polynomial: FiniteSeries, source: "Tower") -> FiniteSeries:
        """Convert from another tower, without reducing. The roots that occur are among ours."""
        if source is self:
            return polynomial
        places = {root: position for position, root in enumerate(self.roots)}
        positions = [*map(places.get, source.roots), *range(len(self.roots), self.variables)]
        return polynomial.moved(self.variables, positions)

    def equation(self, position: int) -> Univariate:
        """Return the equation of a root itself, not of its variable."""
        lower, coefficients = _relation_of(self.roots[position])
        return {k: self.rename(c, lower) for k, c in coefficients.items()}

    def leading_coefficient(self, position: int) -> FiniteSeries:
        lower, coefficients = _relation_of(self.roots[position])
        return self.rename(coefficients[max(coefficients)], lower)

    @cached_method
    def relation(self, position: int) -> FiniteSeries:
        """Return a monic polynomial in a variable and the later ones, with it as a simple root."""
        parts = monic_parts(self.equation(position), FiniteSeries.one(self.variables), mul)
        relation, own = from_coefficients(parts, position), variable_power(self.variables, position)
        # Dividing out the siblings makes symmetric functions of the roots reduce formally.
        for sibling in self._older_siblings(position):
            relation, _ = divide_by_monic(relation, own - variable_power(self.variables, sibling))
        return relation

    def reduce(self, polynomial: FiniteSeries) -> FiniteSeries:
        current = degrees(polynomial)
        for position, degree in enumerate(self.root_degrees):
            if polynomial and current[position] >= degree:
                _, polynomial = divide_by_monic(polynomial, self.relation(position))
                current = degrees(polynomial)
        return polynomial

    def norm_with_factor(
        self, polynomial: FiniteSeries, position: int
    ) -> tuple[FiniteSeries, FiniteSeries]:
        """Return a factor that frees ``polynomial`` of its youngest root, and their product."""
        factor = self.reduce(norm_cofactor(polynomial, self.relation(position), position))
        return factor, self.reduce(polynomial * factor)

    def rationalizing_factor(self, polynomial: FiniteSeries) -> FiniteSeries:
        """Return a factor that frees ``polynomial`` of roots. The product may be zero."""
        total = FiniteSeries.one(self.variables)
        while positions := self.positions_in(polynomial):
            factor, polynomial = self.norm_with_factor(polynomial, positions[0])
            total = self.reduce(total * factor)
        return total

    def positions_in(self, polynomial: FiniteSeries) -> list[int]:
        """Return the positions of the roots that occur in ``polynomial``."""
        highest = degrees(polynomial)[: len(self.roots)] if polynomial else []
        return [position for position, degree in enumerate(highest) if degree > 0]

    def needed_for(self, polynomials: Iterable[FiniteSeries]) -> "Tower":
        """Return the tower of the roots that occur, and of those in their equations."""
        roots = {self.roots[position] for p in polynomials for position in self.positions_in(p)}
        lower = [_relation_of(root).tower.roots for root in roots]
        return tower_of(self.order, roots.union(*lower))

    def evaluate(self, polynomial: FiniteSeries, roots: Sequence[Series] = ()) -> Series:
        """Return the series that ``polynomial`` stands for; with ``roots``, in those equal ones."""
        positions = self.positions_in(polynomial)
        if not positions:
            return finite(self.order, polynomial.without_variables(len(self.roots)))
        position = positions[0]
        factor = self.evaluate(self.leading_coefficient(position), roots)
        variable = multiply(factor, (roots or self.roots)[position])
        total: Series = constant(self.order, 0)
        for power, coefficient in coefficients_in(polynomial, position).items():
            total = add(
                total, multiply(self.evaluate(coefficient, roots), natural_power(variable, power))
            )
        return total


def tower_of(order: MonomialOrder, roots: Iterable[Root]) -> Tower:
    ordered = tuple(sorted(roots, key=lambda root: -root.serial))
    return interned(_towers, (order, *(r.serial for r in ordered)), lambda: Tower(order, ordered))
