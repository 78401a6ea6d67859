"""What a user of Sage's own series would type, compared with those series and with closed forms."""

import random

import pytest
import sympy
from notation import field, typed
from sage.all import (
    AA,
    QQ,
    SR,
    ComplexField,
    LaurentSeriesRing,
    LazyPowerSeriesRing,
    PolynomialRing,
    QQbar,
    QuadraticField,
    latex,
)

import sage_puiseux
from sage_puiseux import PuiseuxSeriesField

PUBLIC = {name: getattr(sage_puiseux, name) for name in sage_puiseux.__all__}

IN_ONE_VARIABLE = [
    "sqrt(1 + x)[:9] == [binomial(1/2, n) for n in range(9)]",
    "(1/(x^2 - 2*x^3))[:1] == [1, 2, 4] and (x^2)[:4] == [0, 0, 1, 0] and K(0)[:2] == [0, 0]",
    "(1/(1 - 2*x))[-2:7:3] == [0, 2, 16] and (1 + x^2)[1:] == [0, 1] and x[3:1] == []",
    "(3*x - x^4).list() == QQ['x']('3*x - x^4').list() and K(0).list() == []",
    "(3*x - x^4).dict() == QQ['x']('3*x - x^4').monomial_coefficients()",
    "(sqrt(1 + x)^2*x).coefficients() == [1, 1] and sqrt(x - x^2).exponents(2) == [1/2, 3/2]",
    "sqrt(1 + x).coefficient(2) == -1/8 == sqrt(1 + x).coefficient(x^2)",
    "(2 + x).coefficient(x^0) == 2 == (2 + x).constant_coefficient() == (2/x + 1).residue()",
    "K([1, 2], valuation=-1, constant=5, degree=2) == 1/x + 2 + 5*x^2/(1 - x)",
    "K([sqrt(x), 0, 1/2]) == sqrt(x) + x^2/2 and K([]) == 0",
    "(1 + x) << 2 == x^2 + x^3 and (1 + x).shift(-1/2) == (1 + x) >> 1/2",
    "sqrt(1 + x).V(3) == sqrt(1 + x^3) and (1 + x).V(-1) == 1 + 1/x",
    "(1/(1 - x)).truncate_neg(3) == x^3/(1 - x) and (1 + x).truncate() == 1 + x",
    "K.monomial(1/2) == sqrt(x) and K.base_extend(AA) is K.change_ring(AA) and K.order() == oo",
    "(2 + x).sqrt(extend=True)^2 == 2 + x and (2 + x).nth_root(3, all=True) == []",
    "(16*x).nth_root(4, all=True) == [2*x^(1/4), -2*x^(1/4)] and K(0).sqrt(all=True) == [0]",
    "(x^3).nth_root(-3, all=True) == [1/x]",
    "(1 + x).nth_root(3).degree() == 3 and len((1 + x).nth_root(3).conjugates()) == 1",
    "[type(f.O(2).parent()).__name__[:3] for f in (x, 1/x, sqrt(x))] == ['Pow', 'Lau', 'Pui']",
    "(sqrt(x) + O(x^(3/2))).prec() == 3/2 and (x + O(1/x)).prec() == -1",
    "(x^5/(1 - x) * (x + O(x^3))).prec() == 8 and ((1 + O(x^2))/x^3).prec() == -1",
    "(1 - x) * (1/(1 - x)).lazy_series().truncate(3) == 1 - x^3",
    "(exp(x.lazy_series())/(1 - x))[:4] == [1, 2, 5/2, 8/3]",
    "(sqrt(1 + x)/x^2).lazy_series()[-2:1] == [1, 1/2, -1/8]",
    "FunctionField(QQ, 'x')(1/(1 - x)) == 1/(1 - FunctionField(QQ, 'x').gen())",
    "K(FunctionField(QQ, 'x').extension(polygen(FunctionField(QQ, 'x'), 'u')^2 - 2)(3)) == 3",
    "PowerSeriesRing(ZZ, 'x', default_prec=3)(sqrt(1 - 4*x)).list() == [1, -2, -2]",
    "LaurentSeriesRing(QQ, 'x')(x + 1/x).prec() == oo",
    "PuiseuxSeriesRing(QQ, 'x')(sqrt(x) + x^30).exponents() == [1/2, 30]",
    "(x^2).integral(2) == x^4/12 and (1/x^2).integral() == -1/x",
    "vector(K, [1/x, 1]).denominator() == 1 == (z/x).denominator()",
]
IN_TWO_VARIABLES = [
    "(1/(1 - x - y)).coefficient({y: 40}) == 1/(1 - x)^41",
    "sqrt(x + y).coefficient(y^3) == binomial(1/2, 3)*x^(-5/2)",
    "(1/(x + y)).coefficient({x: -3, y: 2}) == 1 and sqrt(1 + x + y).coefficient({y: 1/2}) == 0",
    "(sqrt(1 + x + y)*y^(-1/2)).coefficient({'y': 1/2}) == 1/(2*sqrt(1 + x))",
    "(x + y).monomial_coefficients() == {(1, 0): 1, (0, 1): 1}",
    "QQ['y,x'](x + 2*y^2) == QQ['y,x']('x + 2*y^2') and QQ['y']['x'](x*y).degree() == 1",
    "Frac(ZZ['y,x'])(x/(2 - 2*y)) == Frac(ZZ['y,x'])('x/(2 - 2*y)')",
    "LaurentPolynomialRing(QQ, 'y,x')(x/y).exponents()[0][0] == -1",
    "PowerSeriesRing(QQ, 'y')(sqrt(1 + y), 2).list() == [1, 1/2]",
    "sqrt(1 + x + y).lazy_series()[12][5, 7] == sqrt(1 + x + y)[5, 7]",
    "sqrt(x*y + x^2*y).variables() == (x, y) and (sqrt(y + x*y)/sqrt(1 + x)).variables() == (y,)",
    "abs(3*x + 4*I*x) == 5*x and abs(y - x) == x - y and sign(y - x) == -1",
    "real(1/(1 + I*x)) == 1/(1 + x^2) and imag(1/(1 + I*x)) == -x/(1 + x^2)",
    "(sqrt(1 + y)/(x*(1 - x)^2)).denominator() == x*(1 - x)^2",
    "(1/sqrt(1 - x*y)).numerator() == -sqrt(1 - x*y)",
    "RIF(K(2).sqrt()).overlaps(RIF(2).sqrt()) and CDF(K(I)) == CDF.gen() and K(1/4).n() == 0.25",
    "K.roots(y^2 - x/(1 - x), y) == K.roots(z^2 - x/(1 - x))",
    "K.roots('w - 1/w = x') == K.roots([-1, -x, 1]) == K.roots(z^2 - x*z - 1)",
    "K.roots('z == sqrt(-1 - I*x)')[0][0] == sqrt(-1 - I*x)",
    "K.polynomial_root('x*C^2 + 1 = C', 1)[9, 0] == catalan_number(9)",
    "AsymptoticEquation('f^2 = x', K(1)).polynomial() == K['f']([-x, 0, 1])",
    "maxima(z - 1/(1 - x)).sage() == SR('z - 1/(1 - x)')",
    "pari((1 + I*y)/(1 - x)) == pari('(1 + I*y)/(1 - x)')",
    "PuiseuxSeriesField(QQbar, name='x,y') is K",
]


@pytest.mark.parametrize("text", IN_ONE_VARIABLE)
def test_in_one_variable(text):
    assert typed(field("x", base=QQ), text, **PUBLIC) is True


@pytest.mark.parametrize("text", IN_TWO_VARIABLES)
def test_in_two_variables(K, text):
    assert bool(typed(K, text, **PUBLIC))


@pytest.mark.parametrize(
    "text", ["(1 + x + y)^5", "sqrt(1 + x).truncate(20)", "sqrt(1 + y)^2*(1 - x)^9"]
)
def test_finite_series_print_whole(K, text):
    f = typed(K, text)
    assert K(repr(f)) == f and "dots" not in latex(f)


def test_printing_does_not_depend_on_earlier_questions(K):
    f = typed(K, "(sqrt(2 + x + 2*sqrt(1 + x)) - sqrt(1 + x))*(1 + y)^8")
    before = repr(f)
    assert f.is_puiseux_polynomial() and repr(f) == before == repr(typed(K, "(1 + y)^8"))


def test_the_limit_on_printing(K):
    PuiseuxSeriesField.options.finite_display_length = 9
    assert repr(typed(K, "(1/(1 + x)).truncate(9)")).endswith("- x^7 + x^8")
    assert repr(typed(K, "(1/(1 + x)).truncate(10)")).endswith("+ ... (3 more terms) ... - x^9")


@pytest.mark.parametrize(
    "text",
    ["(1 + x + y)^(1/1000)", "K.polynomial_root(z^3 - z + x + y, x)^300", "sqrt(1 + x + y^10^6)"],
)
def test_a_term_past_the_degree_shows_an_infinite_series(K, text):
    f = typed(K, text)
    assert repr(f).endswith("+ ...") and not f.is_puiseux_polynomial()


def random_polynomial(K, rng, terms=3):
    x, y = K.gens()
    return K.sum(
        rng.randint(-3, 3) * x ** rng.randint(0, 2) * y ** rng.randint(0, 2) for _ in range(terms)
    )


@pytest.mark.parametrize("seed", range(12))
def test_coefficients_of_a_variable_have_the_terms_of_the_series(K, seed):
    rng, (x, y) = random.Random(seed), K.gens()
    equation = [x + y * random_polynomial(K, rng), 1 + x * random_polynomial(K, rng), y, seed + 1]
    f = rng.choice(K.roots(equation, multiplicities=False))
    f = (f + (1 + x + y * random_polynomial(K, rng)).nth_root(3)) / (3 + x - y)
    for k in rng.sample(range(5), 3):
        part = f.coefficient({y: k})
        assert y not in part.variables()
        assert [part[j, 0] for j in range(4)] == [f[j, k] for j in range(4)]


@pytest.mark.parametrize("seed", range(12))
def test_the_integral_undoes_the_derivative(K, seed):
    rng, (x, y) = random.Random(seed), K.gens()
    bottom = (1 + x * random_polynomial(K, rng)) ** rng.randint(1, 3) * (2 + QQbar.gen() * x - y)
    f = random_polynomial(K, rng, 5) * x ** rng.randint(-3, 3) / bottom
    assert f.derivative(x).integral(x) == f - f.coefficient({x: 0})
    with pytest.raises(ValueError, match="logarithm"):
        (f.derivative(x) + 1 / (1 - x)).integral(x)


@pytest.mark.parametrize("seed", range(8))
def test_mixed_arithmetic_is_that_of_truncations(seed):
    rng, K = random.Random(seed), field("x", base=QQ)
    f = K([1, rng.randint(-5, 5), 3]).sqrt().shift(rng.randint(-3, 3))
    g = LaurentSeriesRing(QQ, "x")([2, rng.randint(-5, 5), 1], rng.randint(-3, 3)).add_bigoh(6)
    long = f.laurent_series(40)
    pairs = [(f + g, long + g), (g - f, g - long), (f * g, long * g), (f / g, long / g)]
    for ours, theirs in [*pairs, (g / f, g / long)]:
        assert ours == theirs and ours.prec() == theirs.prec()


def test_lazy_series_of_a_root(K):
    L = LazyPowerSeriesRing(QQ, "x,y")
    x, y = L.gens()
    f = L(typed(K, "K.polynomial_root(z - x - y*z^2, x)"))
    assert not any((f - x - y * f**2)[:25])


@pytest.mark.parametrize(
    "equation",
    ["x*z^2 - z + 1", "z^2 + z + 1 + I*x", "z^3 + 2 + x", "(z^2 - 1 - x)^2 - y", "(z - x)^3 + I*y"],
)
def test_radical_expressions_have_the_values_of_the_series(K, equation):
    C, point = ComplexField(100), {"x": QQ(1) / 1000, "y": QQ(1) / 10**6}
    for root in K.roots(typed(K, equation), multiplicities=False):
        near = root.truncate(8)(*map(C, point.values()))
        assert abs(C(root.radical_expression().subs(**point)) - near) < 1e-14
        assert K(root._sympy_()) == root


@pytest.mark.parametrize("base", [QQ, AA, QQbar, QuadraticField(-1)])
def test_minpoly_and_conjugates(base):
    K = field("x", base=base)
    f = typed(K, "1/(1 + sqrt(x)) + x")
    p = f.minpoly("w")
    assert p.is_monic() and p.degree() == f.degree() == 2 and p(f) == 0
    assert sorted(f.conjugates()) == [f, typed(K, "1/(1 - sqrt(x)) + x")]


@pytest.mark.parametrize(
    "call",
    [
        "branches(p)[0].series()",
        "newton_polygon(p).vertices()",
        "approximate_roots(p, 'y', 4)",
        "power_series_roots(p, 'y')",
        "expand_root(p, 'y', 'x', 5)",
        "is_quasi_ordinary(p, 'y')",
        "len(series_roots(p, 'y'))",
        "str(admissible_edges(p, 'y'))",
    ],
)
def test_every_form_of_an_equation(K, call):
    x, y = sympy.symbols("x y")
    ring = PolynomialRing(QQ, "x,y")
    forms = [
        "y^2 = x^2 + x^3",
        sympy.Eq(y**2, x**2 + x**3),
        sympy.Poly(y**2 - x**2 - x**3),
        SR("y^2") == SR("x^2 + x^3"),
        [QQ["x"]("-x^2 - x^3"), 0, 1],
        ["-x^2 - x^3", 0, 1],
    ]
    expected = typed(K, call, p=ring("y^2 - x^2 - x^3"), **PUBLIC)
    assert all(typed(K, call, p=p, **PUBLIC) == expected for p in forms)
