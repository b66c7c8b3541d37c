import pytest


def warnings(said):
    return [line for line in said if line.startswith("Warning: ")]


def test_the_summary_of_a_small_import(imported, said):
    imported(forecast="week,a,b\nwet,1,3\ndry,2,4\n", capacity=[40, 32])
    assert said[0].endswith("text with commas, header in row 1, items across)")
    assert said[1:7] == [
        "  columns used: 'week' as period, 2 item columns",
        "  The periods are not dates or numbers, so they keep the file's order.",
        "Items: 2 ('a', 'b')",
        "Periods: 2 (wet to dry)",
        "Standard deviation: 0.1 × the mean",
        "Capacity per period: 32 to 40",
    ]
    assert said[7].startswith("Service: beta 95.00%, aggregate.")


@pytest.mark.parametrize(
    ("heading", "phrase"),
    [
        ("Supplier lead", "looks like lead time"),
        ("PalletQty", "looks like lot multiple"),
        ("In transit", "give open orders with --orders"),
    ],
)
def test_an_ignored_column_that_may_matter_is_warned_of(imported, said, heading, phrase):
    imported(items=f"item,{heading}\na,1\nb,2\n")
    [warning] = warnings(said)
    assert phrase in warning


@pytest.mark.parametrize("heading", ["Weight", "Stock value", "Max"])
def test_other_ignored_columns_are_only_listed(imported, said, heading):
    imported(items=f"item,{heading}\na,1\nb,2\n")
    assert f"  columns ignored: '{heading}'" in said and not warnings(said)


def test_a_missing_period_is_warned_of(imported, said):
    imported(forecast="item,W1,W2,W4\na,1,2,3\n")
    assert "not evenly spaced" in warnings(said)[0]


@pytest.mark.parametrize(
    ("heading", "remedy"),
    [("Lead time", "move it to the item table"), ("Min. batch run", "--column min_lot=")],
)
def test_the_remedy_for_an_ignored_column_of_routes_is_one_that_works(imported, said, heading, remedy):
    imported(routes=f"item,machine,unit time,{heading}\na,P1,1,1\nb,P1,1,2\n")
    [warning] = warnings(said)
    assert remedy in warning
