"""Online products and the recurrences give the same terms, whichever the estimates choose."""

import tracemalloc
from itertools import islice
from math import inf
from random import Random
from unittest.mock import Mock

import pytest
from hypothesis import given
from hypothesis import strategies as st
from notation import field, typed
from sage.all import QQ, binomial, catalan_number, fibonacci
from samples import WEIGHT_KINDS, random_field, random_series, sample

from sage_puiseux._algebraic import long_expansions
from sage_puiseux._algebraic.expansion import expand, smallest_step, terms_below
from sage_puiseux._arithmetic import graded, kronecker, online
from sage_puiseux._arithmetic.recurrences import series_below


@pytest.fixture
def eager(monkeypatch):
    """Make every recurrence that exists look cheap."""
    monkeypatch.setattr(long_expansions, "_EXPANSION_BIT", 10**4)
    monkeypatch.setattr(long_expansions, "_FEWEST_TERMS", 0)
    monkeypatch.setattr(long_expansions, "_STEPS_FOR_EACH_DEGREE", 0)


def assert_methods_agree(f, steps):
    """Return whether there was a recurrence to compare with."""
    series = f._series.simplest()
    grading = series.grading()
    precision = series.bound.floor(grading) + steps * smallest_step(series, grading)
    recurrence = long_expansions.recurrence_for(series, grading, precision)
    if recurrence is not None:
        by_products = graded.truncated(expand(series, grading, precision).series, precision)
        by_recurrence = series_below(recurrence, precision)
        for exponent, number in by_products.terms()[:: 1 + len(by_products) // 10]:
            assert by_recurrence.coefficient(exponent).equals(number)
        assert not by_recurrence - by_products
    return recurrence is not None


@pytest.mark.parametrize(
    ("names", "weights", "text"),
    [
        ("x", "None", "K.roots(z^3 - x*z - x^2*(1+x)*z^2 - x)[0][0]"),
        ("x", "None", "K.roots(z^3 - 2 + x*z)[1][0]"),
        ("x", "1", "(1 + x^(1/2) + x^3)^(1/3) / (1 - x)"),
        ("x", "None", "sqrt(1 + sqrt(2)*x + I*x^3)"),
        # The leading coefficients of these recurrences vanish at 7, at 9 and at 15/2.
        ("x", "None", "sqrt(1+x) + x^7*sqrt(1-x)"),
        ("x", "None", "K.roots(z^3 - (1+x)*z + x^9)[0][0]"),
        ("x", "None", "K.roots((z^2 - 1 - x)^2 - x^15)[0][0]"),
        ("x,y", "None", "(1 + x^5/y)/(3 - x - 2*y + x*y)"),
        ("x,y", "None", "sqrt(x + y + x*y)"),
        ("x,y", "None", "K.roots(z^3 - z + sqrt(2)*x + y + x*z)[2][0]"),
        ("x,y", "None", "K.roots(z^2 + 3 + x*z + y)[0][0]"),
        ("x,y", "(-sqrt(2), 1)", "K.roots(z^2*y - z + x + x*y)[0][0]"),
        ("x,y", "[(0, -1), (-1, 0)]", "sqrt(1 + x + y/x^2)"),
        ("x,y,t", "None", "sqrt(1 + I*x + y + t^2)"),
    ],
)
def test_recurrence_agrees_with_products(eager, names, weights, text):
    assert assert_methods_agree(typed(field(names, weights), text), 70 if names == "x" else 16)


@pytest.mark.parametrize("kind", WEIGHT_KINDS)
@pytest.mark.parametrize("variables", [1, 2])
def test_random_roots(eager, variables, kind):
    compared = 0
    for seed in range(6):
        K, p = sample(seed, variables, kind, variables == 1 and seed % 2 == 0)
        root = K.roots(p)[0][0]
        compared += bool(root) and assert_methods_agree(root, 60 if variables == 1 else 14)
    assert compared >= 2


@given(st.randoms(use_true_random=True), st.integers(1, 2))
def test_public_answers_do_not_depend_on_the_method(random, variables):
    seed, degree = random.random(), [120, 22][variables - 1]

    def answers():
        source = Random(seed)
        K = field("x,y"[: 2 * variables - 1], ["-1", "(-1, -sqrt(2))"][variables - 1])
        f = random_series(source, K) * K.gen() + random_series(source, K)
        part = f.truncate(degree)
        terms = f.terms(40)
        return repr(part), [part[e] for e, _ in terms], hash(f), part

    chosen = answers()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(long_expansions, "recurrence_for", lambda *_: None)
        assert answers() == chosen


@pytest.mark.parametrize("is_dense", [False, True])
def test_dense_and_sparse_products(monkeypatch, is_dense):
    monkeypatch.setattr(long_expansions, "recurrence_for", lambda *_: None)
    monkeypatch.setattr(kronecker, "is_dense", lambda *_: is_dense)
    k, K = 2 + is_dense, field("x,y")
    root = typed(K, "K.polynomial_root(z^3 - z + k*x^(1/2) + y, k*x^(1/2))", k=k)
    square = (root * root).truncate(25)
    for a, b in [(2, 0), (7, 13), (20, 14)]:
        n = (a + b - 2) // 2
        assert (
            square[QQ(a) / 2, b]
            == QQ(binomial(3 * n + 2, n)) * 2 / (3 * n + 2) * binomial(a + b, a) * k**a
        )


@pytest.mark.parametrize(
    ("names", "weights", "text"),
    [
        ("x", "None", "K.polynomial_root(z^6/3 - x*z^3 + z^2 - z + x/2, x/2)"),
        ("x", "None", "1/(sqrt(1 + x) + (1 - x^(1/2))^(1/3))"),
        ("x", "None", "(1 + sqrt(2)*x/5 + x^2/7)^(1/11)"),
        ("x", "None", "sqrt(1 + sqrt(2)*x + I*x^3)"),
        ("x,y", "None", "K.polynomial_root(z^3 + y*z^2 + x*z - z + x + y/2, x)"),
        ("x,y", "(-sqrt(2), -1)", "K.polynomial_root(z^3 + y*z^2 + x*z - z + x + y, y)"),
        ("x,y", "[(0, -1), (-1, 0)]", "sqrt(1 + x + y/x^2)"),
        ("x,y", "None", "K.system_root(['u = x + y*v^2 + u*v/3', 'v = y^2 + x*u^3'])[1]"),
    ],
)
def test_blocks_and_kinds_of_slices_agree(monkeypatch, names, weights, text):
    series = typed(field(names, weights), text)._series

    def terms(multiple):
        """Each multiple of the grading has its own stored truncations."""
        grading = tuple(multiple * weight for weight in series.grading())
        reach = (45 if names == "x" else 19) * smallest_step(series, grading)
        return terms_below(series, grading, series.bound.floor(grading) + reach)

    monkeypatch.setattr(graded, "_MOST_SLICES", (0,))
    monkeypatch.setattr(online, "_FEW_SLICES", 1)
    monkeypatch.setattr(online, "_BLOCK", 4)
    in_blocks = terms(2)
    monkeypatch.setattr(online, "_DenseArithmetic", Mock(side_effect=online._Unsuited))
    sparse_in_blocks = terms(3)
    monkeypatch.setattr(online, "_BLOCK", inf)
    plain = terms(5)
    assert plain and not in_blocks - plain and not sparse_in_blocks - plain


@pytest.mark.parametrize("index", [2, 3, 7, 12, 1000])
@pytest.mark.parametrize("gap", [1, 40, 10**9])
def test_radicals_of_any_index_across_gaps(monkeypatch, index, gap):
    monkeypatch.setattr(long_expansions, "recurrence_for", lambda *_: None)
    K, power = field("x"), QQ(1) / index
    u = typed(K, "x^gap + x^(gap + 1)/3", gap=gap)
    expected = sum(binomial(power, k) * u**k for k in range(6))
    assert ((1 + u) ** power).truncate(6 * gap) == expected.truncate(6 * gap)


def test_far_coefficients_keep_few_earlier_ones():
    K = field("x")
    catalan = typed(K, "(1 - sqrt(1 - 4*x))/(2*x)")
    tracemalloc.start()
    assert catalan[30000] == catalan_number(30000)
    assert tracemalloc.get_traced_memory()[1] < 30000 * 40
    tracemalloc.stop()
    assert [catalan[n] for n in (30001, 9000, 5)] == [catalan_number(n) for n in (30001, 9000, 5)]
    assert typed(K, "x/(1 - x - x^2)")[100000] == fibonacci(100000)
    assert typed(K, "sqrt(1 + x^2)")[20001] == 0


def test_terms_one_at_a_time(K):
    terms = list(islice(typed(K, "1/sqrt(1 - 4*x - 4*y)").iter_terms(), 820))
    exponents = [(n - b, b) for n in range(40) for b in range(n + 1)]
    assert terms == [
        ((a, b), binomial(2 * a + 2 * b, a + b) * binomial(a + b, a)) for a, b in exponents
    ]


def test_a_long_truncation_is_an_ordinary_element(K):
    part = typed(K, "1/(1 - x - y)").truncate(60)
    assert (part[30, 29], part[30, 30]) == (binomial(59, 30), 0)
    assert part.terms(2) == [((0, 0), 1), ((1, 0), 1)]
    assert part * typed(K, "1 - x - y") == typed(K, "1 - (x + y)^60")
    assert len(part.terms(10**4)) == 1830


@given(st.randoms(use_true_random=True), st.integers(1, 2), st.sampled_from(WEIGHT_KINDS))
def test_differential_equation(random, variables, kind):
    K = random_field(random, variables, kind)
    f, x = random_series(random, K) + K.gen() ** 2, K.gen()
    coefficients = f.differential_equation(x)
    assert coefficients[-1] != 0
    assert sum(q * f.derivative(x, k) for k, q in enumerate(coefficients)) == 0


@pytest.mark.parametrize("seed", range(8))
def test_recurrence(seed):
    K, p = sample(seed, 1, "rational", seed % 2 == 0)
    root = K.roots(p)[0][0]
    polynomials = root.recurrence()
    assert polynomials[-1] != 0
    for (exponent,), _ in root.terms(5):
        for n in (exponent, exponent - 1, exponent - len(polynomials) + 1):
            assert sum(q(n) * root[n + i] for i, q in enumerate(polynomials)) == 0
