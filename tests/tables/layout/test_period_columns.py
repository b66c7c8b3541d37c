import pytest

from pyomo_lsp.tables.layout.period_columns import column_of_periods, period_columns

from ..building import figures_of, layout_of, refusal, table_of


@pytest.mark.parametrize(
    "header",
    [
        "Teil,Planwoche 1,Planwoche 2",
        "Nr,Uke 1,Uke 2",
        "#,Fcst 1,Fcst 2",
        "Mould,Cycle 1,Cycle 2",
        "Teil,P1,P2",
    ],
)
def test_items_may_count_from_one(header):
    assert figures_of(layout_of(f"{header}\n1,10,20\n2,30,45\n")) == {"1": [10, 20], "2": [30, 45]}


def test_numbered_fields_are_no_periods():
    table = table_of("When,Address line 1,Address line 2,Qty\n2027-03-01,High St,Leeds,5\n")
    assert period_columns(table, None) == [] and column_of_periods(table) == 0


def test_a_very_long_number_is_a_name():
    assert layout_of(f"Step,P1,P2\n{'7' * 5000},1,5\n2,3,9\n").shape == (2, 2)


def test_dates_may_follow_the_word_until():
    calendar = layout_of("Item,bis 05.03.2027,bis 12.03.2027\nA,1,2\n").calendar
    assert calendar.labels == ["2027-03-05", "2027-03-12"] and calendar.names_ends


@pytest.mark.parametrize(
    ("text", "fix"),
    [
        ("Item,06:00,07:00\nA,10,25\n", "give each time its date"),
        ("Row Labels,Qty\nA,3\nJan,1\nFeb,2\n", "tabular form"),
    ],
)
def test_no_column_is_asked_for_where_none_can_help(text, fix):
    message = refusal(layout_of, text)
    assert fix in message and "--period-column" not in message
