"""Sphinx configuration."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))

project = "sage_puiseux"
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax", "pictures"]
default_role = "math"
highlight_language = "none"
exclude_patterns = ["_build"]
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
html_theme = "alabaster"
html_show_copyright = False
