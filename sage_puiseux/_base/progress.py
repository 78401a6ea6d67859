"""Progress bars, for loops that have run for some seconds at an interactive prompt."""

import sys
from collections.abc import Iterable, Iterator, Sized
from time import monotonic
from typing import TypeVar

from .options import option

T = TypeVar("T")
_SECONDS_OF_SILENCE = 2.0


def _is_interactive() -> bool:
    """Sage's prompt and notebooks run in IPython. Python's own prompt sets ``sys.ps1``."""
    if getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False):
        return False
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return shell is not None or hasattr(sys, "ps1")


def progress(steps: Iterable[T], stage: str) -> Iterator[T]:
    end, remaining, done = monotonic() + _SECONDS_OF_SILENCE, iter(steps), 0
    for step in remaining:
        yield step
        done += 1
        if monotonic() > end:
            break
    else:
        return
    if not (option("progress") and _is_interactive()):
        yield from remaining
        return
    from tqdm import tqdm  # type: ignore[import-untyped]

    total = len(steps) if isinstance(steps, Sized) else None
    with tqdm(remaining, stage, total, leave=False, initial=done, unit=" steps") as bar:
        yield from bar
