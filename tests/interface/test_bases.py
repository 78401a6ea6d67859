"""Base rings other than QQbar, and polynomials and matrices over the series."""

import pytest
from notation import field, polynomial, typed
from sage.all import AA, QQ, NumberField, QQbar, QuadraticField, gcd, matrix, polygen, vector
from samples import sample

u = polygen(QQ)
CUBIC = NumberField(u**3 - 2, "a")
BASES = {
    "QQ": QQ,
    "AA": AA,
    "QQbar": QQbar,
    "sqrt 2": QuadraticField(2),
    "gaussian": QuadraticField(-1),
    "not embedded": CUBIC,
    "relative": CUBIC.extension(u**2 - 2, "b"),
}
PRODUCT = "(z^2 - 2 - x) * (z^3 - x*z - 2) * (z - x)^2 * (z^2 + 1 + y)"
FACTOR_DEGREES = {
    "QQ": [1, 2, 2, 3],
    "AA": [1, 1, 1, 1, 2, 2],
    "QQbar": [1] * 8,
    "sqrt 2": [1, 1, 1, 2, 3],
    "gaussian": [1, 1, 1, 2, 3],
    "not embedded": [1, 1, 2, 2, 2],
    "relative": [1, 1, 1, 1, 2, 2],
}


@pytest.mark.parametrize("base", BASES)
def test_roots_and_factors(base):
    K = field("x,y", base=BASES[base])
    p = typed(K, PRODUCT)
    factors = p.factor()
    assert sorted(f.degree() for f, _ in factors) == FACTOR_DEGREES[base]
    assert len(p.roots()) == FACTOR_DEGREES[base].count(1)
    for root, _ in p.roots():
        assert p(root) == 0
        assert root.leading_coefficient().parent() is BASES[base]
        assert root.minimal_polynomial()(*K.gens(), root) == 0
    if base != "QQbar":
        assert factors.value() == p


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("base", ["QQ", "AA", "gaussian"])
def test_roots_are_those_over_the_closure_that_lie_in_the_base(base, seed):
    K, p = sample(seed, 2, "irrational", seed % 2 == 0)
    L = K.change_ring(BASES[base])
    assert L.roots(p) == [(L(root), count) for root, count in K.roots(p) if root in L]
    for root, _ in L.roots(p):
        assert all(c in BASES[base] for _, c in K(root).terms(5))


def test_a_late_coefficient_decides(K):
    p = polynomial("x,y,z", "((1-x)*z - 1)^2 + x^200")
    assert K.change_ring(AA).roots(p) == []
    assert K.roots(p)[0][0] not in K.change_ring(AA)
    disguised = typed(K, "(sqrt(1+x) + I*sqrt(1+y)) * (sqrt(1+x) - I*sqrt(1+y)) * sqrt(1+x*y)")
    assert disguised.change_ring(QQ) == typed(K.change_ring(QQ), "(2+x+y) * sqrt(1+x*y)")


def test_radicals_follow_the_base():
    for base in (QQ, AA):
        assert typed(field("x", base=base), "(-8 + x).nth_root(3)").leading_coefficient() == -2
        with pytest.raises(ValueError, match="no root of index 2"):
            typed(field("x", base=base), "sqrt(x - 1)")
    with pytest.raises(ValueError, match="no root of index 2"):
        typed(field("x", base=QQ), "sqrt(2 + x)")


def test_maps_of_bases():
    K = field("x", base=CUBIC)
    (root,) = K.roots(polynomial("x,z", "z^3 - x*z - 2"), multiplicities=False)
    for morphism in CUBIC.embeddings(QQbar):
        assert root.change_ring(morphism).terms(5) == [(e, morphism(c)) for e, c in root.terms(5)]
    larger = BASES["relative"]
    assert root.change_ring(larger).terms(5) == [(e, larger(c)) for e, c in root.terms(5)]
    assert hash(K(CUBIC.gen())) == hash(CUBIC.gen())


def test_gcd(K):
    p = typed(K, PRODUCT)
    assert gcd(p, p.derivative()) == typed(K, "z - x")
    assert gcd(typed(K, "z^2 - 1 - x"), typed(K, "(z - sqrt(1+x))*(z - y)")) == typed(
        K, "z - sqrt(1+x)"
    )
    assert gcd(typed(K, "z^2*x"), typed(K, "z^3*y + z")) == typed(K, "z")
    assert gcd(0 * p, 2 * p) == p


def test_eigenvalues(K):
    values = typed(K, "matrix(K, [[1+x, y], [y, 1-x]])").eigenvalues()
    assert sorted(values) == typed(K, "[1 - sqrt(x^2+y^2), 1 + sqrt(x^2+y^2)]")


def test_linear_algebra(K):
    x, y = K.gens()
    r, s = (1 + x).sqrt(), (1 + y).sqrt()
    M = matrix(K, [[r, 1, x, 2], [y, s, 1, r], [1, x * y, r + s, 3], [s, 2, y, r * s]])
    b = vector(K, [1, 0, x, 0])
    assert M * ~M == 1
    assert M * M.solve_right(b) == b
    assert M.charpoly()(M) == 0
    assert M.det() * (~M).det() == 1
    (kernel,) = M[:3].right_kernel().basis()
    assert kernel != 0 and M[:3] * kernel == 0
    assert matrix(K, [[r, 1 + x], [1, r]]).rank() == 1
