"""Random quadratic grammars, and their solutions by either side."""

from sage.all import QQ, LazyPowerSeriesRing, PolynomialRing


def grammar(size, random):
    """Return the right-hand sides, as a function of x and the unknowns."""
    rules = [
        [random.randrange(size) for _ in range(3)] + [random.randint(0, 2)] for _ in range(size)
    ]
    return lambda x, A: [
        x + x * A[(i + 1) % size] * A[j] + c * A[k] * A[m] for i, (j, k, m, c) in enumerate(rules)
    ]


def by_lazy_series(rules, size, base=QQ):
    ring = LazyPowerSeriesRing(base, "x")
    series = [ring.undefined(valuation=1) for _ in range(size)]
    for f, value in zip(series, rules(ring.gen(), series), strict=True):
        f.define(value)
    return series


def by_system_root(K, rules, size):
    unknowns = PolynomialRing(K, size, "A").gens()
    return K.system_root([a - b for a, b in zip(unknowns, rules(K.gen(), unknowns), strict=True)])
