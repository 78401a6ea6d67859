"""Roots of univariate polynomials with algebraic coefficients, by conjugacy class."""

from collections.abc import Sequence
from functools import reduce

from flint import fmpq_mat, fmpq_poly

from ..flint.conversions import UPoly
from ..flint.variables import ring
from .complex_roots import Enclosure, evaluate, only_vanishing, roots_of
from .fields import RATIONALS, Field, join
from .numbers import Number
from .simple_fields import (
    GENERATOR,
    SimpleField,
    absolute_model,
    embeddings,
    factor_over,
    integral_model,
    repeated_factors_over,
    simple_field,
)


def root_classes(
    coefficients: Sequence[Number], field: Field, only_repeated: bool = False
) -> list[tuple[Number, int]]:
    """
    Return one root of each irreducible factor over ``field``, with its multiplicity.

    The coefficients lie in ``field``. Each root is given in the field that it generates over it.
    """
    if only_repeated and sum(map(bool, coefficients)) == 2:
        return []
    field = reduce(join, (c.field for c in coefficients), field)
    if len(coefficients) == 2:
        root = -coefficients[0] / coefficients[1]
        field = join(field, root.field)
        return [(Number(field, field.embed(root.polynomial, root.field)), 1)]
    if field is RATIONALS:
        _, factors = fmpq_poly([c.as_rational() for c in coefficients]).factor()
        return [
            (_some_root(factor), multiplicity)
            for factor, multiplicity in factors
            if multiplicity > only_repeated
        ]

    base = field.as_simple()
    classes = []
    factorize = repeated_factors_over if only_repeated else factor_over
    for relative, multiplicity in factorize(base, [c.polynomial_in(base) for c in coefficients]):
        if len(relative) == 2:
            root = Number.in_simple_field(base, -relative[0])
        else:
            model, old_generator, new_root = absolute_model(base, relative)
            root = Number.in_simple_field(embeddings(model, [(base, old_generator)])[0], new_root)
        classes.append((root, multiplicity))
    return classes


def simple_class_degrees(coefficients: Sequence[Number], field: Field) -> list[int]:
    """
    Return the degrees of the fields of the simple :func:`root_classes`, without building them.
    """
    if len(coefficients) == 2 or field is RATIONALS:
        return [root.field.degree for root, size in root_classes(coefficients, field) if size == 1]
    base = reduce(join, (c.field for c in coefficients), field).as_simple()
    found = factor_over(base, [c.polynomial_in(base) for c in coefficients])
    return [(len(factor) - 1) * base.degree for factor, size in found if size == 1]


def _some_root(irreducible: UPoly) -> Number:
    if irreducible.degree() == 1:
        return Number.rational(-irreducible[0] / irreducible[1])
    model, root = integral_model(irreducible)
    return Number.in_simple_field(simple_field(model, 0), root)


def all_roots(irreducible: UPoly) -> list[Number]:
    model, root = integral_model(irreducible)
    return [Number.in_simple_field(simple_field(model, i), root) for i in range(model.degree())]


def enclosed_root(polynomial: UPoly, enclosure: Enclosure) -> Number:
    """Return the root of a rational polynomial that ``enclosure`` encloses."""
    factors = [factor for factor, _ in polynomial.factor()[1]]
    factor = only_vanishing(factors, lambda f, bits: evaluate(f, enclosure(bits), bits))
    if factor.degree() == 1:
        return _some_root(factor)
    model, root = integral_model(factor)
    if root.degree() == 1:
        index = roots_of(model).locate(
            lambda bits: evaluate((GENERATOR - root[0]) / root[1], enclosure(bits), bits)
        )
        return Number.in_simple_field(simple_field(model, index), root)
    old_roots, new_roots = roots_of(factor), roots_of(model)
    wanted = old_roots.locate(enclosure)

    def is_wanted(index: int) -> bool:
        return wanted == old_roots.locate(lambda b: evaluate(root, new_roots.balls(b)[index], b))

    index = next(filter(is_wanted, range(model.degree())))
    return Number.in_simple_field(simple_field(model, index), root)


def in_own_field(number: Number) -> Number:
    """Return the number in the field that it generates."""
    number = number.shrunk()
    if number.minimal_polynomial.degree() == number.field.degree:
        return number
    return enclosed_root(number.minimal_polynomial, number.ball)


def in_subfield(number: Number, subfield: Field) -> Number | None:
    """Return the number as an element of a field, if it is one; a minimal polynomial costs more."""
    field, basis = join(number.field, subfield), subfield.basis()
    monomials = (ring(subfield.rank).from_dict({powers: 1}) for powers in basis)
    columns = [field.embed(monomial, subfield) for monomial in monomials]
    columns.append(field.embed(number.polynomial, number.field))
    system, rank = fmpq_mat([[c[powers] for c in columns] for powers in field.basis()]).rref()
    if rank > len(basis):
        return None
    coordinates = {powers: system[row, len(basis)] for row, powers in enumerate(basis)}
    return Number(subfield, ring(subfield.rank).from_dict(coordinates))


def conjugates(field: SimpleField, base: Field) -> list[SimpleField]:
    """Return the images of ``field`` under the embeddings that fix its subfield ``base``."""
    fixed = [(f, Number.in_simple_field(f, GENERATOR).polynomial_in(field)) for f in base.factors]
    return embeddings(field.polynomial, fixed)
