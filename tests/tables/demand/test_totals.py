import numpy as np
import pytest

from ..building import refusal, warnings
from ..following import advised, demand_of

FIGURES = {"A": [10, 20, 35], "B": [40, 55, 60], "C": [7, 90, 31], "D": [64, 12, 48]}


def line(label, members):
    return f"{label}," + ",".join(map(str, np.sum([FIGURES[name] for name in members], axis=0)))


def wide(rows, heading="Item"):
    """A row is an item, or a label with the items that it adds up, as in "Pots=AB"."""
    lines = [line(*row.split("=")) if "=" in row else line(row, row) for row in rows.split("|")]
    return f"{heading},W1,W2,W3\n" + "\n".join(lines) + "\n"


def only(names):
    return {name: FIGURES[name] for name in names}


@pytest.mark.parametrize(
    ("rows", "items"),
    [
        ("A|B|Zwischensumme=AB", "AB"),
        ("A|B|Kokku=AB", "AB"),
        ("Kokku=AB|A|B", "AB"),
        ("A|B|Pots Ergebnis=AB|C|Pans Ergebnis=C|Gesamtergebnis=ABC", "ABC"),
        ("A|A Total=A|B|B Total=B", "AB"),
        ("A|B|C|A Total=A", "ABC"),
        ("A|B|=AB|C|D|=CD|=ABCD", "ABCD"),
        ("A|B|Pots=AB|C|D|Pans=CD|Kokku=ABCD", "ABCD"),
        ("Pots=AB|A|B|Grand Total=AB", "AB"),
        ("Pots=A|A|Pans=B|B|Grand Total=AB|Total=AAABBB", "AB"),
        ("Pots=AB|A|B|Kokku=AB", "AB"),
        ("Pots=AB|A|B|Pans=C|C", "ABC"),
        ("Pots=A|A|Pans=B|B|Grand Total=AB", "AB"),
        ("Pots=AB|A|B|Pans=CD|C|D|Kokku=ABCD", "ABCD"),
        ("Garden=ABC|Pots=AB|A|B|Pans=C|C|House=D|Cups=D|D|Grand Total=ABCD", "ABCD"),
        ("Garden=ABC|Pots=AB|A|B|Pans=C|C|House=D|Cups=D|D", "ABCD"),
        ("Total=ABCD|Pots=AB|A|B|Pans=CD|C|D", "ABCD"),
        ("Pots=AB|A|B|Pots Total=AB|Pans=CD|C|D|Pans Total=CD", "ABCD"),
    ],
)
def test_totals_are_left_out(imported, history, rows, items):
    assert demand_of(imported(forecast=wide(rows))) == only(items)
    assert history(wide(rows)).demand.tolist() == list(only(items).values())


def test_a_row_that_is_left_out_by_its_sums_is_named_with_the_flag(imported, said):
    text = wide("Pots=AB|A|B|Grand Total=AB")
    imported(forecast=text)
    (remark,) = (own for own in said if "'Pots' (row 2)" in own)
    everything = demand_of(imported(forecast=text, **advised(remark, "all-rows")))
    assert everything == {"Pots": [50, 75, 95], **only("AB")}


def test_an_item_that_says_total_and_adds_up_can_be_kept(imported, said):
    text = wide("A|B|Total care=AB")
    assert imported(forecast=text).item_names == ("A", "B")
    assert len(imported(forecast=text, **advised(" ".join(said), "all-rows")).item_names) == 3


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("item,W1,W2,W3\nleft,10,20,35\nright,10,20,35\n", id="a pair"),
        pytest.param("item,W1,W2,W3\nl1,10,20,35\nr1,10,20,35\nl2,7,9,8\nr2,7,9,8\n", id="pairs"),
        pytest.param("item,W1,W2\nnut,0,0\nbolt,0,0\npin,0,0\ncap,1,1\n", id="zeros"),
        pytest.param("item,W1,W2\na,10,10\nb,20,20\nc,30,30\n", id="constant"),
        pytest.param("item,W1,W2\nnut,1,0\nbolt,0,1\npin,1,1\ncap,2,0\n", id="tiny"),
        pytest.param("item,W1,W2,W3\nP1,100,220,350\nP2,200,440,700\nP3,300,660,1050\n", id="one profile"),
        pytest.param("item,W1,W2\nMax,5,6\nTotal care,5,6\nPlus,1,2\n", id="a brand"),
        pytest.param("item,W1,W2\nTotal 5W-30,5,6\nTotal 10W-40,5,6\n", id="two of a brand"),
        pytest.param("item,text,W1,W2\na,Max,5,6\nb,Total care,5,6\n", id="a description"),
        pytest.param("item,W1,W2\nP1,5,6\nP2,7,1\n\nP3,2,2\nP4,9,9\n", id="families"),
        pytest.param("item,W1,W2\nnut,5,6\n\npin,7,1\ncap,3,9\n\nrod,2,2\n", id="families in words"),
    ],
)
def test_items_that_only_resemble_totals_are_read_without_a_word(imported, said, text):
    assert len(imported(forecast=text).item_names) == len(text.split()) - 1 - text.count(" ")
    assert not warnings(said)


def test_a_grand_total_shows_that_a_sum_is_an_item(imported):
    assert "Lid" in imported(forecast=wide("A|B|Lid=AB|Total=ABAB")).item_names


def test_an_item_of_the_item_table_is_an_item(imported, said):
    instance = imported(forecast=wide("A|B|Lid=AB"), items="item,stock\nA,1\nB,1\nLid,1\n")
    assert instance.item_names == ("A", "B", "Lid") and not warnings(said)


@pytest.mark.parametrize("rows", ["A|B|Z=AB", "A|B|Lid=AB|C|D"])
def test_a_doubtful_sum_is_kept_with_a_warning(imported, said, rows):
    items = [row for row in rows.split("|") if "=" not in row]
    assert len(imported(forecast=wide(rows)).item_names) == len(items) + 1
    assert demand_of(imported(forecast=wide(rows), **advised(warnings(said), "exclude"))) == only(items)


def test_a_column_that_may_be_a_total_is_named_with_its_flag(imported, said):
    text = "week,A,B,Z\n1,10,40,50\n2,20,55,75\n3,35,60,95\n"
    imported(forecast=text)
    assert demand_of(imported(forecast=text, **advised(warnings(said), "ignore-column"))) == only("AB")


def test_a_total_whose_member_is_filtered_out_is_warned_of(imported, said):
    imported(forecast=wide("A|B|C|Pots Total=ABC"), exclude={"Item": "B"})
    assert "'Pots Total' (row 5)" in warnings(said)


def test_the_periods_that_are_not_planned_tell_totals_too(imported):
    text = wide("Pots=AB|A|B|Pans=CD|C|D")
    assert imported(forecast=text, start="W2", horizon=1).demand_mean.tolist() == [[20], [55], [90], [12]]
    assert demand_of(imported(forecast="item,W1,W2\na,1,x\nTotal,1,x\n", horizon=1)) == {"a": [1]}


def test_a_family_total_has_no_item(imported):
    text = (
        "Family,"
        + wide("A|B").replace("\nA", "\nPots,A").replace("\nB", "\nPots,B")
        + "Pots Total,,50,75,95\n"
    )
    assert demand_of(imported(forecast=text)) == only("AB")


CUSTOMERS = (
    "Item,Customer,W1,W2,W3\nA,N,60,160,310\n{a},S,4,4,4\n{ta},64,164,314\nB,N,40,55,60\n{tb},40,55,60\n"
)


@pytest.mark.parametrize(
    ("again", "total"),
    [
        ("A", "{},Total"),
        ("A", "{},Ergebnis"),
        ("A", "{},"),
        ("A", "{},Kokku"),
        ("A", "{} Total,"),
        ("", "{} Total,"),
    ],
)
def test_an_items_total_is_not_one_more_customer(imported, again, total):
    text = CUSTOMERS.format(a=again, ta=total.format("A"), tb=total.format("B"))
    assert demand_of(imported(forecast=text, sum_repeats=True)) == {"A": [64, 164, 314], "B": FIGURES["B"]}


def test_a_customer_may_be_called_total(imported, said):
    text = "Item,Customer,W1,W2\nA,Shell,6,16\nA,Esso,4,4\nA,Total,3,9\n"
    assert demand_of(imported(forecast=text, sum_repeats=True)) == {"A": [13, 29]}
    assert "row 4" in warnings(said) and "--exclude" in warnings(said)
    assert demand_of(imported(forecast=text, sum_repeats=True, exclude={"Customer": "Total"})) == {
        "A": [10, 20]
    }


def test_totals_in_a_long_table(imported):
    rows = [f"A,{who},{week},{week * n}" for week in (1, 2) for who, n in (("N", 3), ("S", 4), ("Summe", 7))]
    text = "item,customer,week,qty\n" + "\n".join(rows)
    assert demand_of(imported(forecast=text, sum_repeats=True)) == {"A": [7, 14]}


@pytest.mark.parametrize(
    "total",
    ["{0} Total,,,{1}", "{0},,,{1}", ",,,{1}", "{0},Subtotal,,{1}", "{0},,Zwischensumme,{1}",
     "{0},Total,2027-03-09,{1}", "{0} Total,,2027-03-09,{1}", ",Summe {0},,{1}"],
)  # fmt: skip
def test_subtotals_of_order_lines_do_not_count(imported, history, total):
    text = "item,customer,date,qty\na,N,2027-03-01,5\na,S,2027-03-09,7\n" + total.format("a", 12)
    text += "\nb,N,2027-03-02,3\nb,N,2027-03-09,6\n" + total.format("b", 9) + "\nGrand Total,,,21\n"
    assert demand_of(imported(forecast=text, bucket="week")) == {"a": [5, 7], "b": [3, 6]}
    assert history(text, bucket="week").demand.tolist() == [[5, 7], [3, 6]]


def test_a_weeks_subtotal_is_no_period(imported):
    text = (
        "date,item,qty\n2027-03-01,a,5\n2027-03-01,b,3\n2027-03-01 Total,,8\n2027-03-08,a,1\n2027-03-08,b,2\n"
    )
    assert demand_of(imported(forecast=text)) == {"a": [5, 1], "b": [3, 2]}


def test_order_lines_that_add_up_by_chance_all_count(imported):
    text = "order,item,note,date,qty\nS1,a,x,2027-03-01,5\nS2,a,y,2027-03-02,5\nS3,a,,2027-03-03,10\n"
    assert demand_of(imported(forecast=text, bucket="week")) == {"a": [20]}
    undated = "item,date,qty\na,2027-03-01,5\na,,5\nb,2027-03-01,1\n"
    assert "row 3" in refusal(imported, forecast=undated, bucket="week")


def test_rounded_subtotals_of_many_items(imported):
    exact = np.random.default_rng(1).uniform(20, 900, (60, 5, 6))
    rows = []
    for g, group in enumerate(exact):
        rows += [
            [f"Group {g}", *group.sum(axis=0).round()],
            *([f"P{g}-{k}", *own.round()] for k, own in enumerate(group)),
        ]
    text = "item,W1,W2,W3,W4,W5,W6\n" + "\n".join(",".join(map(str, row)) for row in rows)
    np.testing.assert_array_equal(imported(forecast=text).demand_mean, exact.round().reshape(-1, 6))


@pytest.mark.parametrize("seed", range(12))
def test_slow_items_never_pass_for_totals(imported, said, seed):
    figures = np.random.default_rng(seed).poisson(0.4 + seed % 3, (40, 2 + seed % 4))
    rows = [f"{'xyz'[k % 3] * (3 + k // 3)}," + ",".join(map(str, own)) for k, own in enumerate(figures)]
    header = "item," + ",".join(f"W{t + 1}" for t in range(figures.shape[1]))
    assert len(imported(forecast="\n".join([header, *rows])).item_names) == 40 and not warnings(said)


@pytest.mark.parametrize(
    "below",
    ["\nWorking days,20,20,23", "\nArbeitstage,20,20,23\nSchichten,2,2,2", "\nOpen doors,20,20,23",
     "Total,50,75,95\nWorking days,20,20,23", "\nPrepared by,Ann,,", "\nLast year\nA,1,1,1",
     "\nCapacity,W1,W2,W3\nPress 1,4,4,4"],
)  # fmt: skip
def test_what_stands_under_the_table_is_no_item(imported, said, below):
    assert demand_of(imported(forecast=wide("A|B") + below)) == only("AB")
    assert "from row 5" in " ".join(said)


def test_a_row_under_the_table_can_be_read_all_the_same(imported, said):
    text = wide("A|B") + "Total,50,75,95\nSpare parts,1,2,3\n"
    imported(forecast=text)
    assert demand_of(imported(forecast=text, **advised(warnings(said), "all-rows")))["Spare parts"] == [
        1,
        2,
        3,
    ]
    assert len(imported(forecast=text, items="item,stock\nA,1\nB,1\nSpare parts,1\n").item_names) == 3


def test_a_row_under_items_in_words_is_kept_with_a_warning(imported, said):
    text = "item,W1,W2\nnut,5,6\npin,7,1\ncap,3,9\n\nopen doors,20,23\n"
    assert len(imported(forecast=text).item_names) == 4
    assert len(imported(forecast=text, **advised(warnings(said), "exclude")).item_names) == 3


def test_an_item_without_lines_in_the_planned_periods_stays(imported):
    text = "item,date,qty\na,2027-03-01,5\nb,2027-03-15,x\nTotal,2027-03-01,5\n"
    assert demand_of(imported(forecast=text, bucket="week", horizon=1)) == {"a": [5], "b": [0]}
    assert not imported(forecast=text, bucket="week", start="2027-03-08", horizon=1).demand_mean.any()


@pytest.mark.parametrize(
    "rows",
    [
        "A,All,10,20,35 A,N,6,16,31 A,S,4,4,4 B,All,40,55,60 B,N,36,51,56 B,S,4,4,4",
        "A,,10,20,35 ,N,6,16,31 ,S,4,4,4 B,,40,55,60 ,N,36,51,56 ,S,4,4,4",
        "A,N,6,16,31 ,S,4,4,4 ,Total,10,20,35 B,N,36,51,56 ,S,4,4,4 ,Total,40,55,60",
    ],
)
def test_a_pivot_of_items_and_customers(imported, rows):
    text = "Item,Customer,W1,W2,W3\n" + rows.replace(" ", "\n")
    assert demand_of(imported(forecast=text, sum_repeats=True)) == only("AB")


def test_a_region_may_have_half_of_every_items_demand(imported):
    shares = {"N": 2, "S": 3, "W": 5}
    rows = [f"{k},{region},{k * n},{7 * k * n}" for k in (11, 23, 37, 41) for region, n in shares.items()]
    instance = imported(forecast="\n".join(["item,region,W1,W2", *rows]), sum_repeats=True)
    assert instance.demand_mean[:, 0].tolist() == [110, 230, 370, 410]


def test_a_small_sum_in_words_among_numbered_items(imported):
    assert imported(forecast="item,W1,W2\nP1,1,2\nP2,2,4\nKokku,3,6\n").item_names == ("P1", "P2")


def test_a_family_may_begin_with_a_word_of_notes(imported):
    text = "item,W1,W2\nStool,1,2\nDesk,3,5\n\nBudget chair,20,21\nPrice tag,1,1\n"
    assert len(imported(forecast=text).item_names) == 4


def test_a_note_without_a_blank_row_is_warned_of(imported, said):
    text = wide("A|B") + "Working days,20,20,23\n"
    assert len(imported(forecast=text).item_names) == 3
    assert demand_of(imported(forecast=text, **advised(warnings(said), "exclude"))) == only("AB")


def test_a_grand_total_tells_of_subtotals_that_stand_anywhere(imported, said):
    text = wide("A|Pans=CD|B|C|Pots=AB|D|Total=ABCD")
    imported(forecast=text)
    assert "2.0 times 'Total' (row 8)" in warnings(said)
    assert demand_of(imported(forecast=text, exclude={"Item": "Pots,Pans"})) == only("ABCD")


@pytest.mark.parametrize("total", ["4,6", "9,9"])
def test_a_total_may_be_labelled_in_the_description(imported, said, total):
    text = f"item,description,W1,W2\na,nut,1,2\nb,pin,3,4\n,Total,{total}\n"
    assert demand_of(imported(forecast=text, sum_repeats=True)) == {"a": [1, 2], "b": [3, 4]}
    assert not warnings(said)


def test_a_total_above_its_periods_hands_its_name_on(imported):
    text = "item,week,qty\na,,12\n,1,5\n,2,7\nb,,9\n,1,3\n,2,6\n"
    assert demand_of(imported(forecast=text)) == {"a": [5, 7], "b": [3, 6]}


def test_a_subtotal_that_does_not_add_up_is_warned_of(imported, said):
    text = wide("A|B|Pots Total=ABC")
    imported(forecast=text)
    assert demand_of(imported(forecast=text, **advised(warnings(said), "exclude"))) == only("AB")
