"""Worked examples from the literature, with their misprints corrected."""

import pytest
from notation import assert_roots_begin_with, field, polynomial, typed
from sage.all import QQbar, polygen

# M. Buchacher, The Newton-Puiseux algorithm and effective algebraic series.
BUCHACHER = [
    (
        "4*x^2*y + (x^2*y+x*y^2+x*y+y)^2 - z^2",
        "(-sqrt(2), -1)",
        "[e*(y + x*y + 2*x^2 + x*y^2 + x^2*y - 2*x^3) for e in (1, -1)]",
    ),
    ("x + y - (1+x+y)*z", "(-1+1/sqrt(2), -2)", "[x - x^2 + x^3 - x^4 + x^5 - x^6 + y + x^7]"),
    ("x + y - (1+x+y)*z", "(-2+1/sqrt(2), -1)", "[y + x - y^2 - 2*x*y - x^2 + y^3]"),
    ("x + y - (1+x+y)*z", "(-1+1/sqrt(2), 1)", "[1 - y^-1 + y^-2 + x*y^-2 - y^-3]"),
    ("x + y - (1+x+y)*z", "(1-1/sqrt(2), -1)", "[1 - x^-1 + x^-2 - x^-3 + x^-4 - x^-5 + x^-2*y]"),
    (
        "1+x+y + (1+x*y+2*y)*z + y*z^2",
        "(-1+1/sqrt(2), -1)",
        "[-1 - x + x*y + x^2*y^2 - x^2*y^3 + x^3*y^3, -y^-1 - 1 - x*y - x^2*y^2 + x^2*y^3]",
    ),
    ("(1-x)*(z-y) - 1", "(-1, sqrt(2))", "[y + 1 + x + x^2]"),
    (
        "1+x+y + 2*z + z^2",
        "(-1, -sqrt(2))",
        "[-1 + e*I*(x^(1/2) + 1/2*x^(-1/2)*y - 1/8*x^(-3/2)*y^2) for e in (1, -1)]",
    ),
]

# A practical guide to the Newton polygon algorithm; w is the unknown.
GUIDE = [
    (
        "(z^14+3*z^15) + (2*z^10+5*z^16)*w^2 + (3*z^15-20*z^16)*w^3 + 3*z^7*w^4 + 4*z^8*w^6"
        "+ 3*z*w^8 + 2*w^9 + 5*w^10",
        "[a*(z^2 + 15/8*z^3 + 135/128*z^4) for a in zeros(2*u^2 + 1)]"
        "+ [b*z^(3/2) - (b^4/24 + b^2/8 + 1/36)*z^2 for b in zeros(3*u^6 + 3*u^2 + 2)]"
        "+ [-3/2*z - 45/8*z^2 - 18353/432*z^3, -2/5 + 3/2*z + 45/8*z^2]",
    ),
    (
        "(1+z) + (z+z^2)*w + z^3*w^2",
        "[-z^-2 + 1 + z + 2*z^2 + 4*z^3 + 9*z^4 + 21*z^5,"
        " -z^-1 - 1 - z - 2*z^2 - 4*z^3 - 9*z^4 - 21*z^5]",
    ),
    ("(z+z^2) + (1+z)*w + w^2", "[-1 + z^2 + z^3 + 2*z^4 + 4*z^5, -z - z^2 - z^3 - 2*z^4 - 4*z^5]"),
    (
        "(z+z^2) + (z-1)*w + w^2",
        "[z + 3*z^2 + 9*z^3 + 36*z^4 + 162*z^5, 1 - 2*z - 3*z^2 - 9*z^3 - 36*z^4]",
    ),
    (
        "w^2 - z*(z-1)*(z+1)",
        "[e*I*z^(1/2)*(1 - 1/2*z^2 - 1/8*z^4 - 1/16*z^6 - 5/128*z^8) for e in (1, -1)]",
    ),
    ("2*w^2*z^2 + 9*z^2 + 2", "[e*I*(z^-1 + 9/4*z - 81/32*z^3 + 729/128*z^5) for e in (1, -1)]"),
    (
        "2*w^2*(z+1)^2 + 9*(z+1)^2 + 2",
        "[a*(1 - 2/11*z + 31/121*z^2 - 422/1331*z^3 + 10661/29282*z^4) for a in zeros(2*u^2+11)]",
    ),
    (
        "2*w^2 + 9 + 2*z^2",
        "[a*(1 + 1/9*z^2 - 1/162*z^4 + 1/1458*z^6 - 5/52488*z^8) for a in zeros(2*u^2 + 9)]",
    ),
    (
        "(-1-z-z^2+z^5) + (8*z^2+8*z^3-4*z^5)*w + (2*z-6*z^2-8*z^3-2*z^4)*w^2"
        "+ (4*z^2+4*z^3)*w^3 - z^2*w^4",
        "[q^-2 + q^-1 + 1 + q^3 + q^4 + q^5 - q^21/8 + q^22/8 - q^23/16 + q^25/32 + 3/32*q^26"
        " for q in [e*z^(1/4) for e in (1, I, -1, -I)]]",
    ),
]

# J. van der Hoeven, On systems of multivariate power series equations; w is the unknown.
VAN_DER_HOEVEN = [
    (
        "z^2 - 2*z*w + w^2 - 2*w^3 + (1+z^3)*w^4 - (z^2+z^5)*w^6",
        "[z + r*z^(3/2) + 3*z^2 + 5*r*z^(5/2) for r in zeros(u^2 - 2)]"
        "+ [1 + r*z^(1/2) - z + 5/4*r*z^(3/2) for r in zeros(u^2 - 2)]"
        "+ [z^-1 - 1 - z - 2*z^2, -z^-1 - 1 + z - 2*z^2]",
    ),
    (
        "z + z^3 + w - 7*z^2*w^2 + 5*w^3 + z*w^4 - z^3*w^6",
        "[-z + 4*z^3 + 7*z^4 - 61*z^5 - 161*z^6 + 1073*z^7]"
        "+ [a + 13/25*z + (91/50*a + 7/10)*z^2 + (77/50*a - 6251/3125)*z^3"
        "   for a in zeros(5*u^2 + 1)]"
        "+ [b/z + (221*b^2 + 20*b - 371)/16775*z + (-28*b^2 + 210*b - 1547)/3355*z^2"
        "   + (-6721007*b^2 + 20184035*b + 4780832)/1407003125*z^3 for b in zeros(u^3 - u - 5)]",
    ),
]


@pytest.mark.parametrize(("equation", "weights", "expected"), BUCHACHER)
def test_roots_in_two_variables(equation, weights, expected):
    K = field("x,y", weights)
    roots = K.roots(polynomial("x,y,z", equation), multiplicities=False)
    assert_roots_begin_with(roots, typed(K, expected))


@pytest.mark.parametrize(("equation", "expected"), GUIDE + VAN_DER_HOEVEN)
def test_roots_in_one_variable(equation, expected):
    K = field("z")
    roots = K.roots(polynomial("z,w", equation), multiplicities=False)
    names = {"u": polygen(QQbar), "zeros": lambda p: p.roots(multiplicities=False)}
    assert_roots_begin_with(roots, typed(K, expected, "w", **names))


def test_roots_that_share_five_thousand_terms():
    K = field("z")
    roots = K.roots(typed(K, "w^2 - 2*w/(1-z) + 1/(1-z)^2 - z^10000", "w"), multiplicities=False)
    assert roots == typed(K, "[1/(1-z) - z^5000, 1/(1-z) + z^5000]", "w")
