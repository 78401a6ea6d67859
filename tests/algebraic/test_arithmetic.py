"""Field operations and the zero test."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from notation import field, polynomial, typed
from sage.all import QQ, Fields, LazyPowerSeriesRing, QQbar, binomial, prod
from sage.misc import sage_unittest
from samples import WEIGHT_KINDS, random_field, random_series

TRUE_STATEMENTS = [
    "sqrt(1+x)*sqrt(1+y) == sqrt((1+x)*(1+y))",
    "sqrt(1+x) + x^500 != sqrt(1+x)",
    "(sqrt(1+x) + sqrt(1+y))^2 == 2 + x + y + 2*sqrt(1+x+y+x*y)",
    "sqrt(2+x+2*sqrt(1+x)) == 1 + sqrt(1+x)",
    "sqrt(2+x+2*sqrt(1+x)) != 1 + sqrt(1+x) + y^10000",
    "(sqrt(x+y) + y^3 - sqrt(x*y+y^2)/sqrt(y)).leading_term() == y^3",
    "(1+x)^(1/2) * (1+x)^(1/3) == (1+x)^(5/6)",
    "sqrt(x^2 - 2*x*y + y^2) == x - y",
    "(sqrt(1+x)*sqrt(1-x) - sqrt(1-x^2) + x^(10^9)).valuation() == 10^9",
    "(sqrt(1+x)^2).truncate(10^9) == 1 + x",
    "sum(x^k/(k+1) for k in range(3000)) - sum(x^k/(k+1) for k in range(1, 3000)) == 1",
    "sqrt(-x) == I*sqrt(x)",
    "(-8*x^3).nth_root(3) == QQbar(-8)^(1/3) * x",
    "(1/(x+y) + 1)[0, 0] == 1",
    "(1/(x+y) + 1 - 1/(x+y)).terms(3) == [((0, 0), 1)]",
    "K(0)^(1/2) == 0 and K(0)^0 == 1 and K(0).valuation() == oo",
]


@pytest.mark.parametrize("statement", TRUE_STATEMENTS)
def test_identity(K, statement):
    assert typed(K, statement) is True


def test_roots_that_share_infinitely_many_first_terms(K):
    low, high = K.roots(typed(K, "(z - 1/(x+y))^2 - (1+x)"), multiplicities=False)
    assert [low, high] == typed(K, "[1/(x+y) - sqrt(1+x), 1/(x+y) + sqrt(1+x)]")
    assert low != high
    assert low.terms(20) == high.terms(20)
    assert (low[0, 0], high[0, 0]) == (-1, 1)


def test_symmetric_functions_of_roots_with_series_coefficients(K):
    roots = K.roots(typed(K, "z^3 - sqrt(1+x)*z + y"), multiplicities=False)
    assert (sum(roots), prod(roots)) == (0, -K.gen(1))


@pytest.mark.parametrize("gap", ["x^10000", "x^10000*(1+y)"])
def test_distant_difference(K, gap):
    low, high = K.roots(typed(K, f"((1-x)*z - 1)^2 - {gap}*(1-x)^2"), multiplicities=False)
    assert high - low == typed(K, f"2*sqrt({gap})")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("QQbar(sqrt(2))*x", "x - QQbar(sqrt(1/2))*z"),
        ("sqrt(1+x) + sqrt(1+y)", "z^4 - 2*(2 + x + y)*z^2 + (x - y)^2"),
        ("I*sqrt(x) + x^(1/3)", "(z^3 - 3*x*z - x)^2 + x*(3*z^2 - x)^2"),
    ],
)
def test_minimal_polynomial(K, text, expected):
    assert typed(K, text).minimal_polynomial() == polynomial("x,y,z", expected, QQbar)


def test_sum_of_eight_square_roots(K):
    total = typed(K, "sum(sqrt(1 + k*x + y) for k in range(1, 9))")
    assert repr(total) == "8 + 18*x + 4*y - 51/2*x^2 - 9*x*y - y^2 + ..."
    primes = typed(K, "sum(sqrt(p + x) for p in primes(20))")
    assert repr(primes).startswith(str(typed(K, "sum(sqrt(RR(p)) for p in primes(20))"))[:12])


@pytest.mark.parametrize("exponent", ["1/2", "-1/2", "2/3", "-7/5", "-3"])
def test_binomial_series(exponent):
    K, r = field("x"), QQ(exponent)
    assert ((1 + K.gen()) ** r).terms(60) == [((k,), binomial(r, k)) for k in range(60)]


@pytest.mark.parametrize(
    "text", ["1/(1 - x - y + x*y^2)", "sqrt(1 - 4*x - 4*y + x*y)", "sqrt(1 + x)/(2 - sqrt(1 - y))"]
)
def test_agrees_with_lazy_series(K, text):
    lazy = typed(LazyPowerSeriesRing(QQ, "x,y"), text)
    assert typed(K, text).truncate(30) == K(lazy.polynomial(29))


def test_truncation_needs_finitely_many_terms(K):
    with pytest.raises(ValueError, match="infinitely many"):
        typed(K, "1/(x+y)").truncate(2)
    assert typed(K, "(1/(1-x) + y^9/(x+y)).truncate(3) == 1 + x + x^2")
    assert typed(K, "(sqrt(x^2 + 2*x*y + y^2 + x^9)).truncate(8) == x + y")
    with pytest.raises(ValueError, match="infinitely many"):
        typed(K, "sqrt(x^2 + 2*x*y + y^2 + x^9)").truncate(9)


@given(st.randoms(use_true_random=True), st.integers(1, 3), st.sampled_from(WEIGHT_KINDS))
def test_field_axioms(random, variables, kind):
    K = random_field(random, variables, kind)
    a, b, c = (random_series(random, K) for _ in range(3))
    assert a * (b + c) == a * b + a * c
    assert (a + b) * (a - b) == a**2 - b**2
    assert (a / b) * b == a
    assert (a * b).leading_term() == a.leading_term() * b.leading_term()
    assert a + b * K.gen() ** 50 != a
    assert all((a + b)[e] == a[e] + b[e] for e, _ in a.terms(3) + b.terms(3))
    assert a.minimal_polynomial()(*K.gens(), a) == 0


@pytest.mark.parametrize(
    ("names", "weights"),
    [("x", "1"), ("x,y", "None"), ("x,y", "(-sqrt(2), -1)"), ("x,y", "[(0, -1), (-1, 0)]")],
)
def test_sage_test_suite(names, weights):
    K = field(names, weights)
    sage_unittest.TestSuite(K).run(raise_on_failure=True)
    assert K in Fields() and K.base_ring() is QQbar
    assert any(len(f.terms(30)) == 30 for f in K.some_elements())
    assert any(f and f.leading_exponent()[0].denominator() > 1 for f in K.some_elements())
