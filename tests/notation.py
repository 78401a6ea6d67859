"""Sage's notation inside plain Python tests."""

import sage.all
from sage.all import QQ, PolynomialRing, QQbar, preparse, sage_eval

from sage_puiseux import PuiseuxSeriesField


def field(names, weights="None", base=QQbar):
    return PuiseuxSeriesField(base, names, weights=sage_eval(weights))


def typed(K, text, unknown="z", **values):
    """Evaluate as the prompt does after ``K.<x,y> = ...`` and ``Z.<z> = K[]``."""
    names = {unknown: K[unknown].gen(), "K": K, "I": QQbar.gen(), **K.gens_dict(), **values}
    return eval(preparse(text), vars(sage.all) | names)


def polynomial(names, text, base=QQ):
    ring = PolynomialRing(base, names)
    return ring(sage_eval(text, locals=ring.gens_dict()))


def begins_with(series, beginning):
    expected = list(series.parent()(beginning).iter_terms())
    return series.terms(len(expected)) == expected


def assert_roots_begin_with(roots, beginnings):
    """Each beginning must fit exactly one root, and each root exactly one beginning."""
    matches = [[i for i, r in enumerate(roots) if begins_with(r, q)] for q in beginnings]
    assert sorted(matches) == [[i] for i in range(len(roots))], (roots, beginnings)
