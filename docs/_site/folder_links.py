"""A Sphinx extension: a link to a folder of the repository leads to a page that lists and holds its files.

MyST already does so for a link to a file. Whatever is neither stays unresolved, and fails the build.
"""

import html
import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

_NOT_TRACKED = {"__pycache__", "plans", "work"}


def link_folders(app: Sphinx, doctree: nodes.document) -> None:
    root, page = Path(app.srcdir), app.env.docname
    for link in list(doctree.findall(addnodes.pending_xref)):
        if link["reftype"] != "myst" or link["refdomain"]:
            continue
        target = ((root / page).parent / link["reftarget"]).resolve()
        if target.is_dir() and root in target.parents:
            folder = target.relative_to(root).as_posix()
            app.env.metadata[page].setdefault("folders", []).append(folder)
            address = relative_uri(f"{page}.html", f"{folder}/files.html")
            link.replace_self(nodes.reference("", "", *link[0].children, refuri=address, internal=True))


def folder_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    folders = {folder for page in app.env.metadata.values() for folder in page.get("folders", [])}
    for folder in sorted(folders):
        source, copy = Path(app.srcdir, folder), Path(app.outdir, folder)
        rows = []
        for file in _files(Path(app.srcdir), source):
            (copy / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source / file, copy / file)
            name = html.escape(file.as_posix())
            rows.append(f'<li><a href="{name}">{name}</a></li>')
        body = f"<h1>{html.escape(folder)}</h1><ul>{''.join(rows)}</ul>"
        yield f"{folder}/files", {"title": folder, "body": body}, "page.html"


def _files(root: Path, folder: Path) -> list[Path]:
    """In a clone, only what git tracks, so that nobody's own files are published."""
    if (root / ".git").exists() and shutil.which("git"):
        names = subprocess.run(
            ["git", "ls-files", "-z"], cwd=folder, check=True, stdout=subprocess.PIPE
        ).stdout
        files = [Path(name) for name in os.fsdecode(names).split("\0")]
    else:
        on_disk = (path.relative_to(folder) for path in folder.rglob("*"))
        files = [file for file in on_disk if _NOT_TRACKED.isdisjoint(file.parts)]
    visible = (file for file in files if not any(part.startswith(".") for part in file.parts))
    return sorted(file for file in visible if (folder / file).is_file())


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", link_folders)
    app.connect("html-collect-pages", folder_pages)
    return {"parallel_read_safe": True}
