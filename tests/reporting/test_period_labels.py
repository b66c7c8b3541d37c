import pytest

import pyomo_lsp as lsp
from pyomo_lsp.reporting.period_labels import labels_after, periods_until

MONDAYS = ("2027-03-01", "2027-03-08", "2027-03-15")


@pytest.mark.parametrize(
    ("labels", "until", "count"),
    [
        (MONDAYS, "2027-03-08", 2),
        (MONDAYS, "14.03.2027", 2),
        (MONDAYS, "2030-01-01", 3),
        (MONDAYS, 2, 2),
        (("2027-03-07", "2027-03-14", "2027-03-21"), "2027-03-10", 1),
        (("early", "late", "early", "late"), "early", 3),
        (("11", "12", "13"), 12, 2),
    ],
)
def test_periods_are_counted_up_to_a_label_a_date_or_a_number(labels, until, count):
    assert periods_until(labels, until) == count


@pytest.mark.parametrize(("labels", "until"), [(MONDAYS, "2020-01-01"), (MONDAYS, 4), (("11", "12"), 1)])
def test_what_names_no_period_is_refused(labels, until):
    with pytest.raises(lsp.InputError, match="does not name one period"):
        periods_until(labels, until)


def test_labels_go_on_by_the_calendar_if_there_is_one():
    assert labels_after(MONDAYS, 2) == ["2027-03-22", "2027-03-29"]
    assert labels_after(("early", "late"), 2) == ["late + 1", "late + 2"]
