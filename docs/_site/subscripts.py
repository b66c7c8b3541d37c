"""A Sphinx extension: `Q_t` and `L_{t−1}`, which read well as plain text, get true subscripts."""

import re

from docutils import nodes
from sphinx.application import Sphinx

_PAGES = {"docs/mathematics"}
_INDEX = re.compile(r"(?<=\b[^\W\d_])_(\{[^}]+\}|[A-Za-z]{1,2}(?:,[a-z])?\b)")
"""What follows a name of one letter."""


def lower_indices(app: Sphinx, doctree: nodes.document) -> None:
    if app.env.docname not in _PAGES:
        return
    for text in list(doctree.findall(nodes.Text)):
        parts = _INDEX.split(text.astext())
        if len(parts) == 1 or isinstance(text.parent, nodes.literal):
            continue
        pieces = [
            nodes.subscript(text=part.strip("{}")) if number % 2 else nodes.Text(part)
            for number, part in enumerate(parts)
        ]
        text.parent.replace(text, pieces)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", lower_indices)
    return {"parallel_read_safe": True}
