"""The frontier is a list, which also prints and gives a data frame."""

import pickle

import pytest

import pyomo_lsp as lsp

from ..samples import item, plant


@pytest.fixture(scope="module")
def points():
    """A machine for 90 of 100 units: one setup reaches 90%, and no plan 95%."""
    return lsp.frontier(lsp.Instance.from_dict(plant(item("cog", [100]), capacity=90)), ["95%", 0.9])


def test_it_is_a_list(points):
    assert isinstance(points, list) and points == [points[0], points[1]]
    assert str(pickle.loads(pickle.dumps(points))) == str(points)


def test_it_prints_a_line_for_each_point(points):
    title, _, _, first, second = str(points).splitlines()
    assert title == "Frontier of 'instance': 2 points"
    assert first.split()[:4] == ["90.00%", "aggregate", "optimal", "100"]
    assert second.split() == ["95.00%", "aggregate", "infeasible"]
    assert points._repr_html_().count("<tr>") == 3


def test_a_point_without_a_plan_has_no_figures(points):
    frame = points.to_dataframe()
    assert " ".join(frame) == "target scope status cost lower_bound gap service_level"
    assert frame["target"].tolist() == [0.9, 0.95]
    assert frame["cost"].tolist() == pytest.approx([100, float("nan")], nan_ok=True)


def test_none_among_the_targets_is_the_instances_own():
    cogs = lsp.Instance.from_dict(plant(item("cog", [100]), target=0.8))
    assert [point.instance.service.target for point in lsp.frontier(cogs, [0.9, None])] == [0.8, 0.9]
