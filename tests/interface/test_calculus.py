"""Derivatives and composition."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from notation import field, typed
from sage.all import GF, QQ, RR, factorial, matrix
from samples import WEIGHT_KINDS, random_field, random_series, sample

HIDDEN = "K.polynomial_root(z^3 + (1-x)^2*z + (1-x)^3*y, -y)"

SAME = [
    ("(1/(1-x))(x*y, y)", "1/(1-x*y)"),
    ("(1/(1-x*y))(x^2, 1/x)", "1/(1-x)"),
    ("(x^-5/(1-y))(1/x, y)", "x^5/(1-y)"),
    ("sqrt(1+x).subs(x=sqrt(1+y) - 1)", "(1+y)^(1/4)"),
    ("sqrt(1+x+y)(x, -x)", "1"),
    ("sqrt(x)(-y + y^2, 1)", "sqrt(-y + y^2)"),
    ("(x^(1/2) + x^(1/3))(-y, 1)", "(-y)^(1/2) + (-y)^(1/3)"),
    ("(1/(x+y))(y, x^2)", "1/(y + x^2)"),
    ("sqrt(1 + x*y).subs(x=sqrt(2))", "sqrt(1 + sqrt(2)*y)"),
    ("((1 - sqrt(1-4*x-y*x))/x).subs(x=0)", "2 + y/2"),
    ("((1 - sqrt(1-4*x))/(2*x))(0, 0)", "1"),
    ("(1/(x+y)).subs(y=0)", "1/x"),
    ("sqrt(x + x*y).subs(x=0)", "0"),
    ("(x/y + 2)(0, 3)", "2"),
    ("K.roots(z^2 - x^2*(1+y))[0][0].subs(x=0)", "0"),
    # The parts have poles at x = 1, but the whole has none.
    (f"{HIDDEN}.subs(x=2)", "K.polynomial_root(z^3 + z - y, y)"),
    (f"{HIDDEN}.subs(x=1)", "0"),
    (f"{HIDDEN}.subs(x=1/x)", f"-{HIDDEN}/x"),
    # Here the minimal polynomial vanishes identically.
    ("((sqrt(1 + (1-x)*y) - 1) / (1-x)).subs(x=1)", "y/2"),
]


@pytest.mark.parametrize(("ours", "expected"), SAME)
def test_composition(K, ours, expected):
    assert typed(K, ours) == typed(K, expected)


def test_annihilator_that_maps_to_zero():
    K = field("x,y,t")
    series = typed(K, "(1-y) * (sqrt(1 + (1-x)*t) - 1) / (1-x)")
    assert series.subs(x=1, y=1) == 0
    assert (series + K.gen(2)).subs(x=1, y=1) == K.gen(2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(1/(1-x))(1/x, y)", "direction of x"),
        ("(1/(1-x))(1/2, 0)", "direction of x"),
        ("(1/(x+y))(y, x)", r"direction of x\^-1\*y"),
        ("(1/(x+y))(x, x)", "does not become small"),
        ("(1/(x+y)).subs(x=0)", "negative power"),
        ("(x/y)(0, 0)", "negative power"),
        ("sqrt(1 + x + y^50/x).subs(x=0)", "negative power"),
        ("sqrt((1-x)^2 + y^9).subs(x=2)", "direction of x"),
        ("x.subs(t=1)", "one of the field's variables"),
    ],
)
def test_undefined_composition(K, text, message):
    with pytest.raises(ValueError, match=message):
        typed(K, text)


def test_composition_into_another_field(K):
    t = field("t", "1", QQ).gen()
    root = typed(K, "K.polynomial_root(z^3 - z + x + y, x)")
    image = root(1 / t, t**-2)
    assert image.parent() is field("t", "1")
    assert image**3 - image + 1 / t + t**-2 == 0
    assert image.leading_term() == 1 / t


def test_high_derivatives(K):
    x, y = K.gens()
    f = (1 + x).sqrt() * (1 + x + y).nth_root(3) + (1 - x).sqrt()
    assert f.derivative(x, 30)[0, 1] == f[30, 1] * factorial(30)


def test_finite_series_take_any_values(K):
    f = typed(K, "x^2/y + 3")
    assert f(2, 4) == 4
    assert f(GF(7)(2), GF(7)(4)) == GF(7)(4)
    assert f(matrix(QQ, [[0, 1], [2, 0]]), 2) == 4
    assert typed(K, "sqrt(2*x) + y")(RR(2), 0.5) == pytest.approx(2.5)


@pytest.mark.parametrize("seed", range(6))
def test_roots_map_to_roots(seed):
    K, p = sample(seed, 2, "irrational", seed % 2 == 0)
    x, y = K.gens()
    small = K.one() + (x if x < 1 else 1 / x)
    values = 2 * x * small, y / small
    for root, _ in K.roots(p):
        assert p(*values, root(*values)) == 0


@given(st.randoms(use_true_random=True), st.integers(1, 3), st.sampled_from(WEIGHT_KINDS))
def test_derivative_acts_on_each_term(random, variables, kind):
    K = random_field(random, variables, kind)
    a, b, x = random_series(random, K), random_series(random, K), K.gen()
    f = a / (b + x**3)
    scaled = x * f.derivative(x)
    assert all(scaled[e] == e[0] * c for e, c in f.terms(4))
    assert (a * b).derivative(x) == a.derivative(x) * b + a * b.derivative(x)


@pytest.mark.parametrize("seed", range(6))
def test_derivative_of_a_root(seed):
    K, p = sample(seed, 2, "rational", seed % 2 == 0)
    y = K.gen(1)
    for root, _ in K.roots(p):
        scaled = y * root.derivative(y)
        assert all(scaled[e] == e[1] * c for e, c in root.terms(4))
