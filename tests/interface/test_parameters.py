"""Coefficients that are rational or algebraic functions of parameters."""

import random

import pytest
from notation import field, polynomial, typed
from sage.all import (
    QQ,
    SR,
    ComplexField,
    Frac,
    QQbar,
    QuadraticField,
    binomial,
    dumps,
    loads,
    oo,
    prod,
)
from sage.misc import sage_unittest

import sage_puiseux
from sage_puiseux import branches, newton_polygon

PUBLIC = {name: getattr(sage_puiseux, name) for name in sage_puiseux.__all__}
C = field("a,b")
F = Frac(QQ["a,b"])
a, b = F.gens()


def test_example_4_of_buchacher():
    base = Frac(QQ["a000,a010,a001,a011,a101,a111"])
    a000, a010, a001, a011, a101, _ = base.gens()
    K = field("x,y", "(-1, -sqrt(2))", base)
    p = typed(K, "a000 + a010*y + z*(a001 + a011*y + a101*x + a111*x*y)", **base.gens_dict())
    ((root, _),) = K.roots(p)
    assert root.terms(2) == [((0, 0), -a000 / a001), ((1, 0), a000 * a101 / a001**2)]
    assert root[0, 1] == -(a010 - a000 * a011 / a001) / a001
    assert p(root) == 0


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("z^2 - a^2 - x", 2),
        ("z^2 - a - x", 0),
        ("z^2 - 2*a^2 - x", 0),
        ("(z - b)*(z^2 - a*x)*z^2", 2),
        ("a*z^3 - b*z + x + y", 1),
        ("((1 - a*x)*z - b)^2 - (a - b)^2*x^7", 2),
        ("((1 - a*x)*z - b)^2 - a*x^8", 0),
        ("2*z^3 + a*x*z^2 + (a - b)*z + a*y - x", 1),
        ("((x + a*y)*z - 1)^2 - (x + a*y)^2*(b^2 + x)", 2),
    ],
)
def test_roots_specialize(text, count):
    K, L = field("x,y", base=F), field("x,y")
    p = polynomial("a,b,x,y,z", text)
    roots = K.roots(p, multiplicities=False)
    special = [
        f.terms(4)
        for f, _ in L.roots(polynomial("x,y,z", text.replace("a", "7").replace("b", "3")))
    ]
    assert len(roots) == count
    for root in roots:
        assert [(e, c(7, 3)) for e, c in root.terms(4)] in special
        assert typed(K, text, a=a, b=b)(root) == 0


def test_arithmetic():
    K = field("x,y", base=F)
    x, y = K.gens()
    f = (a**2 + b * x).sqrt()
    assert f.terms(6) == [((k, 0), binomial(QQ("1/2"), k) * a * (b / a**2) ** k) for k in range(6)]
    assert f * (1 + y).sqrt() == ((a**2 + b * x) * (1 + y)).sqrt() != f
    assert repr(1 / (a + b - x)).startswith("1/(a + b) + 1/(a^2 + 2*a*b + b^2)*x + ")
    assert f.truncate(2) == a + b / (2 * a) * x == K(SR("a + b*x/(2*a)"))
    assert f.derivative(x) * 2 * f == b
    assert f.minimal_polynomial() == polynomial("x,y,z", "z^2", F) - a**2 - b * F["x,y,z"].gen()
    assert (1 / (x + a * y) + b)[0, 0] == b
    assert ((x**2 - a**2 * y**2) / (x - a * y) + x**3 / (x + y)).truncate(2) == x + a * y
    assert loads(dumps(f)) == f and hash(K(a)) == hash(a)
    with pytest.raises(ValueError, match="infinitely many"):
        (1 / (x + a * y)).truncate(0)
    with pytest.raises(ValueError, match="no root of index 2"):
        (a + x).sqrt()
    with pytest.raises(ValueError, match="does not lie"):
        K("sqrt(a + x)")
    assert K.newton_degree(typed(K, "a*z^3 - b*z + x", a=a, b=b), dominated_by=a) == 1
    assert K.polynomial_root(typed(K, "z^2 - a^2 - b*x", a=a, b=b), -a) == -f


def test_conversions():
    x = field("x", base=F).gen()
    u = F["x"].gen()
    assert (1 / (a - x)).rational_function() == 1 / (a - u)
    assert (x**2 / b + a).polynomial() == u**2 / b + a
    assert SR(1 / (a - x)) == SR("1/(a - x)")
    assert (1 / (a - x)).is_power_series() and not (a / x).is_power_series()


@pytest.mark.parametrize("base", [F, C, Frac(QQbar["a"]), Frac(QuadraticField(2, "s")["a"])])
def test_sage_test_suite(base):
    sage_unittest.TestSuite(field("x", base=base)).run(raise_on_failure=True)


def over(base, text, names="x", **values):
    K = field(names, base=base)
    return typed(K, text, **{"a": K("a"), "b": K("b"), "C": C, "F": F, **PUBLIC, **values})


@pytest.mark.parametrize(
    "text", ["z^2 - a*z + b + x", "z^3 - a*z + b + x", "(z^2 - a)^2 - x*(b + z)"]
)
def test_algebraic_coefficients(text):
    p = over(C, text)
    roots = p.roots(multiplicities=False)
    assert all(p(f) == 0 for f in roots) and prod(p.parent().gen() - f for f in roots) == p
    assert len(set(map(repr, roots))) == p.degree()

    # At small values, the expansions of the coefficients converge quickly.
    point, numbers = (QQ(3) / 10**9, QQ(2) / 10**9), ComplexField(200)
    special = typed(field("x"), text, a=point[0], b=point[1]).roots(multiplicities=False)

    def agrees(f, g):
        for (e, c), (other, d) in zip(f.terms(5), g.terms(5), strict=True):
            value = c.truncate(c.valuation() + 4)(*map(numbers, point))
            if e != other or abs(value / numbers(d) - 1) > 1e-20:
                return False
        return True

    matches = [[agrees(f, g) for g in special].index(True) for f in roots]
    assert sorted(matches) == list(range(p.degree()))


@pytest.mark.parametrize("seed", range(10))
def test_random_roots_leave_a_late_residual(seed):
    rng, L = random.Random(seed), field("x", base=C)
    choices = ["0", "1", "a", "b", "1 + a", "a - b", "x", "a*x", "x^2 + b"]
    p = L["z"](
        [L(rng.choice(choices)) + L.gen() * (k == 0) for k in range(2 + seed % 2)]
        + [L(rng.choice(choices[1:]))]
    )
    f = rng.choice(p.roots(multiplicities=False))
    # The residual is computed from the coefficients alone, in Sage's Puiseux series.
    residual = sum(c.puiseux_series() * f.puiseux_series(3) ** k for k, c in enumerate(p))
    assert not residual.coefficients()


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(a^2 - 4*b)",
        "1/(a - b)^3",
        "b/sqrt(1 - a) + sqrt(2*b + 4)",
        "(a + b)^(2/3)/(1 + a)",
        "(-a - b^2)^(1/4)",
        "sqrt(sqrt(1 + a) + b)/(2 + sqrt(1 + a))",
        "1/(sqrt(1 + a) + sqrt(1 + b) + sqrt(a - b))",
        "sqrt(-3*a/(b + a^2)) + I",
        "sqrt((1 + sqrt(a))/(b - sqrt(1 + b)))",
    ],
)
def test_printed_coefficients_read_back(text):
    L = field("x", base=C)
    f = 1 / (C(text) + L.gen()) + C(text) * L.gen() ** 2
    assert L(repr(f.truncate(3))) == f.truncate(3)
    assert C(repr(L(C(text))[0])) == C(text)


def test_how_coefficients_print():
    assert repr(over(C, "K.roots(z^2 - a*z + b + x)[1][0].truncate(2)")) == (
        "1/2*a + 1/2*sqrt(a^2 - 4*b) - 1/sqrt(a^2 - 4*b)*x"
    )
    assert repr(over(C, "K.roots(z^3 + a*z^2 + b + x)[0][0].truncate(2)")) == (
        "r - 1/(r*(3*r + 2*a))*x where r = -b^(1/3) + ... solves r^3 + a*r^2 + b = 0"
    )
    close = over(C, "K.roots(((z - 1/(1 - a))^3 - b^9*z - b^9)*(z^3 - z - a))")
    assert len({repr(root) for root, _ in close}) == 6


ON_BOTH_BASES = [
    "sqrt(a^2 + b*x).subs(a=3) == sqrt(9 + b*x) and sqrt(a^2 + b*x).subs(a=-3) == -sqrt(9 + b*x)",
    "sqrt(a^2 + b*x).subs(a=b, b=a) == sqrt(b^2 + a*x)",
    "sqrt(a^2 + b*x).subs(b=sqrt(2), x=x^2)[2]^2 == 1/(2*C('a^2'))",
    "(a*x*sqrt(1 + x)).subs(a=0) == 0 and (x/(a + b - x)).subs(a=0) == x/(b - x)",
    "((sqrt(1 + a*x) - 1)/a).subs(a=0) == x/2",
    "sqrt(a^2 + x)(b*x + x^2)^2 == a^2 + b*x + x^2 and sqrt(x)(a^2*x) == a*sqrt(x)",
    "sqrt(a^2 + x)(0) == a and (1 + b*x)(a) == 1 + a*b and (a*x)(SR('t')) == SR('a*t')",
    "sqrt(a^2 + x).derivative(a) == a/sqrt(a^2 + x) and (1/(a - x)^2).integral(x) == x/a/(a - x)",
    "(f := sqrt(a^2 + b*x)).minpoly()(f) == 0 and K.polynomial_root(*f.encoding()[::2]) == f",
    "(f := 1/sqrt(1 - a*x)) and sum(p(5)*f[5 + i] for i, p in enumerate(f.recurrence())) == 0",
    "(f := sqrt(a^2 + x)) and (q := f.differential_equation()) and q[0]*f + q[1]*f.diff() == 0",
    "(1/(a - x))[:3] == [1/a, 1/a^2, 1/a^3] == (1/(a - x) + O(x^3)).list()",
    "sqrt(a^2 + x).lazy_series()[1] == 1/(2*a) and (a/x).laurent_polynomial() == a/x",
    "(1/(1 - x/(1 - a)) - 1/(1 - x/(1 - a)) + x^1000/(1 - b)).terms()[0][0] == (1000,)",
    "(sqrt((1 + a)^2 + x)^2*(1 + x)^7).is_puiseux_polynomial() and K(1/(1 - a)).is_constant()",
    "'...' not in repr((1/(a - b - x)).truncate(9)) and (a + x).variables() == (x,)",
    "(x + PuiseuxSeriesField(K.base_ring(), 'x,y').gen(1)).exponents() == [(1, 0), (0, 1)]",
    "(a*x + PuiseuxSeriesField(QQbar, 'x,y').gen(1))[0, 1] == 1",
    "(QuadraticField(-1).gen()*x)^2 == -x^2 == (I*x)^2 and (sqrt(2)*x)^2 == 2*x^2",
    "sum(matrix(K, [[a, x], [x, b]]).eigenvalues()) == a + b",
    "matrix(K, [[a, x], [x, b]]).eigenvalues()[0][2] == 1/(a - b)",
    "AsymptoticEquation(z^3 - a*z + x, 1).solution()[3] == 1/a^4",
    "(p := (z^2 - a)*(z^2 - b - x)*(z - x)).factor().prod() == p",
    "len(((z^2 - a)*(z^2 - b - x)*(z - x)).factor()) == (3 if K.base_ring() is F else 5)",
    "sqrt(a^2 + x) == loads(dumps(sqrt(a^2 + x)))",
    "QQ['a,x'](a*x) == QQ['a,x']('a*x') and F(1/a) == 1/F.gen() and QQ(a/a) == 1",
    "PuiseuxSeriesField(Frac(QQ['b,a']), 'x')(1/(a - b - x))[0] == Frac(QQ['b,a'])('1/(a - b)')",
    "abs(b*x - a) == a - b*x and (a + I*x).imag() == x",
]
IN_TWO_VARIABLES = [
    "sorted(map(tuple, (1/(1 - a*x - y/x/(1 - b))).order_cone().rays())) == [(-1, -1), (0, -1)]",
    "sqrt(x + y/(1 - a)).newton_polyhedron() == Polyhedron([(1/2, 0)], [(-1, 1)])",
    "(1/(1 - a) + x/(1 - b)).newton_polyhedron() == Polyhedron([(0, 0), (1, 0)])",
    "(1/(a - x - y/x)).positive_part(2) == 1/a + x/a^2 + 2*y/a^3",
    "(y + 1/(a - x)).support_bound(2)[0] == [(0, 0), (1, 0)] and (1/(a - x - y)).plot_support(5)",
    "(1/(a - x - y)).coefficient({y: 2}) == 1/(a - x)^3",
    "(f := 1/(x + a*y) + sqrt(b^2 + x)).encoding()[1] == (-1, -2) and f[0, 0] == b",
    "PuiseuxSeriesField(K.base_ring(), 'x,y', (-2, -1))(f := 1/(a - x - y)).is_same_series(f)",
    "1/(a*x + y) not in PuiseuxSeriesField(K.base_ring(), 'x,y', (-2, -1))",
    "common_field(1/(a*x + y), PuiseuxSeriesField(QQ, 't').gen()).ngens() == 3",
]
OVER_THE_CLOSURE = [
    "sqrt(a + b*x + x^2)[:2] == [sqrt(C('a')), C('b/(2*sqrt(a))')]",
    "PuiseuxSeriesField(F, 'x').algebraic_closure() is K and sqrt(a + x) not in K.change_ring(F)",
    "K(sqrt(1 + a)).degree() == 1",
    "(sqrt(a)*sqrt(1 + x)).degree() == 2 == sqrt(a + x^2).degree()",
    "sqrt(1 + sqrt(1 + a)*x).minpoly().list() == [-1 - sqrt(1 + a)*x, 0, 1]",
    "(f := 1/(1 - sqrt(1 + a)*x)).is_rational() and K(f.rational_function()) == f",
    "(sqrt(1 + a)/x).is_rational() and not sqrt(a + x).is_rational()",
    "sage_eval(sage_input(sqrt(a + x))) == sqrt(a + x)",
    "(sqrt(1 + a)*x).integral() == sqrt(1 + a)*x^2/2",
    "(s := sqrt(1 + a)) and K.polynomial_root((z^2 - s^2)^2 - x^2*z, s + x/sqrt(4*s))[1] > 0",
    "(f := K.roots(z^3 - a*z + b + x)[0][0]) and (f - f.truncate(7)).valuation() == 7",
    "PuiseuxSeriesField(K, 't')('sqrt(a + x + t)')[1] == 1/(2*sqrt(a + x))",
]


@pytest.mark.parametrize("base", [F, C], ids=["fractions", "series"])
@pytest.mark.parametrize("text", ON_BOTH_BASES + IN_TWO_VARIABLES)
def test_on_both_bases(base, text):
    assert over(base, text, "x,y" if text in IN_TWO_VARIABLES else "x")


@pytest.mark.parametrize("text", OVER_THE_CLOSURE)
def test_over_the_closure(text):
    assert over(C, text)


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("sqrt(a^2 + x).subs(a=0)", ValueError, "pole at these values; substitute in the equation"),
        ("(sqrt(1 + x) + x^9/(a - 1)).subs(a=1)", ValueError, "pole"),
        ("(sqrt(1 + x) + x^9*a/(a + b)).subs(a=0, b=0)", ValueError, "pole"),
        ("(sqrt(1 + x) + x^9*sqrt(1 + a)).subs(a=3)", ValueError, "substitute in the equation"),
        ("(a + x).subs(a=x)", ValueError, "free of the variables"),
        ("(1/(1 - x))(a)", ValueError, "does not become small"),
        ("PuiseuxSeriesField(C, 'a')", ValueError, "must differ"),
        ("PuiseuxSeriesField(Frac(GF(5)['a']), 'x')", ValueError, "positive characteristic"),
        ("PuiseuxSeriesField(K.change_ring(F), 't')", ValueError, "algebraic_closure"),
        ("branches(F['x,y']('y^2 - a*x'), rational=True)", NotImplementedError, "no base ring"),
        ("plot_branches(F['x,y']('y^2 - a*x'))", ValueError, "give the parameters values"),
        ("asymptotic_cases(F['x,y']('y - a*x'))", NotImplementedError, "depends on the values"),
    ],
)
def test_refusals(text, error, message):
    with pytest.raises(error, match=message):
        over(C, text)


@pytest.mark.parametrize(
    ("text", "at"),
    [
        ("(y^2 - a*x^3)*(y^2 - b*x^3)*(y - x)^2", 0),
        ("(y^2 - a*x^3)^2 - 4*b*x^5*y - x^7", 0),
        ("x*y^3 + a*y^2 - b*x", oo),
        ("y^3 - (x - 1)*(a + x)", 1),
    ],
)
def test_branches_are_those_at_general_values(text, at):
    def facts(found):
        return sorted(
            (
                c.ramification_index(),
                c.multiplicity(),
                c.characteristic_exponents(),
                sorted(c.intersection_multiplicity(d) for d in found),
            )
            for c in found
        )

    p = F["x,y"](text)
    special = p.map_coefficients(lambda c: c(7, 3), QQ)
    general = branches(p, at=at)
    assert facts(general) == facts(branches(special, at=at)) == facts(branches(text, "x", "y", at))
    assert all(p(*branch.parametrization()) == 0 for branch in general)
    assert newton_polygon(p, at=at).vertices() == newton_polygon(special, at=at).vertices()
    assert loads(dumps(general)) == general


@pytest.mark.parametrize(
    "call",
    [
        "sorted(sorted(map(tuple, cell.rays())) for cell in fan_cells(p))",
        "[f.leading_exponent() for f in series_roots(p)]",
        "[(e.vertices(), [special(c) for c in e.polynomial()]) for e in admissible_edges(p)]",
        "[(q.exponents(), c) for q, c in newton_puiseux(p, last(p), (-1, -2), 2)]",
        "sorted(q.map_coefficients(special, QQ) for q in approximate_roots(p, 'z', 5))",
        "newton_equation(p, 'z', (1, 0)).map_coefficients(special, QQ)",
        "[[special(c) for c in f.coefficients(4)] for f in power_series_roots(p, 'z')]",
        "is_quasi_ordinary(p, 'z')",
    ],
)
@pytest.mark.parametrize("text", ["z^2 - (a*x + y)^2*(1 + b*x)", "z^2 + a*z + x*y/b"])
def test_applications_specialize(K, call, text):
    def special(c):
        return QQ(F(c)(7, 3))

    p = F["x,y,z"](text)

    def last(p):
        edges = sage_puiseux.admissible_edges(p)
        return [e for e in edges if all(r[0] + 2 * r[1] > 0 for r in e.barrier_cone().rays())][-1]

    values = {**PUBLIC, "special": special, "last": last}
    plain = p.map_coefficients(special, QQ)
    assert typed(K, call, p=p, **values) == typed(K, call, p=plain, **values | {"special": QQ})
