"""Bad input gets a standard exception that names the cause."""

import pytest
from notation import polynomial, typed

from sage_puiseux import PuiseuxSeriesField

REFUSED = [
    ("K.roots(0*z)", ValueError, "zero polynomial"),
    ("K.roots((sqrt(1+x)^2 - 1 - x)*z)", ValueError, "zero polynomial"),
    ("K.roots(polynomial('x,z,w', 'z^2 - w*x'))", ValueError, "unknowns w and z"),
    ("K.roots(polynomial('x,y', 'x - y'))", ValueError, "no unknown"),
    ("K.roots(z - x, variable='w')", ValueError, "not a variable"),
    ("Field(QQbar, 'x,y', weights=(-1,))", ValueError, "one entry for each variable"),
    ("Field(QQbar, 'x,y', weights=[(-1, 0), (1,)])", ValueError, "one entry for each variable"),
    ("Field(QQbar, 'x,y', weights=(-pi, -1))", ValueError, "real algebraic"),
    ("Field(QQbar, 'x,y', weights=(I, -1))", ValueError, "real algebraic"),
    ("Field(QQbar, 'x,y', weights=('a', -1))", ValueError, "real algebraic"),
    ("Field(GF(7), 'x')", ValueError, "positive characteristic"),
    ("Field(RR, 'x')", ValueError, "inexact"),
    ("Field(CC, 'x')", ValueError, "inexact"),
    ("Field(QQbar)", ValueError, "needs variables"),
    ("1/(sqrt(2+x+2*sqrt(1+x)) - 1 - sqrt(1+x))", ZeroDivisionError, "zero"),
    ("K(0)^(-1/2)", ZeroDivisionError, "zero"),
    ("K(0).leading_exponent()", ValueError, "no leading term"),
    ("list(1/(1-x))", TypeError, "iter_terms"),
    ("x[1]", IndexError, "one entry for each variable"),
    ("x.terms(-1)", ValueError, "at least 0"),
    ("x^y", TypeError, "rational number"),
    ("x.nth_root(0)", ValueError, "must not be 0"),
    ("K.polynomial_root(z^2 - 1 - x, 2)", ValueError, "no root"),
    ("K.polynomial_root((z-1)^2 - x, 1)", ValueError, "several roots"),
    ("K.polynomial_root(z - 1/(1-x), 1/(1-x))", ValueError, "finite series"),
]


@pytest.mark.parametrize(("text", "error", "message"), REFUSED)
def test_refused(K, text, error, message):
    with pytest.raises(error, match=message):
        typed(K, text, Field=PuiseuxSeriesField, polynomial=polynomial)
