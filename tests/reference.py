"""
The Newton-Puiseux algorithm at its plainest, to compare against.

It substitutes term by term, with dictionaries of QQbar coefficients, and shares no code with the
package. A finite series is a dictionary from exponents to coefficients.
"""

from sage.arith.misc import binomial
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ


def dominance(weights):
    """Return the key under which the leading exponent is the greatest."""
    rows = weights if isinstance(weights, list) else [weights]
    rows = [[w if w in QQ else AA(w) for w in row] for row in rows]
    return lambda e: (*(sum(w * a for w, a in zip(row, e, strict=True)) for row in rows), *e)


def coefficients_of(p):
    """Split a polynomial whose last variable is the unknown by the powers of it."""
    coefficients = {}
    for (*exponent, power), value in p.monomial_coefficients().items():
        coefficients.setdefault(power, {})[tuple(map(QQ, exponent))] = QQbar(value)
    return coefficients


def _substitute(p, exponent, value):
    result = {}
    for j, series in p.items():
        for k in range(j + 1):
            target = result.setdefault(k, {})
            factor = binomial(j, k) * value ** (j - k)
            for e, c in series.items():
                e = tuple(a + (j - k) * b for a, b in zip(e, exponent, strict=True))
                target[e] = target.get(e, 0) + factor * c
    cleaned = {k: {e: c for e, c in series.items() if c} for k, series in result.items()}
    return {k: series for k, series in cleaned.items() if series}


def first_terms_of_roots(p, weights, n):
    """Return the list of the first n terms of each root, repeated by its multiplicity."""
    key = dominance(weights)

    def extend(p, terms, count):
        if len(terms) == n:
            return [terms] * count
        low = min(p)
        found = [terms] * low
        leading = {k: max(series, key=key) for k, series in p.items() if k <= count}
        while low < count:
            slopes = {
                k: tuple((a - b) / (k - low) for a, b in zip(leading[low], e, strict=True))
                for k, e in leading.items()
                if k > low
            }
            exponent = min(slopes.values(), key=key)
            edge = [low, *(k for k in slopes if slopes[k] == exponent)]
            polynomial = QQbar["t"]({k - low: p[k][leading[k]] for k in edge})
            for value, multiplicity in polynomial.roots():
                value.exactify()
                shifted = _substitute(p, exponent, value) if len(terms) + 1 < n else None
                found += extend(shifted, [*terms, (exponent, value)], multiplicity)
            low = max(edge)
        return found

    coefficients = coefficients_of(p)
    return extend(coefficients, [], max(coefficients))
