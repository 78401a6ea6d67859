"""Roots of seeded random polynomials, against the plain implementation and the equation."""

from random import Random

import pytest
from reference import first_terms_of_roots
from sage.all import QQbar, dumps, loads
from samples import WEIGHT_KINDS, random_field, random_series, sample

from sage_puiseux import PuiseuxSeriesField

TERMS = 3


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("degenerate", [False, True])
@pytest.mark.parametrize("kind", WEIGHT_KINDS)
@pytest.mark.parametrize("variables", [1, 2, 3])
def test_roots(variables, kind, degenerate, seed):
    K, p = sample(seed, variables, kind, degenerate)
    roots = K.roots(p)
    assert sum(count for _, count in roots) == p.degree(p.parent().gens()[-1])

    expected = first_terms_of_roots(p, K.weights(), TERMS)
    for root, count in roots:
        for _ in range(count):
            expected.remove(root.terms(TERMS))
        assert p(*K.gens(), root) == 0
    assert expected == []

    for root, _ in roots:
        polynomial, weights, beginning = root.encoding()
        L = PuiseuxSeriesField(QQbar, K.variable_names(), weights=weights)
        rebuilt = L.polynomial_root(polynomial, beginning)
        if L is K:
            assert rebuilt == root
        else:
            assert all(rebuilt[e] == c for e, c in root.terms(TERMS))
            assert all(root[e] == c for e, c in rebuilt.terms(TERMS))


def test_a_bound_with_a_nearly_flat_ray():
    test_roots(3, "irrational", True, 6)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", WEIGHT_KINDS)
@pytest.mark.parametrize("variables", [1, 2, 3])
def test_roots_of_a_product_of_linear_factors(variables, kind, seed):
    random = Random(f"{seed} {variables} {kind}")
    K = random_field(random, variables, kind)
    a, b = random_series(random, K), random_series(random, K)
    z = K["z"].gen()
    roots = K.roots((z - a) ** 2 * (z - b))
    assert roots in ([(a, 2), (b, 1)], [(b, 1), (a, 2)])
    assert loads(dumps(roots)) == roots
