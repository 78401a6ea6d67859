"""Arithmetic modulo monic relations, against the matrix of a multiplication."""

from random import Random

import pytest
from flint import fmpq, fmpq_mat

from sage_puiseux._arithmetic.flint_polynomials import ring
from sage_puiseux._arithmetic.triangular_sets import TriangularSet, primitive_parts

u, v, a = ring(3).gens()
BASIS = [(i, j, k) for i in range(3) for j in range(2) for k in range(2)]


@pytest.mark.parametrize("seed", range(5))
def test_traces_norms_and_cofactors(seed):
    random, relations = Random(seed), TriangularSet({2: a**2 - 2})
    relations = relations.extended(1, relations.monic_relation(3 * v**2 - a * v + 1, 1))
    relations = relations.extended(0, relations.monic_relation(a * u**3 + v * u - 5, 0))
    assert relations.relations[0] == u**3 + a * v * u - 10

    element = ring(3).from_dict({b: random.randint(-5, 5) for b in BASIS})
    images = [relations.product(element, ring(3).term(exp_vec=b)) for b in BASIS]
    matrix = fmpq_mat([[image[b] for b in BASIS] for image in images])
    trace = element
    for position in range(3):
        trace = relations.trace(trace, position)
    assert trace == sum(matrix[i, i] for i in range(len(BASIS)))
    assert relations.norm(element, range(3)) == matrix.det()
    norm = relations.product(element, relations.rationalizing_factor(element))
    assert norm in (matrix.det(), -matrix.det())


def test_the_rational_content_is_removed():
    common = fmpq(10**30, 7) * (u + a)
    assert primitive_parts([6 * v * common, 2 * a * common, 0 * u]) == [3 * v, a, 0 * u]
