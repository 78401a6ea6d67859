"""Run each side of a comparison in a process of its own, so that every cache is cold."""

import multiprocessing
import resource
import sys
from pathlib import Path
from time import perf_counter

from sage.all import AA, QQ, LazyPowerSeriesRing, QQbar

from sage_puiseux import PuiseuxSeriesField

# The scripts here share the plain implementation and the models with the tests.
sys.path.append(str(Path(__file__).parent.parent))
from reference import first_terms_of_roots


def warm_up():
    """Run other input first, so that neither side pays for loading Sage's code."""
    x, y, z = QQ["x,y,z"].gens()
    p, weights = z**2 + z - x - 5 * y**2, (-AA(3).sqrt(), -1)
    PuiseuxSeriesField(QQbar, "x,y", weights).roots(p)[0][0].truncate(25).terms(3)
    first_terms_of_roots(p, weights, 2)
    (1 + LazyPowerSeriesRing(QQ, "u,v").gen()).sqrt()[2]


def _memory(field):
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith(field)) / 1024


def _child(work, connection):
    warm_up()
    before, start = _memory("VmRSS"), perf_counter()
    result = work()
    seconds = perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024 - before
    # A side may return a function, to finish its answer once the clock has stopped.
    connection.send((seconds, peak, result() if callable(result) else result))


def measure(work, runs=1):
    """Return the least time in seconds, the peak memory in MB above Sage's own, and the answer."""
    context, results = multiprocessing.get_context("fork"), []
    for _ in range(runs):
        receiver, sender = context.Pipe(duplex=False)
        process = context.Process(target=_child, args=(work, sender))
        process.start()
        sender.close()
        results.append(receiver.recv())
        process.join()
    return min(results, key=lambda result: result[0])
