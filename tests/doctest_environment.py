"""The names that a doctest starts with: those of the Sage prompt, and ours."""

from sage.repl.ipython_kernel.all_jupyter import *  # noqa: F403

from sage_puiseux import *  # noqa: F403
