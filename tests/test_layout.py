"""The rules of the source that the check of the imports does not see."""

import ast
from pathlib import Path

import pytest

import sage_puiseux

SOURCE = Path(sage_puiseux.__file__).parent
TREES = {
    path.relative_to(SOURCE).as_posix(): ast.parse(path.read_text())
    for path in SOURCE.rglob("*.py")
}


def files_with(name):
    def mentions(node):
        return name in (getattr(node, "id", None), getattr(node, "attr", None))

    return {path for path, tree in TREES.items() if any(map(mentions, ast.walk(tree)))}


@pytest.mark.parametrize(
    ("name", "owner"),
    [
        ("_learnt", "_algebraic/graph/series.py"),
        ("EliminationRecord", "_algebraic/elimination/"),
        ("FarRecord", "_algebraic/far/"),
        ("_Readings", "_algebraic/far/coefficients.py"),
        ("_Search", "_algebraic/leading/"),
        ("_SupportRecord", "_support/"),
        ("apart", "_arithmetic/flint/"),
        *(
            (name, "_base/sage_internals.py")
            for name in (
                "_descr",
                "_exact_field",
                "_exact_value",
                "_init_qqbar",
                "_interval_fast",
                "_extra_kwds",
            )
        ),
    ],
)
def test_a_name_has_one_owner(name, owner):
    found = files_with(name)
    assert found and all(path.startswith(owner) for path in found)


def test_each_folder_is_small_and_names_its_job():
    for path, tree in TREES.items():
        if path.endswith("__init__.py"):
            assert ast.get_docstring(tree) and len(list((SOURCE / path).parent.glob("*.py"))) <= 12
