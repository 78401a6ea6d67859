"""Coefficients that are rational functions of parameters."""

import pytest
from notation import field, polynomial, typed
from sage.all import QQ, SR, Frac, binomial, dumps, loads
from sage.misc import sage_unittest

from sage_puiseux import branches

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


def test_conversions_and_refusals():
    x = field("x", base=F).gen()
    u = F["x"].gen()
    assert (1 / (a - x)).rational_function() == 1 / (a - u)
    assert (x**2 / b + a).polynomial() == u**2 / b + a
    assert SR(1 / (a - x)) == SR("1/(a - x)")
    assert (1 / (a - x)).is_power_series() and not (a / x).is_power_series()
    for attempt in (
        lambda: x.subs(x=0),
        x.newton_polyhedron,
        lambda: branches(F["x,y"]("y^2 - a*x")),
    ):
        with pytest.raises(NotImplementedError, match="parameters"):
            attempt()


def test_sage_test_suite():
    sage_unittest.TestSuite(field("x", base=Frac(QQ["a"]))).run(raise_on_failure=True)
