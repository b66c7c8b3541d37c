import re
import subprocess
from html import unescape
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import pyomo_lsp as lsp

from ..samples import DATA, item, plant, presses, shop, solved

NAMES = ["<b>bold</b>", "$a_$", "螺丝 & <script>", 'x" id="y']


@pytest.fixture(scope="module")
def result():
    items = [item(name, [50, 60, 70], 8, setup_time=5) for name in [*NAMES, "long" * 75]]
    return solved(plant(*items, capacity=500, name="<i>shop</i>", periods=["$x^$", "<u>", "c"]))


def test_the_report_is_self_contained_and_names_stay_text(result, tmp_path):
    lsp.write_result(result, tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert not re.search(r"https?:|<script|<link|<img|<i>|<u>|<b>bold", page)
    assert page.index("from optimal") < page.index("<svg") and page.count("<svg") == 6 + 5
    labels = {unescape(text) for text in re.findall(r"<text[^>]*>([^<]*)", page)}
    assert labels >= {*NAMES, "$x^$"}
    ids = re.findall(r'<[^>]*? id="([^"]*)"', page)
    assert len(ids) == len(set(ids))


@pytest.mark.parametrize("width", [375, 1280])
def test_the_page_fits_the_window_in_a_browser(result, tmp_path, chromium, width):
    lsp.write_result(result, tmp_path / "r.html")
    page_width, charts = in_a_browser(chromium, tmp_path, width)
    assert page_width <= width and charts == 11


def test_a_thousand_items_in_a_browser(tmp_path, chromium):
    items = (item(f"P{k}", [50 + k, 60, 70], 8, description=f"Part {k}") for k in range(1000))
    lsp.write_result(solved(plant(*items), gap=0.05), tmp_path / "r.html")
    page_width, charts = in_a_browser(chromium, tmp_path, 1280)
    assert page_width <= 1280 and charts == 6 + 18 and "Part 999" in (tmp_path / "r.html").read_text("utf-8")


def test_each_resource_has_a_load_chart_the_busiest_first(tmp_path):
    result = solved(presses())
    lsp.write_result(result, tmp_path / "r.html")
    page, load = (tmp_path / "r.html").read_text("utf-8"), result.evaluation.resource_load.sum(axis=1)
    shares = dict(zip(("small", "large", "setters"), load / [270, 360, 8], strict=True))
    assert re.findall(r"Load of (\w+) by period", page)[:3] == sorted(shares, key=shares.get, reverse=True)


def in_a_browser(chromium, tmp_path, width):
    """The width of r.html, and the number of charts that show."""
    measure = (
        "const page = this.contentDocument; document.title = [page.documentElement.scrollWidth,"
        "[...page.querySelectorAll('svg')].filter(svg => svg.getBoundingClientRect().height > 100).length]"
    )
    (tmp_path / "frame.html").write_text(f'<iframe src="r.html" width={width} onload="{measure}"></iframe>')
    flags = [
        "--headless",
        "--no-sandbox",
        "--disable-background-networking",
        "--allow-file-access-from-files",
        f"--user-data-dir={tmp_path / 'profile'}",
    ]
    dom = subprocess.run(
        [chromium, *flags, "--dump-dom", (tmp_path / "frame.html").as_uri()],
        capture_output=True,
        text=True,
        timeout=100,
    ).stdout
    return map(int, re.search(r"<title>(\d+),(\d+)", dom).groups())


def test_plots_draw_the_results_own_figures_on_a_given_axis():
    result = solved(shop())
    ax = Figure().add_subplot()
    assert lsp.plot_load(result, ax) is ax
    running, setups = ([bar.get_height() for bar in bars] for bars in ax.containers)
    assert running == pytest.approx(result.plan.production.sum(axis=0))
    assert setups == pytest.approx([20, 15] @ result.plan.setup)
    stock = lsp.plot_stock(result, Figure().add_subplot(), item="nut").lines[0].get_ydata()
    assert stock == pytest.approx(result.plan.production[1].cumsum() - [60, 210, 330, 400])


def test_reports_of_a_broken_plan_and_of_no_plan(cli):
    Path("p.csv").write_text("item,1,2,3,4\nbolt,900,0,0,0\nnut,0,0,0,0\n")
    cli("evaluate", "shop.json", "p.csv", "-o", "r.html")
    assert "It is not feasible" in Path("r.html").read_text("utf-8")
    assert cli("solve", DATA / "cases/too-little-capacity.json", "-o", "r.html").code == 3
    assert "Extra capacity" in Path("r.html").read_text("utf-8")
