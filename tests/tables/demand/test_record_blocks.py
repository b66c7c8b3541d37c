import pytest

from pyomo_lsp.tables.demand.record_blocks import LabelledRows

from ..building import refusal, table_of
from ..following import demand_of


def names_of(*lines):
    record = "Week,W1,W2\nGross requirements,5,6\nScheduled receipts,1,0\n"
    table = table_of("".join(f'"Item: {line}",,\n{record}' for line in lines))
    return [block.name for block in LabelledRows(table, 0, [1, 2]).blocks()]


@pytest.mark.parametrize(
    "names", [["Bolt (M8)", "Bolt (M10)"], ["Bolt (M8)", "Nut, flat"], ["B-1 (red)", "B-1 (blue)"]]
)
def test_names_stay_whole(names):
    assert names_of(*names) == names


def test_settings_and_a_numbers_description_are_cut_off():
    lines = ["A-100, lead time 2", "Bolt (M8), Policy: L4L", "B-7 (Widget)", "Nut  Lot size 50"]
    assert names_of(*lines) == ["A-100", "Bolt (M8)", "B-7", "Nut"]


def test_an_item_line_with_its_settings_in_cells(imported):
    text = (
        "Item,X1,Lead time,2\nWeek,1,2,3\nGross requirements,10,20,30\nScheduled receipts,5,,\n\n"
        "Item,X2,Lead time,1\nWeek,1,2,3\nGross requirements,7,8,9\nScheduled receipts,5,,\n"
    )
    assert "'Item: X1', on a line of its own" in refusal(imported, forecast=text)
    text = text.replace("Item,X1,Lead time,2", "Item: X1").replace("Item,X2,Lead time,1", "Item: X2")
    assert demand_of(imported(forecast=text)) == {"X1": [10, 20, 30], "X2": [7, 8, 9]}
