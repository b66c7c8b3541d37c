"""The manual as a site. `CONTRIBUTING.md` has the command.

The source folder is the repository's root, so a relative link means in the site what it means in a clone.
"""

import inspect
import sys
from pathlib import Path
from typing import Any

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

import pyomo_lsp

sys.path.insert(0, str(Path(__file__).parent / "_site"))

project = "pyomo-lsp"
release = pyomo_lsp.__version__
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx_click",
    "sphinx_copybutton",
    "flowcharts",
    "folder_links",
    "subscripts",
]

root_doc = "docs/index"
include_patterns = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "docs/**"]
exclude_patterns = [".*", "**/.*", "build"]

myst_enable_extensions = ["html_image"]
myst_heading_anchors = 4
nb_execution_mode = "off"  # the tests run the notebooks
nb_merge_streams = True
highlight_language = "text"
smartquotes = False  # they would turn --flag into a dash

default_role = "literal"
autodoc_member_order = "bysource"
autodoc_default_options = {"members": True}
add_module_names = False
python_use_unqualified_type_names = True
maximum_signature_line_length = 120
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["_site/static"]
html_css_files = ["manual.css"]
html_extra_path = ["_site/index.html"]
html_copy_source = False
html_show_copyright = False
copybutton_prompt_text = "$ "
copybutton_line_continuation_character = "\\"


def plain_signature(
    app: Sphinx, kind: str, name: str, value: Any, options: Any, signature: str | None, returns: str | None
) -> tuple[str, str | None] | None:
    """Leave out the types of parameters that take any kind of number or array, since they fill pages."""
    if value in (pyomo_lsp.Instance, pyomo_lsp.Result):
        return "", None  # users do not call these
    owner, _, method = name.rpartition(".")
    if method in ("build", "with_changes"):
        returns = owner.rpartition(".")[2]  # in place of a type variable
    if method == "with_changes":
        takes_parts = "parts" in inspect.signature(value).parameters
        return "(*parts, **changes)" if takes_parts else "(**changes)", returns
    if kind != "class" and "numpy" not in (signature or ""):
        return None
    parameters = inspect.signature(value).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name not in ("self", "cls")]
    return str(inspect.Signature(bare)), returns


def unlink_addresses(app: Sphinx, context: Any, lines: list[str]) -> None:
    """An address in a flag's help is an example, and no link."""
    lines[:] = [line.replace("://", r"\://") for line in lines]


def setup(app: Sphinx) -> None:
    app.add_lexer("mermaid", TextLexer)  # for a chart that `flowcharts` cannot list
    app.connect("autodoc-process-signature", plain_signature)
    app.connect("sphinx-click-process-options", unlink_addresses)
