"""Time the package against Sage's lazy series: ``python tests/benchmarks/speed.py``."""

from time import perf_counter

from sage.all import QQ, LazyPowerSeriesRing, QQbar

from sage_puiseux import PuiseuxSeriesField

DEGREE = 120
READ = [(i, DEGREE - 1 - i) for i in range(0, DEGREE, 12)]


def ours():
    K = PuiseuxSeriesField(QQbar, "x,y")
    x, y, z = *K.gens(), K["z"].gen()
    root = K.roots(x + y + x * z + y * z**2 + z**3 - z, multiplicities=False)[-1]
    part = root.truncate(DEGREE)
    return [part[e] for e in READ]


def peer():
    L = LazyPowerSeriesRing(QQ, "x,y")
    x, y, z = *L.gens(), L.undefined(valuation=1)
    z.define(x + y + x * z + y * z**2 + z**3)
    top = z[DEGREE - 1]
    return [top[e] for e in READ]


def timed(work):
    start = perf_counter()
    return work(), perf_counter() - start


if __name__ == "__main__":
    (a, our_time), (b, peer_time) = timed(ours), timed(peer)
    assert a == b
    print(f"ours {our_time:.3f} s, lazy series {peer_time:.3f} s, ratio {peer_time / our_time:.1f}")
