"""Reversion by composition, and guesses against series that are known."""

from math import comb
from random import Random

import pytest
from notation import field, typed
from sage.all import QQ, PowerSeriesRing, QQbar, QuadraticField, primes_first_n

K = field("x")
x = K.gen()


@pytest.mark.parametrize("seed", range(40))
def test_reverting_random_series(seed):
    random = Random(seed)
    index, power = random.choice([1, 1, 2, 3]), random.randint(1, 3)
    t, c = x ** QQ((1, index)), random.choice([1, 4, -1] if power >= index else [1, 4])
    unit = random.choice(
        ["1 + k*t", "1/(1 - k*t)", "sqrt(1 + k*t)", "1 + t - k*t^2", "2 - sqrt(1 + k*t)"]
    )
    f = c * t**power * typed(K, unit, t=t, k=random.randint(1, 3))
    g = f.revert()
    assert f(g) == x and g.leading_term() == (x / c) ** QQ((index, power))


def test_reverting_agrees_with_sage():
    f = typed(field("x", base=QQ), "K.roots(z^3 + x*z^2 - z + 2*x)[-1][0]")
    assert f.reverse().power_series(30) == f.power_series(30).reverse()
    assert f.revert().revert() == f


def test_reverting_in_other_fields():
    assert typed(field("x", base=QQ), "(-8*x^3 + x^4).revert().terms(1)") == [
        ((QQ("1/3"),), QQ("-1/2"))
    ]
    large = field("x", "1").gen()
    assert (large**2 + large).revert() == ((1 + 4 * large).sqrt() - 1) / 2
    L = field("x", base=QQ["a"].fraction_field())
    assert L("a*x + x^2").revert()[2] == -(L.base_ring().gen() ** -3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 + x", "positive power"),
        ("1/x", "positive power"),
        ("0*x", "positive power"),
        ("-sqrt(x)", "principal"),
    ],
)
def test_what_cannot_be_reverted(text, message):
    with pytest.raises(ValueError, match=message):
        typed(K, text).revert()


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("1/(1 - x - x^2)", 10),
        ("K(0)", 8),
        ("K(3)", 8),
        ("1 + 2*x^3", 12),
        ("(1 - sqrt(1 - 4*x))/2", 10),
        ("x^9*sqrt(1 + x)", 19),
        ("1/sqrt(1 - 4*x^3)", 16),
        ("K.polynomial_root(z - 1 - x*z^5, 1)", 16),
        ("sqrt(1 + x) + sqrt(1 - 3*x)/(1 - x)", 60),
        ("sqrt(2 + I*x)", 10),
        ("K.polynomial_root(z^2*(z - x) - x^7 - x^3*z, x)", 40),
    ],
)
def test_guessing_known_series(text, count):
    f = typed(K, text)
    assert K.guess(f[0:count]) == f == K.guess(f.power_series(count + 7))


def test_guessing_other_kinds_of_data():
    f = typed(K, "sqrt(1 + sqrt(x))/x")
    assert K.guess(f.puiseux_series(6)) == f and K.guess((f.V(2)).laurent_series(12)) == f.V(2)
    for base, text in [
        (QuadraticField(2, "a"), "sqrt(1 + a*x)"),
        (QQ["a"].fraction_field(), "sqrt(1 + a*x)/(1 - x)"),
    ]:
        g = field("x", base=base)(text)
        assert g.parent().guess(g[:20]) == g


def test_five_data_are_kept_to_spare():
    catalan = [comb(2 * n, n) // (n + 1) for n in range(12)]
    assert K.guess(catalan[:10])[11] == catalan[11]
    for data, degree in [(catalan[:9], None), ([*catalan[:11], 1], None), (catalan, 1)]:
        with pytest.raises(ValueError, match="none found"):
            K.guess(data, degree)


@pytest.mark.parametrize("count", [20, 60, 200])
def test_what_is_not_algebraic(count):
    for data in (primes_first_n(count), [comb(2 * n, n) ** 2 for n in range(count)]):
        with pytest.raises(ValueError, match="none found"):
            K.guess(data)


def test_bad_data():
    with pytest.raises(ValueError, match="too few"):
        K.guess([1, 2, 3])
    with pytest.raises(ValueError, match="O-term"):
        K.guess(PowerSeriesRing(QQ, "x")("1 + x"))
    with pytest.raises(TypeError, match="floating-point"):
        K.guess([0.5] * 20)
    with pytest.raises(ValueError, match="one variable"):
        field("x,y", base=QQbar).guess([1] * 20)


def test_reverting_with_a_precision():
    f = typed(field("x", base=QQ), "x*sqrt(1 + x)")
    ours, theirs = f.revert(10), f.power_series(20).reverse(10)
    assert (ours, ours.prec(), ours.parent()) == (theirs, 10, theirs.parent())
    assert f.reverse(precision=10) == theirs


t = PowerSeriesRing(QQ, "t", default_prec=80).gen()
PATTERNS = {
    "spaced": lambda s, k: s,
    "shifted": lambda s, k: s * t**7,
    "repeated": lambda s, k: s * (1 - t**k) / (1 - t),
    "twice, then zeros": lambda s, k: s * (1 + t),
    "alternating": lambda s, k: s * (1 - (-t) ** k) / (1 + t),
    "between ones": lambda s, k: s + 1 / (1 - t) - 1 / (1 - t**k),
    "among powers of 2": lambda s, k: s + 1 / (1 - 2 * t),
    "after a prefix": lambda s, k: 1 + 5 * t + t**2 * s,
    "summed twice": lambda s, k: s / (1 - t) ** 2,
    "times a radical": lambda s, k: s * (1 - 4 * t).sqrt(),
    "inverted": lambda s, k: 1 / (1 + t * s),
    "binomial transform": lambda s, k: s(t / (1 - t)),
}


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize(("step", "count"), [(2, 14), (3, 10), (5, 7), (10, 3), (10, 5)])
def test_random_data_in_a_pattern(pattern, step, count):
    random = Random(step + count)
    spaced = sum(random.randint(1, 999) * t ** (step * i) for i in range(count))
    with pytest.raises(ValueError, match="none found"):
        field("x", base=QQ).guess(PATTERNS[pattern](spaced, step).padded_list(step * count))


def test_primes_with_zeros():
    primes = primes_first_n(12)
    for data in (
        [c for p in primes for c in (p, 0, 0)],
        [0] * 30 + primes,
        primes + [0] * 12,
        sum(p * x ** QQ((3 * i, 2)) for i, p in enumerate(primes)).add_bigoh(18),
    ):
        with pytest.raises(ValueError, match="none found"):
            K.guess(data)


def test_a_sparse_series_is_found_or_not_but_never_mistaken():
    f = typed(K, "sqrt(1 + 14*x^4 + x^8)")
    for count in range(14, 31):
        with pytest.raises(ValueError, match="none found"):
            K.guess(f[:count])
    assert all(K.guess(f[:count]) == f for count in range(31, 45))


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("(1 - sqrt(1 - 4*x^5))/(2*x^5)", 22),
        ("(1 - sqrt(1 - 4*x^3))/(2*x^3)*(1 + x + x^2)", 19),
        ("1/(1 - x^10)", 26),
        ("1/(1 - x - x^10)", 26),
        ("1/((1 - x)*(1 - x^2)*(1 - x^5))", 22),
        ("1 + x^10/(1 - x)", 26),
        ("1 + x + x^2 + x^12 + x^22", 50),
        ("(1 + x^4)^5", 46),
        ("K(3)", 7),
    ],
)
def test_true_series_in_a_pattern(text, count):
    f = typed(K, text)
    assert K.guess(f[0:count]) == f


@pytest.mark.parametrize("count", range(6, 10))
def test_barely_enough_data_to_search(count):
    with pytest.raises(ValueError, match="none found"):
        K.guess([1, 1, 2, 5, 14, 42, 132, 429, 1430][:count])


@pytest.mark.parametrize("text", ["1/(1 - x)", "1/(1 - a*x)", "sqrt(1 + b/a*x)", "a/2 + b*x", "0"])
@pytest.mark.parametrize("numbers", [QQ, QQbar, QuadraticField(2, "r")], ids=["QQ", "QQbar", "r"])
@pytest.mark.parametrize("is_closed", [False, True])
def test_guessing_with_two_parameters(text, numbers, is_closed):
    base = field("a,b", base=numbers) if is_closed else numbers["a,b"].fraction_field()
    f = field("x", base=base)(text)
    assert f.parent().guess(f[0:12]) == f


def test_the_advice_for_an_exact_series_can_be_followed():
    f = typed(K, "sqrt(1 - 4*x)")
    for given, expected in [
        (f.truncate(20), f),
        (f, f),
        (f.lazy_series(), f),
        (f.polynomial(20), f),
        (f(x.sqrt()).truncate(10) / x, f(x.sqrt()) / x),
    ]:
        with pytest.raises(ValueError, match="where the data end") as error:
            K.guess(given)
        assert typed(K, str(error.value).split("; use ")[1], f=given) == expected
