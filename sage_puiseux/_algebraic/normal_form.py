"""
Polynomials in isolated roots, reduced modulo their equations.

The variable of a root stands for the root times the leading coefficient of its equation, which
makes its relation monic. The relations need not be irreducible: a polynomial that reduces to zero
is zero, but one that does not may still be.

A series as a quotient of two reduced polynomials in its roots.
"""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property, reduce
from math import lcm, prod
from typing import NamedTuple, cast

from sage.misc.cachefunc import cached_method
from sage.misc.weak_dict import WeakValueDictionary
from sage.rings.rational import Rational

from .._arithmetic.algebraic_numbers import ONE
from .._arithmetic.finite_polynomials import (
    Univariate,
    as_polynomials,
    coefficients_in,
    degrees,
    from_coefficients,
    modulo,
    over_common_denominator,
    variable_power,
    without_common_factor,
)
from .._arithmetic.finite_series import FiniteSeries, note_kept
from .._arithmetic.fractions import Fraction
from .._arithmetic.guarded import division
from .._arithmetic.triangular_sets import TriangularSet
from .._base.interning import interned
from .._geometry.order import MonomialOrder
from .implicit import Entry, Inverse, Root, UnitRoot, radical
from .nodes import Product, RationalSeries, Series, Sum, ancestry, constant, finite
from .ring_operations import add, multiply, natural_power
from .univariate import Polynomial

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
        """Return a monic polynomial in a generator and the later ones, with it as a simple root."""
        [equation] = as_polynomials(
            [from_coefficients(self.equation(position), position).normalized()]
        )
        monic = equation.field.relations(self.variables).monic_relation(
            equation.polynomial, position
        )
        # Dividing out the siblings makes symmetric functions of the roots reduce formally. The
        # remainder is the equation at a sibling, and so is zero.
        generators = monic.context().gens()
        for sibling in self._older_siblings(position):
            monic, _ = division(monic, generators[position] - generators[sibling])
        return equation.with_polynomial(monic)

    def _modulo(
        self, polynomial: FiniteSeries, position: int
    ) -> tuple[FiniteSeries, TriangularSet]:
        """
        Prepare the arithmetic of a polynomial modulo one relation.

        The relations are taken one at a time since each has its own number field, and a field that
        holds them all can be far larger than the result needs.
        """
        extra, relation = polynomial.variables - self.variables, self.relation(position)
        if extra:
            relation = relation.with_new_variables(extra)
        return modulo(polynomial, relation, extra + position)

    def reduce(self, polynomial: FiniteSeries) -> FiniteSeries:
        """Reduce modulo all relations. The polynomial may have further variables in front."""
        extra, current = polynomial.variables - self.variables, degrees(polynomial)
        for position, degree in enumerate(self.root_degrees):
            if polynomial and current[extra + position] >= degree:
                polynomial, relations = self._modulo(polynomial, position)
                polynomial = polynomial.with_polynomial(relations.reduce(polynomial.polynomial))
                current = degrees(polynomial)
        return polynomial

    def norm(self, polynomial: FiniteSeries, position: int) -> FiniteSeries:
        """
        Eliminate the youngest root of a polynomial, which may have further variables in front.

        The result is the norm up to a monomial in the variables of the series.
        """
        extra = polynomial.variables - self.variables
        polynomial, relations = self._modulo(polynomial, position)
        norm = relations.norm(polynomial.polynomial, [extra + position])
        origin = (0,) * polynomial.variables
        return self.reduce(FiniteSeries(polynomial.field, polynomial.scale, origin, norm))

    def cofactor_and_norm(
        self, polynomial: FiniteSeries, position: int
    ) -> tuple[FiniteSeries, FiniteSeries]:
        """Return a factor that frees ``polynomial`` of its youngest root, and their product."""
        framed, relations = self._modulo(polynomial, position)
        cofactor = relations.cofactor(framed.polynomial, position)
        origin = (0,) * self.variables
        factor = self.reduce(FiniteSeries(framed.field, framed.scale, origin, cofactor))
        return factor, self.reduce(polynomial * factor)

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


# Common factors cancel only in denominators that are free of roots, but freeing one multiplies its
# degree by that of the tower.
_RATIONALIZE_UP_TO_DEGREE, _RATIONALIZE_UP_TO_TERMS = 4, 60
_ELIMINATE_UP_TO_DEGREE = 4


def normal_form(series: Series) -> NormalForm:
    """Return the normal form. A series found to be free of roots learns its rational form."""
    series = series.simplest()
    for node in ancestry(series, _missing_sources) if _lacks_form(series) else ():
        form = _with_common_radicals(_compute(node))
        if not form.tower.roots and not isinstance(node, RationalSeries):
            fraction = Fraction.of(form.numerator, form.denominator)
            if fraction is not None:
                node.learn_rational_form(RationalSeries(node.order, fraction))
        note_kept(form.numerator)
        node.record(EliminationRecord).normal_form = form
    return cast(NormalForm, series.record(EliminationRecord).normal_form)


def integral_quotient(series: Series) -> tuple[Series, Series]:
    """Return a numerator and a denominator that are integral over the finite series."""
    record = series.record(EliminationRecord)
    if record.quotient is None:
        tower, numerator, denominator = normal_form(series)
        record.quotient = tower.evaluate(numerator), tower.evaluate(denominator)
    return record.quotient


def is_hard_to_eliminate(series: Series, price: int = 1) -> bool:
    """Tell whether it pays to do without an annihilator, by a method of this relative cost."""
    degree = normal_form(series).tower.degree
    has_its_own = isinstance(series, Root) and degree <= max(series.family.polynomial)
    return degree > price * _ELIMINATE_UP_TO_DEGREE and not has_its_own


def _lacks_form(node: Series) -> bool:
    return node.record(EliminationRecord).normal_form is None


def _missing_sources(node: Series) -> list[Series]:
    return [s for s in node.algebraic_operands() if _lacks_form(s) and not s.is_simplified()]


def _compute(node: Series) -> NormalForm:
    if isinstance(node, RationalSeries):
        return NormalForm(
            tower_of(node.order, ()), node.fraction.numerator, node.fraction.denominator
        )
    if isinstance(node, Entry):
        return normal_form(node.eliminated())
    if isinstance(node, Root):
        record = node.family.record(EliminationRecord)
        record.relation = record.relation or cleared_of_denominators(node.family.polynomial)
        tower = tower_of(node.order, [node, *record.relation.tower.roots])
        return _reduced(tower, variable_power(tower.variables, 0), tower.leading_coefficient(0))
    forms = [normal_form(operand) for operand in node.operands]
    if isinstance(node, Inverse):
        return _inverse(forms[0])
    if isinstance(node, Product):
        tower = forms[0].tower.joined(forms[1].tower)
        (a, b), (c, d) = (form.parts_in(tower) for form in forms)
        return _reduced(tower, a * c, b * d)
    assert isinstance(node, Sum)
    tower, numerators, denominator = _in_one_tower(forms)
    parts = map(FiniteSeries.scaled, numerators, node.summands.values())
    return _reduced(tower, sum(parts, FiniteSeries.zero(tower.variables)), denominator)


def _with_common_radicals(form: NormalForm) -> NormalForm:
    """Write radicals of one unit as powers of a single one, where that lowers the degree."""
    if len(form.tower.roots) < 2:
        return form
    by_unit: dict[Hashable, dict[Root, UnitRoot]] = {}
    for position in sorted({i for part in form[1:] for i in form.tower.positions_in(part)}):
        root = form.tower.roots[position]
        if isinstance(value := root.operands[0], UnitRoot):
            by_unit.setdefault(value.operands[0].identity, {})[root] = value
    for related in by_unit.values():
        indices, some = [value.index for value in related.values()], next(iter(related.values()))
        if lcm(*indices) < prod(indices):
            common = radical(some.operands[0], lcm(*indices), some.unit_bound)
            for root in related:
                if root is not common and root in form.tower.roots:
                    form = _as_power_of(form, root, common)
    return form


def _as_power_of(form: NormalForm, root: Root, common: Root) -> NormalForm:
    tower = form.tower.joined(normal_form(common).tower)
    old, new = tower.roots.index(root), tower.roots.index(common)
    ratio = max(common.family.polynomial) // max(root.family.polynomial)
    # Each variable is its root times the leading coefficient of its equation.
    above = tower.leading_coefficient(old) * variable_power(tower.variables, new, ratio)
    below = tower.leading_coefficient(new) ** ratio
    parts = [coefficients_in(part, old) for part in form.parts_in(tower)]
    degree, zero = max(max(each, default=0) for each in parts), FiniteSeries.zero(tower.variables)
    top, bottom = (
        sum((c * above**k * below ** (degree - k) for k, c in each.items()), zero) for each in parts
    )
    return _reduced(tower, top, bottom)


def _inverse(form: NormalForm) -> NormalForm:
    """Invert, and free the new denominator of roots if the tower is small."""
    tower, bottom, top = form
    is_one_cubic_or_more = len(tower.roots) == 1 and tower.degree > 2
    is_too_long = is_one_cubic_or_more and len(bottom) > _RATIONALIZE_UP_TO_TERMS
    if tower.degree <= _RATIONALIZE_UP_TO_DEGREE and not is_too_long:
        expanded_top, norm = top, bottom
        while positions := tower.positions_in(norm):
            factor, norm = tower.cofactor_and_norm(norm, positions[0])
            expanded_top = tower.reduce(expanded_top * factor)
        # Modulo a reducible relation, the norm of a non-zero series can be zero.
        if norm:
            return _reduced(tower, expanded_top, norm)
    return _reduced(tower, top, bottom)


def _in_one_tower(forms: Sequence[NormalForm]) -> tuple[Tower, list[FiniteSeries], FiniteSeries]:
    """Return a tower that holds the forms, their numerators, and a common denominator."""
    tower = reduce(Tower.joined, (form.tower for form in forms))
    quotients = (form.parts_in(tower) for form in forms)
    return tower, *over_common_denominator(quotients, tower.variables)


def _reduced(tower: Tower, numerator: FiniteSeries, denominator: FiniteSeries) -> NormalForm:
    numerator, denominator = tower.reduce(numerator), tower.reduce(denominator)
    if not numerator:
        denominator = FiniteSeries.one(tower.variables)
    else:
        numerator, denominator = without_common_factor([numerator, denominator])
        if len(denominator) == 1 and not tower.positions_in(denominator):
            numerator = numerator.divided_by_term(denominator.terms()[0])
            denominator = FiniteSeries.one(tower.variables)
    smaller = tower.needed_for([numerator, denominator])
    return NormalForm(smaller, smaller.rename(numerator, tower), smaller.rename(denominator, tower))


def cleared_of_denominators(polynomial: Polynomial) -> Relation:
    """Scale a polynomial so that its coefficients are polynomials in the roots and variables."""
    forms = [normal_form(coefficient) for coefficient in polynomial.values()]
    tower, numerators, _ = _in_one_tower(forms)
    reduced = dict(zip(polynomial, map(tower.reduce, numerators), strict=True))
    powers = [power for power, coefficient in reduced.items() if coefficient]
    coefficients = without_common_factor([reduced[power] for power in powers])
    lowest = [min(e) for e in zip(*(c.exponent_of(c.shift) for c in coefficients), strict=True)]
    content = (*[Rational(0)] * len(tower.roots), *lowest[len(tower.roots) :]), ONE
    return Relation(
        tower, {k: c.divided_by_term(content) for k, c in zip(powers, coefficients, strict=True)}
    )
