"""The book: ``sphinx-build -W docs site``. The three extensions in _book/ gather its parts."""

import sys
from pathlib import Path

import eiwidgets

sys.path.insert(0, str(Path(__file__).parent / "_book"))

project = html_title = "eiwidgets"
release = eiwidgets.__version__

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "numpydoc",
    "sphinx-mathjax-offline",  # so that the formulas need no other site
    "book_lessons",
    "book_movies",
    "book_pages",
]
exclude_patterns = ["_book", "**/.ipynb_checkpoints", ".ipynb_checkpoints"]

# Markdown as JupyterLab and GitHub read it.
myst_enable_extensions = ["amsmath", "dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
smartquotes = False  # "thinning" in a docstring is Python

nb_execution_mode = "off"
nb_code_prompt_show = "Predict first, then show the result"
nb_code_prompt_hide = "Hide the result"

default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings say it more plainly
autodoc_preserve_defaults = True
numpydoc_show_class_members = False
numpydoc_class_members_toctree = False
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "use_download_button": False,
    "footer_content_items": [],
    "navbar_persistent": [],
}
html_static_path = ["_book/static"]
html_css_files = ["book.css"]
html_copy_source = False
