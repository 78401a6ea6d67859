"""The examples in the source, the README and the manual, run by Sage's doctester."""

import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import sage_puiseux

TESTS = Path(__file__).parent
PROJECT = TESTS.parent
GROUPS = {
    "source": sorted(Path(sage_puiseux.__file__).parent.rglob("*.py")),
    "readme": [PROJECT / "README.rst"],
    "manual": sorted((PROJECT / "doc").glob("*.rst")),
}


@pytest.mark.parametrize("group", GROUPS)
def test_examples_run(group, tmp_path):
    files = [str(path) for path in GROUPS[group] if "sage: " in path.read_text()]
    options = ["--environment=doctest_environment", "--optional=sage", "--random-seed=0", "-p2"]
    result = subprocess.run(
        [sys.executable, "-m", "sage.doctest", *options, "--force-lib", "--warn-long=0", *files],
        env={**os.environ, "PYTHONPATH": str(TESTS), "DOT_SAGE": str(tmp_path)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    assert len(re.findall(r"\[[1-9]\d* tests?,", result.stdout)) == len(files), result.stdout


def test_every_public_name_has_examples():
    public = {name: getattr(sage_puiseux, name) for name in sage_puiseux.__all__}
    for name, owner in list(public.items()):
        if inspect.isclass(owner):
            ours = [c for c in owner.__mro__ if c.__module__.startswith("sage_puiseux")]
            methods = {key: value for c in ours for key, value in vars(c).items() if key[0] != "_"}
            public |= {f"{name}.{key}": value for key, value in methods.items()}
    assert [name for name, value in public.items() if "sage: " not in (value.__doc__ or "")] == []


def test_the_reference_has_every_public_name():
    listed = re.findall(r":: (\w+)", (PROJECT / "doc" / "reference.rst").read_text())
    bases = sage_puiseux.PuiseuxSeriesFieldElement.__bases__
    assert {*sage_puiseux.__all__, *(base.__name__ for base in bases)} <= set(listed)
