import pytest

from ..building import warnings
from .workbooks import table_in

pytestmark = pytest.mark.usefixtures("any_size")


def items(heading, value, number_format):
    return [["Item", heading], ["a", (value, number_format)], ["b", (value, number_format)]]


@pytest.mark.parametrize(
    ("value", "number_format", "minutes"),
    [(30, '0 "pcs/h"', 2), (3, '0 "min/pc"', 3), (2, '[<=1]0 "hour";0 "hours"', 120)],
)
def test_a_unit_time_has_the_unit_that_it_shows(imported, xlsx, value, number_format, minutes):
    path = xlsx(items("Unit time", value, number_format))
    assert imported(items=path, capacity=9000, capacity_unit="minutes").unit_time.ravel()[0] == minutes


@pytest.mark.parametrize(
    ("value", "number_format", "is_told"),
    [(1.5, '0.0 "k€"', True), (1.5, '0.0 "TEUR"', True), (1500, '0.0, "k€"', False), (15, '0 "€"', False)],
)
def test_a_figure_in_thousands_gets_a_warning(imported, xlsx, said, value, number_format, is_told):
    assert imported(items=xlsx(items("Setup cost", value, number_format))).setup_cost[0, 0] == value
    assert ("type them in full" in warnings(said)) == is_told


def test_formats_with_several_rates_get_a_warning(xlsx):
    rows = [["Item", "Holding cost"], ["a", (1, '0 "€/year"')], ["b", (1, '0 "€/month"')]]
    assert "several units" in table_in(xlsx(rows)).warnings[0]
