import pytest

from pyomo_lsp.tables.layout.labels import periods_of_columns, periods_of_rows

from ..building import table_of


def read(heading, labels, *, whole_days=False, **dialect):
    table = table_of("\n".join([f"{heading},Qty", *(f"{label},1" for label in labels.split())]), **dialect)
    calendar, periods = periods_of_rows(table, 0, (), whole_days=whole_days)
    return [calendar.labels[t] for t in periods], calendar, table


def test_columns_are_put_in_order_of_time():
    calendar, periods = periods_of_columns(table_of("Item,Mar-27,Jan-27,Feb-27\nA,1,2,3\n"), [1, 2, 3], ())
    assert calendar.labels == ["Jan-27", "Feb-27", "Mar-27"] and periods.tolist() == [2, 0, 1]


@pytest.mark.parametrize(("heading", "length"), [("Semaine", "week"), ("Mes", "month"), ("Timestamp", None)])
def test_the_heading_says_what_is_counted(heading, length):
    found = read(heading, "202701 202702")[1].length
    assert (found and found.name) == length


def test_orders_late_in_their_months_keep_their_dates():
    dates = "2027-01-26 2027-02-26 2027-12-25 2027-11-25"
    assert read("Date", dates, whole_days=True)[0] == dates.split()


def test_the_warning_of_turned_months_names_the_way_back():
    dates = "2027-11-25 2027-12-25 2027-01-26"
    labels, _, table = read("Date", dates, whole_days=True)
    assert labels == ["Nov 2025", "Dec 2025", "Jan 2026"] and "--dated-by start" in table.warnings[0]
    assert read("Date", dates, whole_days=True, dated_by="start")[0] == dates.split()
