import pytest

from pyomo_lsp.tables.cells.units import Span, Unit, duration, plain, span_in, split_unit

HOUR = Span("hour")


@pytest.mark.parametrize(
    ("heading", "rest", "unit"),
    [
        ("Setup time (min)", "setuptime", Unit(span=Span("minute"))),
        ("Rüstzeit [Std]", "rustzeit", Unit(span=HOUR)),
        ("SetupHours", "setup", Unit(span=HOUR)),
        ("leadtimedays", "leadtime", Unit(span=Span("day"))),
        ("Lead time (working days)", "leadtime", Unit(span=Span("working day"))),
        ("pcs/h", "pcs", Unit(per=HOUR)),
        ("UPH", "units", Unit(per=HOUR)),
        ("Output per 8 h", "output", Unit(per=Span("hour", 8))),
        ("Hours per day", "", Unit(span=HOUR, per=Span("day"))),
        ("min/100 pcs", "", Unit(span=Span("minute"), pieces=100)),
        ("Cost per 1,000", "cost", Unit(pieces=1000)),
        ("Holding % p.a.", "holding", Unit(per=Span("year"), is_percent=True)),
        ("Monthly holding cost in EUR", "holdingcost", Unit(per=Span("month"))),
        ("Min lot", "minlot", Unit()),
        ("Std cost", "stdcost", Unit()),
        ("Stock 2", "stock", Unit()),
    ],
)
def test_a_heading_is_parted_from_its_unit(heading, rest, unit):
    found = split_unit(heading)
    assert (found.rest, found.unit) == (rest, unit)


def test_pieces_are_told_from_other_words():
    assert split_unit("Stück pro Stunde").counts_pieces
    assert not split_unit("Cost per hour").counts_pieces


@pytest.mark.parametrize(
    ("text", "span"), [("hours", HOUR), ("7,5 h", Span("hour", 7.5)), ("per hour", None), ("run hours", None)]
)
def test_a_length_of_time_has_nothing_else_in_it(text, span):
    assert span_in(text) == span


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("30 min", ("30", Span("minute"))),
        ("1,5W", ("1,5", Span("week"))),
        ("0:45", ("2700", Span("second"))),
        ("1:00:30", ("3630", Span("second"))),
        ("30", None),
        ("30 kg", None),
    ],
)
def test_a_cell_with_its_own_unit(text, expected):
    assert duration(text) == expected


def test_wording():
    assert [str(HOUR), str(Span("day", 14))] == ["hours", "14 days"]
    assert plain("Größe À") == "grosse a"


@pytest.mark.parametrize(
    ("text", "seconds"), [("00:00:02.500000", 2.5), ("1:02,125", 62.125), ("1:00:00.5", 3600.5)]
)
def test_a_clock_may_have_a_fraction_of_a_second(text, seconds):
    number, span = duration(text)
    assert (float(number), span) == (seconds, Span("second"))


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Time per piece (min)", Unit(span=Span("minute"))),
        ("Cost per piece and year", Unit(per=Span("year"))),
        ("Pieces per hour", Unit(per=Span("hour"))),
    ],
)
def test_a_time_for_a_piece_is_no_rate(heading, unit):
    assert split_unit(heading).unit == unit
