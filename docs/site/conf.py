"""Sphinx's settings. docs/site/build.sh runs it."""

import re
import sys
from pathlib import Path

HERE = Path(__file__).parent
sys.path[:0] = [str(HERE), str(HERE.parents[1] / "python")]

project = "teuksep"
author = "The teuksep developers"
release = ".".join(re.findall(r"= (\d+);", (HERE.parents[1] / "include/teuksep/version.hpp").read_text()))

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "formulas", "reference"]
exclude_patterns = ["site"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
highlight_language = "text"
smartquotes = False  # a quote is often a prime

# The docstrings need no compiled library.
autodoc_mock_imports = ["teuksep._native"]
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
default_role = "py:obj"
napoleon_use_ivar = True
add_module_names = False
maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"teuksep {release}"
html_math_renderer = "mathml"
html_show_copyright = False
html_static_path = ["static"]
html_css_files = ["manual.css"]
