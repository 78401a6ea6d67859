"""
Classify the walks with steps in {-2, -1, 0, 1}^2, after Bostan, Bousquet-Mélou and Melczer.

Each solution is compared with the iterated equation.
"""

import multiprocessing
import sys
from collections import Counter
from pathlib import Path
from time import perf_counter

import sage.all  # noqa: F401
from tqdm import tqdm

from sage_puiseux import LinearDDE

sys.path.append(str(Path(__file__).parent.parent))
from quadrant_models import large_step_models

PUBLISHED = {"models": 13110, "finite orbits": 240, "solved": 231, "zero orbit sum": 9}


def status_of(steps):
    equation = LinearDDE.from_steps(steps)
    result = equation.solve()
    assert result.status != "solved" or result.series(8) == equation.series(8), steps
    return result.status


def main():
    start, models = perf_counter(), large_step_models()
    with multiprocessing.get_context("fork").Pool(2) as pool:
        found = pool.imap_unordered(status_of, models, chunksize=20)
        statuses = Counter(tqdm(found, total=len(models), unit=" models"))
    counts = {
        "models": len(models),
        "finite orbits": len(models) - statuses.pop("orbit too large"),
        **statuses,
    }
    print(counts, f"in {perf_counter() - start:.0f} s")
    assert counts == PUBLISHED


if __name__ == "__main__":
    main()
