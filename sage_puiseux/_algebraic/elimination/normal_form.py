"""A series as a quotient of two reduced polynomials in its roots."""

from collections.abc import Hashable, Iterable
from functools import reduce
from math import lcm, prod
from typing import cast

from sage.rings.rational import Rational

from ..._arithmetic.finite.factors import without_common_factor
from ..._arithmetic.finite.finite_series import FiniteSeries
from ..._arithmetic.finite.fractions import Fraction
from ..._arithmetic.finite.memory import note_kept
from ..._arithmetic.finite.polynomials import coefficients_in, variable_power
from ..._arithmetic.numbers.numbers import ONE
from ..graph.implicit import Inverse, Root, UnitRoot, radical
from ..graph.nodes import Product, RationalSeries, Sum
from ..graph.over_series import Polynomial
from ..graph.series import Series, ancestry
from ..graph.systems import Entry
from .tower import EliminationRecord, NormalForm, Relation, Tower, tower_of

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
    tower = reduce(Tower.joined, (form.tower for form in forms))
    if isinstance(node, Product):
        (a, b), (c, d) = (form.parts_in(tower) for form in forms)
        return _reduced(tower, a * c, b * d)
    assert isinstance(node, Sum)
    numerators, denominator = _over_common_denominator(tower, forms)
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
    tower, numerator, denominator = form
    # The norm of a long polynomial in one cubic or quartic root is longer than all that it saves.
    is_long = len(tower.roots) == 1 < tower.degree - 1 and len(numerator) > _RATIONALIZE_UP_TO_TERMS
    if tower.degree <= _RATIONALIZE_UP_TO_DEGREE and not is_long and tower.positions_in(numerator):
        factor = tower.rationalizing_factor(numerator)
        norm = tower.reduce(numerator * factor)
        if norm:
            return _reduced(tower, denominator * factor, norm)
    return _reduced(tower, denominator, numerator)


def _over_common_denominator(
    tower: Tower, forms: Iterable[NormalForm]
) -> tuple[list[FiniteSeries], FiniteSeries]:
    numerators: list[FiniteSeries] = []
    common = FiniteSeries.one(tower.variables)
    for form in forms:
        numerator, denominator = form.parts_in(tower)
        if not denominator.is_stored_like(common):
            ours, theirs = without_common_factor([common, denominator])
            numerators = [each * theirs for each in numerators]
            numerator, common = numerator * ours, common * theirs
        numerators.append(numerator)
    return numerators, common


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
    tower = reduce(Tower.joined, (form.tower for form in forms))
    numerators, _ = _over_common_denominator(tower, forms)
    reduced = dict(zip(polynomial, map(tower.reduce, numerators), strict=True))
    powers = [power for power, coefficient in reduced.items() if coefficient]
    coefficients = without_common_factor([reduced[power] for power in powers])
    lowest = [min(e) for e in zip(*(c.exponent_of(c.shift) for c in coefficients), strict=True)]
    content = (*[Rational(0)] * len(tower.roots), *lowest[len(tower.roots) :]), ONE
    return Relation(
        tower, {k: c.divided_by_term(content) for k, c in zip(powers, coefficients, strict=True)}
    )
