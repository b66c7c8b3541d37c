import pytest

from pyomo_lsp.tables.layout.future import continued, following_periods

from ..building import calendar_of


@pytest.mark.parametrize(
    ("labels", "following"),
    [
        ("2027-03-01,2027-03-08", "2027-03-15,2027-03-22"),
        ("2027-01-31,2027-02-28", "2027-03-31,2027-04-30"),
        ("2027-01-01,2027-01-16,2027-02-01,2027-02-16", "2027-03-01,2027-03-16"),
        ("2027-03-05,2027-03-08,2027-03-09,2027-03-10,2027-03-11", "2027-03-12,2027-03-15"),
        ("2027-03-01 06:00,2027-03-01 14:00", "2027-03-02 06:00,2027-03-02 14:00"),
        ("2026-W51,2026-W52", "2026-W53,2027-W01"),
        ("Nov-26,Dec-26", "Jan 2027,Feb 2027"),
        ("2026-11,2026-12", "2027-01,2027-02"),
        ("Q3 2026,Q4 2026", "2027-Q1,2027-Q2"),
        ("202651,202652", "202653,202701"),
        ("202611,202612", "202701,202702"),
        ("W50,W51", "W52,W1"),
        ("P07,P08", "P09,P10"),
        ("10,20", "30,40"),
        ("Oct,Nov", "Dec,Jan"),
    ],
)
def test_periods_go_on_at_their_pace_and_in_their_style(labels, following):
    assert continued(calendar_of(labels), 2).labels == following.split(",")


@pytest.mark.parametrize("labels", ["Spring,Autumn", "Jan W1,Jan W2", "9999-12-17,9999-12-24"])
def test_where_labels_do_not_tell_periods_go_by_position(labels):
    assert following_periods(calendar_of(labels), 2) is None
    assert continued(calendar_of(labels), 2).labels == ["3", "4"]


def test_a_period_does_not_come_round_again():
    year = calendar_of("Q1,Q2,Q3,Q4")
    assert following_periods(year, 1) == [(1, "Q1")]
    assert continued(year, 1).labels == ["Q5"]
