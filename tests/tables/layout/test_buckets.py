import pytest

from pyomo_lsp.tables.layout.buckets import bucketed, cut_short, refuse_order_lines, with_cases_joined

from ..building import figures_of, layout_of, refusal


def lines(*dates):
    """One item sells 1 on each of these days of 2027. 1 March is a Monday."""
    return layout_of("item,date,qty\n" + "\n".join(f"a,2027-{date},1" for date in dates))


@pytest.mark.parametrize(
    ("bucket", "first", "totals"), [("week", "2027-02-22", [1, 2, 0, 1]), ("month", "2027-02-01", [1, 3])]
)
def test_rows_are_added_up_and_no_period_is_skipped(bucket, first, totals):
    layout = bucketed(lines("02-28", "03-01", "03-07", "03-15"), bucket)
    assert layout.calendar.labels[0] == first and figures_of(layout, 2) == {"a": totals}


def test_weeks_in_months_are_warned_of():
    assert (
        "counts whole in the month of its date"
        in bucketed(lines("03-22", "03-29"), "month").table.warnings[0]
    )


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("item,W1,W2\na,1,2", "needs dates with a year"),
        ("item,Jan 2027,Feb 2027\na,1,2", "its periods are months"),
        ("thing,date,qty\na,2027-03-01,1\nb,2027-03-02,1", "column 'thing' may hold the items"),
        ("item,date,qty\na,1927-03-01,1\na,2027-03-02,1", "the dates run from 1927-03-01"),
    ],
)
def test_what_cannot_be_added_up(text, phrase):
    assert phrase in refusal(bucketed, layout_of(text), "day")


@pytest.mark.parametrize(("first", "last", "short"), [(1, 26, []), (4, 26, [0]), (1, 23, [3])])
def test_a_week_is_cut_short_if_it_lacks_working_days_at_the_edge(first, last, short):
    layout = lines(*(f"03-{day:02}" for day in range(first, last + 1) if day % 7 not in (6, 0)))
    assert cut_short(layout.calendar, bucketed(layout, "week").calendar) == short


@pytest.mark.parametrize(
    "dates", [("03-01", "03-08", "03-22"), ("01-15", "02-15", "04-15"), ("03-04", "03-05", "03-08", "03-09")]
)
def test_weeks_months_and_working_days_may_have_gaps(dates):
    refuse_order_lines(lines(*dates))


@pytest.mark.parametrize("dates", [("03-01", "03-03", "03-12"), ("03-04", "03-05", "03-05", "03-08")])
def test_order_lines_are_no_periods(dates):
    assert "--bucket" in refusal(refuse_order_lines, lines(*dates))


def test_names_in_another_case_are_joined_unless_they_share_a_period():
    layout = with_cases_joined(layout_of("item,week,qty\nab,1,1\nAB,2,2\ncd,1,3\nCD,1,4"))
    assert figures_of(layout, 2) == {"ab": [1, 2], "cd": [3, 0], "CD": [4, 0]}
    assert "planned as two items: 'cd', 'CD'" in layout.table.warnings[0]
