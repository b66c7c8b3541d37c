"""Draw a chart without pyplot, as inline SVG or to a file."""

import io
import re
import threading
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...io.files import PathLike, atomically

Draw = Callable[[Axes], Any]

_STYLE: Any = {"svg.fonttype": "none", "svg.hashsalt": "pyomo_lsp", "font.size": 9, "text.usetex": False}
_DRAWING = threading.Lock()  # Matplotlib's settings are global


def _render(draw: Draw, size: tuple[float, float], form: str) -> bytes:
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


def save_figure(draw: Draw, path: PathLike, size: tuple[float, float] = (7, 4)) -> None:
    content = _render(draw, size, Path(path).suffix.lower()[1:])
    with atomically(path) as temporary:
        temporary.write_bytes(content)


def inline_svg(draw: Draw, size: tuple[float, float], prefix: str) -> str:
    """An <svg> element that scales with the page. Its ids start with `prefix`, to be unique there."""
    text = _render(draw, size, "svg").decode()
    text = re.sub(
        r"<metadata>.*?</metadata>|<style.*?</style>", "", text[text.index("<svg") :], flags=re.DOTALL
    )
    text = re.sub(r"<svg[^>]*?(viewBox=\"[^\"]*\")[^>]*>", r"<svg \1>", text, count=1)
    return re.sub(r"<[^>]*>", lambda tag: re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}-", tag[0]), text)
