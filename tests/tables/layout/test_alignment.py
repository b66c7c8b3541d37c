import pytest

from pyomo_lsp.tables.layout.alignment import aligned

from ..building import calendar_of, layout_of, refusal

WEEKS = "Week,Hours\n2027-W08,9\n2027-W09,1\n2027-W10,2\n2027-W11,3\n"


def test_weeks_that_share_their_working_days_are_the_same():
    plan = calendar_of("W/E 2027-03-05,W/E 2027-03-12")
    calendar = aligned(layout_of(WEEKS), plan).calendar
    assert [calendar.key_of[label] for label in ("2027-W09", "2027-W10")] == plan.keys


@pytest.mark.parametrize(("days", "weekday"), [(("05", "12"), "Friday"), (("06", "13"), "Saturday")])
def test_weeks_that_start_on_other_days_are_refused_as_such(imported, days, weekday):
    keywords = {
        "forecast": "Item,2027-03-{},2027-03-{}\nA,1,2\n".format(*days),
        "capacity": WEEKS,
        "unit_time": 1,
    }
    message = refusal(imported, **keywords)
    assert f"on a Monday, but the plan's on a {weekday}" in message and "--dated-by end" in message
    assert imported(**keywords, dated_by="end").capacity.tolist() == [1, 2]
