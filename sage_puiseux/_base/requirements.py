"""Importing this checks that Sage and python-flint are there, and new enough."""

import re
from importlib import import_module

OLDEST_SAGE = 10, 6
OLDEST_FLINT = 0, 9


def _require(name: str, module: str, attribute: str, oldest: tuple[int, int], cure: str) -> None:
    needed = f"sage_puiseux needs {name} {oldest[0]}.{oldest[1]} or later"
    try:
        found = str(getattr(import_module(module), attribute))
    except ImportError as error:
        raise ImportError(f"{needed}, and this Python has none; {cure}") from error
    if tuple(map(int, re.findall(r"\d+", found)[:2])) < oldest:
        raise ImportError(f"{needed}, but this is {name} {found}; {cure}")


_require(
    "Sage",
    "sage.version",
    "version",
    OLDEST_SAGE,
    "install sage_puiseux with pip in a new virtual environment, which fetches a current Sage",
)
# Sage's modules import each other in circles, which resolve only if this one comes first.
import_module("sage.rings.integer")
_require("python-flint", "flint", "__version__", OLDEST_FLINT, "run pip install -U python-flint")
