"""Turn charts into files or inline SVG, without pyplot, and templates into pages."""

import io
import re
import threading
import warnings
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib
from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...io.files import PathLike, atomically
from ...problem.formatting import amount, percent

Draw = Callable[[Axes], Any]
Size = tuple[float, float]
"""Width and height in inches."""

_STYLE: Any = {"svg.fonttype": "none", "svg.hashsalt": "pyomo_lsp", "font.size": 9, "text.usetex": False}
_DRAWING = threading.Lock()  # Matplotlib's settings are global


def _render(draw: Draw, size: Size, form: str) -> bytes:
    content = io.BytesIO()
    # Text stays text, so the viewer's fonts supply the letters that Matplotlib warns it lacks.
    with (
        _DRAWING,
        matplotlib.rc_context(_STYLE),
        warnings.catch_warnings(action="ignore", category=UserWarning),
    ):
        figure = Figure(size, layout="constrained")
        draw(figure.add_subplot())
        figure.savefig(content, format=form, dpi=150, metadata={"Date": None} if form == "svg" else None)
    return content.getvalue()


def save_figure(draw: Draw, path: PathLike, size: Size = (7, 4)) -> None:
    content = _render(draw, size, Path(path).suffix.lower()[1:])
    with atomically(path) as temporary:
        temporary.write_bytes(content)


def inline_svg(draw: Draw, size: Size, prefix: str) -> Markup:
    """An <svg> element that scales with the page. Its ids start with `prefix`, to be unique there."""

    def with_prefixed_ids(tag: re.Match[str]) -> str:
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}-", tag[0])

    document = _render(draw, size, "svg").decode()
    element = document[document.index("<svg") :]
    element = re.sub(r"<metadata>.*?</metadata>|<style.*?</style>", "", element, flags=re.DOTALL)
    # With only its viewBox, the element takes the width that the page gives it.
    element = re.sub(r'<svg[^>]*?(viewBox="[^"]*")[^>]*>', r"<svg \1>", element, count=1)
    return Markup(re.sub(r"<[^>]*>", with_prefixed_ids, element))


def render_page(template: str, package: str, **names: Any) -> str:
    """Fill in a template of that package, which may use this one's `parts.html`."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(name, ".") for name in (package, __package__)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(amount=amount, percent=percent)
    style = Markup(files(__package__).joinpath("report.css").read_text("utf-8"))
    return environment.get_template(template).render(style=style, **names)
