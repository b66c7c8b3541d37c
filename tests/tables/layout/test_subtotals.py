import pytest

from pyomo_lsp.tables.layout.total_rows import drop_totals

from ..building import table_of


def stock(body, header="item,location,qty", **dialect):
    table = table_of(f"{header}\n" + body.replace(" / ", "\n"), "stock", **dialect)
    table.column("item")
    drop_totals(table, len(table.headings) - 1)
    return table


def quantities(table):
    return list(map(int, table.texts(len(table.headings) - 1)))


@pytest.mark.parametrize(
    "body",
    [
        "A,L1,5 / A,L2,7 / A,,12 / B,L1,3 / B,,3",
        "A,,12 / A,L1,5 / A,L2,7 / B,,3 / B,L1,3",
        "A,1000,5 / A,2000,7 / A,,12 / B,1000,3 / B,,3",
        "A,L1,5 / ,L2,7 / ,,12 / B,L1,3 / ,,3 / ,,15",
        "A,L1,5 / A,L2,7 / ,,12 / B,L1,3 / ,,3",
        "A,L1,5 / B,L1,7 / ,L1,12 / A,L2,3 / ,L2,3",
        "A,L1,5 / B,L1,7 / ,L1 Total,12 / A,L2,3 / ,L2 Total,3",
        "A,L1,5 / A,L2,7 / A,Sous-total,12 / B,L1,3",
        "A,L1,5 / A,L2,7 / A,Summe A,12 / B,L1,3 / B,Summe B,3",
        "A,L1,5 / A,L2,7 / A,,12 / B,,3",
    ],
)
def test_totals_of_stock_are_dropped(body):
    assert quantities(stock(body)) == [5, 7, 3]


def test_totals_within_totals():
    body = "A,W1,b1,5 / A,W1,b2,7 / A,W1,,12 / A,W2,b1,3 / A,W2,,3 / A,,,15"
    assert quantities(stock(body, "item,warehouse,bin,qty")) == [5, 7, 3]


@pytest.mark.parametrize("total", ["A,,12", "A,Total,12"])
def test_a_total_above_hands_its_name_on(total):
    assert stock(f"{total} / ,L1,5 / ,L2,7").texts(0)[0] == "A"


def test_the_rows_are_named_and_the_flag_reads_them():
    body = "A,L1,5 / A,L2,7 / A,,12"
    assert stock(body).warnings == ["rows that add up others are ignored: row 4; --all-rows reads them."]
    assert quantities(stock(body, reads_all_rows=True)) == [5, 7, 12]


@pytest.mark.parametrize(
    ("body", "header"),
    [
        ("A,L1,5 / A,L2,5", "item,location,qty"),
        ("A,L1,5 / ,L2,5 / B,L1,2 / ,L2,3 / ,L3,5", "item,location,qty"),
        ("A,L1,5 / A,L2,7 / A,L3,12", "item,location,qty"),
        ("A,L1,5 / A,L2,7 / A,,12 / B,L1,3 / B,L2,4 / B,,9", "item,location,qty"),
        ("A,L1,0 / A,L2,0 / A,,0", "item,location,qty"),
        ("A,Total care,L1,5 / A,Total care,L2,5", "item,description,location,qty"),
        ("A,1,5 / A,2,5 / A,,10", "item,received,qty"),
    ],
)
def test_stock_that_adds_up_by_chance_is_kept(body, header):
    table = stock(body, header)
    assert len(table.cells) == body.count("/") + 1 and not table.warnings


@pytest.mark.parametrize(
    ("body", "header"),
    [
        ("A,L1,5 / A,,5", "item,location,qty"),
        ("A,L1,5 / A,L2,7 / A,Kokku,12 / B,L1,3 / B,L2,6 / B,Kokku,9", "item,location,qty"),
        ("A,P1,x,5 / A,P2,y,5 / A,P3,,10", "item,order,note,qty"),
    ],
)
def test_a_doubtful_total_is_kept_with_a_warning(body, header):
    table = stock(body, header)
    assert len(table.cells) == body.count("/") + 1 and "--exclude" in table.warnings[0]


@pytest.mark.parametrize(("label", "left"), [("", [5, 7]), ("Kokku", [5, 7])])
def test_a_doubtful_total_can_be_excluded(label, left):
    assert quantities(stock(f"A,L1,5 / A,L2,7 / A,{label},12", exclude={"location": [label]})) == left


def test_the_opening_stock_counts_once(imported):
    text = "item,location,qty\na,L1,5\na,L2,7\na,,12\nb,L1,3\nb Ergebnis,,3\n"
    assert imported(stock=text).initial_inventory.tolist() == [12, 3]


def test_a_supplier_may_be_called_total():
    table = stock("A,Shell,2027-03-01,5 / A,Total,2027-03-08,7 / A,Total,,12", "item,supplier,due,qty")
    assert quantities(table) == [5, 7]
