import pytest

from ..building import refusal, warnings


def items(heading, first=8, second=8):
    return f"item,{heading},on hand\na,X,{first}\na,Y,{second}\nb,X,3\n"


@pytest.mark.parametrize("heading", ["Warehouse", "Bin", "Storage Location", "Lagerort", "Depot", "Batch"])
@pytest.mark.parametrize(("second", "stock"), [(8, 16), (5, 13), ("", 8)])
def test_stock_in_two_places_is_added_up(imported, heading, second, stock):
    assert imported(items=items(heading, second=second)).initial_inventory.tolist() == [stock, 3]


@pytest.mark.parametrize("heading", ["Machine", "Supplier"])
def test_stock_that_is_repeated_for_each_route_counts_once(imported, said, heading):
    assert imported(items=items(heading)).initial_inventory.tolist() == [8, 3]
    assert "counted once" in warnings(said)


def test_each_place_counts_once_beside_the_machines(imported):
    text = "item,site,machine,on hand\na,N,M1,8\na,N,M2,8\na,S,M1,8\na,S,M2,8\nb,N,M1,3\n"
    assert imported(items=text).initial_inventory.tolist() == [16, 3]


def test_rows_for_something_unknown_are_refused_with_a_flag_for_each_reading(imported):
    message = refusal(imported, items=items("Owner"))
    assert '--column location="Owner", or count it once with --ignore-column "Owner"' in message
    assert imported(items=items("Owner"), columns={"location": "Owner"}).initial_inventory[0] == 16
    assert imported(items=items("Owner"), ignore_columns=["Owner"]).initial_inventory[0] == 8


def test_different_figures_for_something_unknown(imported):
    text = items("Owner", second=5)
    assert "--column location=HEADING" in refusal(imported, items=text)
    assert imported(items=text, columns={"location": "Owner"}).initial_inventory[0] == 13


def test_a_total_over_the_places_is_not_one_more(imported):
    assert imported(items=items("Warehouse") + "b,Total,3\n").initial_inventory.tolist() == [16, 3]


@pytest.mark.parametrize("table", ["items", "stock"])
def test_a_column_for_each_place(imported, said, table):
    text = {table: "item,Stock,Stock South\na,8,8\nb,,3\n"}
    imported(**text)
    assert '="Stock South", add it by giving --column initial_inventory="Stock" as well' in warnings(said)
    both = {"initial_inventory": ["Stock South", "Stock"]}
    assert imported(**text, columns=both).initial_inventory.tolist() == [16, 3]


def test_stock_in_two_units_is_not_added_up(imported):
    text = "item,warehouse,on hand,unit\na,N,2,t\na,S,500,kg\n"
    assert "row 3, column 'unit': stock in 'kg' cannot be added to that in 't'" in refusal(
        imported, items=text
    )


def test_stock_on_several_days_is_warned_of(imported, said):
    stock = "item,date,on hand\na,2027-02-01,50\na,2027-02-26,80\n"
    imported(stock=stock)
    assert '--only "date=2027-02-26"' in warnings(said)
    assert imported(stock=stock, only={"date": "2027-02-26"}).initial_inventory[0] == 80
