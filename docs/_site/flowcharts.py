"""A Sphinx extension: a Mermaid flowchart becomes a list of its paths, as in "files → Instance → Shop".

Drawing it would take a script from the network. A chart with more than boxes and arrows stays as it is.
"""

import re

from docutils import nodes
from sphinx.application import Sphinx

_BOX = re.compile(r"(\w+)(?:\[([^\]]+)\])?")
_ARROW = re.compile(r" (?:-->|-- (.+?) -->|-\. (.+?) \.->) ")


def paths_of(chart: str) -> list[str] | None:
    heading, *lines = chart.strip().splitlines() or [""]
    if not heading.startswith("flowchart"):
        return None
    titles = {box[1]: box[2] for box in _BOX.finditer(chart) if box[2]}
    paths = []
    for line in lines:
        steps = _ARROW.split(line.strip())  # a box, then for each arrow its two kinds of label and a box
        boxes = [box for step in steps[::3] if (box := _BOX.fullmatch(step))]
        if len(boxes) < len(steps[::3]):
            return None
        path, *targets = (titles.get(box[1], box[1]) for box in boxes)
        for solid, dotted, target in zip(steps[1::3], steps[2::3], targets, strict=True):
            label = solid or dotted
            path += f" → {target} ({label})" if label else f" → {target}"
        paths.append(path)
    return paths


def list_paths(app: Sphinx, doctree: nodes.document) -> None:
    for block in list(doctree.findall(nodes.literal_block)):
        if block.get("language") == "mermaid" and (paths := paths_of(block.astext())):
            entries = (nodes.list_item("", nodes.paragraph(text=path)) for path in paths)
            block.replace_self(nodes.bullet_list("", *entries))


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", list_paths)
    return {"parallel_read_safe": True}
