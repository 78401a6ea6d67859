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
        ("_learnt", "_algebraic/nodes.py"),
        (
            "EliminationRecord",
            (
                "_algebraic/normal_form.py",
                "_algebraic/cancellation.py",
                "_algebraic/annihilator.py",
            ),
        ),
        ("FarRecord", "_algebraic/long_expansions.py"),
        ("_Readings", "_algebraic/long_expansions.py"),
        ("_Search", "_algebraic/leading_terms.py"),
        ("_SupportRecord", "_support/"),
        ("apart", ("_arithmetic/guarded.py", "_arithmetic/child_process.py")),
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


def test_each_module_names_its_job():
    assert [path for path, tree in TREES.items() if not ast.get_docstring(tree)] == []


def test_each_public_class_is_in_a_public_module():
    public = (getattr(sage_puiseux, name) for name in sage_puiseux.__all__)
    modules = {each.__module__ for each in public if isinstance(each, type)}
    assert [module for module in modules if "._" in module] == []
