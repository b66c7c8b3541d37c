import pytest

from pyomo_lsp.tables.lines.columns import Purpose
from pyomo_lsp.tables.lines.factors import stated_factors
from pyomo_lsp.tables.lines.parts import LinePart, part_in
from pyomo_lsp.tables.lines.stock_units import StockUnits
from pyomo_lsp.tables.lines.unit_columns import pack_columns, unit_columns

from ..building import table_of


@pytest.mark.parametrize(
    ("part", "headings"),
    [
        (LinePart.OPEN, "Open qty;O/S Qty;Outstanding Qty. (Base);Restmenge;Balance qty"),
        (LinePart.TO_DELIVER, "Qty to Deliver;Still to be delivered (qty)"),
        (LinePart.ORDERED, "Qty;Ordered;Order quantity (GMEIN);Quantity in SKU"),
        (LinePart.TO_MAKE, "Qty To Manufacture;Produce Qty"),
        (LinePart.DONE, "Produced Qty;Rcv'd;Good Qty;Gelieferte Menge"),
        (None, "Open Balance;Purchase order;Still to be delivered (value);Received (%);Reserved Qty. (Base)"),
    ],
)
def test_the_part_that_a_heading_counts(part, headings):
    table = table_of(f"Item;{headings}\na{';5' * len(headings.split(';'))}\n")
    found = {table.headings[c]: part_in(table, c, Purpose.SUPPLY) for c in range(1, len(table.headings))}
    assert found == dict.fromkeys(headings.split(";"), part)


def test_columns_of_units_and_packs():
    table = table_of("Item,Unit,Sales UOM,Units per box,Pack size,Units per hour\na,Retail,ZZ,12,6,80\n")
    assert (unit_columns(table), pack_columns(table)) == ([2], {3: "box", 4: ""})


def test_a_total_in_the_stocks_unit_is_divided_by_its_own_part():
    table = table_of("Item,Open qty,Qty,Quantity (Base)\na,1,4,200\n")
    assert stated_factors(table, table.row_numbers - 2, 1, ["a"], ["Box"]).tolist() == [50]


def test_a_pack_converts_only_into_pieces():
    known = StockUnits({}, {("a", "box"): 24})
    pairs = [("Box", "Dozen"), ("Box", "kg"), ("Pallet", "pcs"), ("g", "kg")]
    assert [known.factor("A", *pair) for pair in pairs] == [2, None, None, 0.001]
