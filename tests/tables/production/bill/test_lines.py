"""Flat and indented bills, and lines that stand there more than once."""

import openpyxl
import pandas as pd
import pytest

BILL = {"a": {"w": 2, "f": 1}, "b": {"w": 3}, "w": {"s": 32}}
ROWS = [(0, "a", 1), (1, "w", 2), (2, "s", 32), (1, "f", 1), (0, "b", 1), (1, "w", 3), (2, "s", 32)]
FLAT = "Parent,Component,Qty\n"
INDENTED = "Level,Item,Qty\n"


@pytest.mark.parametrize(
    "levels",
    [
        "0 1 2 1 0 1 2",
        "1 2 3 2 1 2 3",
        "0.0 1.0 2.0 1.0 0.0 1.0 2.0",
        "0 .1 ..2 .1 0 .1 ..2",
        "0 0.1 ..2 0.1 0 0.1 ..2",
        " *1 **2 *1  *1 **2",
        "L0 L1 L2 L1 L0 L1 L2",
        "1 1.1 1.1.1 1.2 2 2.1 2.1.1",
        "0 1 1.1 2 0 1 1.1",
        "1.0 1.1 1.10.1 1.11 2.0 2.1 2.1.1",
        " . .. .  . ..",
    ],
)
def test_levels_in_any_notation(taken, levels):
    rows = [f"{level},{name},{n}\n" for level, (_, name, n) in zip(levels.split(" "), ROWS, strict=True)]
    assert taken(INDENTED + "".join(rows)) == BILL


@pytest.mark.parametrize("mark", ["  ", ".", "- ", "\t"])
def test_indented_names(taken, mark):
    assert taken("Item,Qty\n" + "".join(f"{mark * level}{name},{n}\n" for level, name, n in ROWS)) == BILL


def test_indented_names_in_a_data_frame_and_a_workbook(taken, tmp_path):
    frame = pd.DataFrame([("  " * level + name, n) for level, name, n in ROWS], columns=["Item", "Qty"])
    book = openpyxl.Workbook()
    book.active.append(["Item", "Qty"])
    for row, (level, name, n) in enumerate(ROWS, 2):
        book.active.append([name, n])
        book.active.cell(row, 1).alignment = openpyxl.styles.Alignment(indent=level)
    book.save(tmp_path / "bom.xlsx")
    assert taken(frame) == taken(tmp_path / "bom.xlsx") == BILL


def test_a_column_for_each_level(taken):
    rows = [f"{',' * level}{name}{',' * (3 - level)}{n}\n" for level, name, n in ROWS]
    assert taken("Level 0,Level 1,Level 2,Qty\n" + "".join(rows)) == BILL


@pytest.mark.parametrize(
    "rows",
    [
        "1,a,w,2\n2,w,s,32\n1,a,f,1\n1,b,w,3\n2,w,s,32\n",
        "1,a,w,2\n2,a,s,32\n1,a,f,1\n1,b,w,3\n2,b,s,32\n",
        "1,a,w,2\n2,,s,32\n1,,f,1\n1,b,w,3\n2,,s,32\n",
        "0,,a,1\n1,a,w,2\n2,w,s,32\n1,a,f,1\n0,,b,1\n1,b,w,3\n2,w,s,32\n",
        "0,,a,1\n0,,b,1\n1,a,w,2\n1,b,w,3\n1,a,f,1\n2,w,s,32\n",
    ],
    ids=["parents", "products", "products once", "rows for products", "sorted by level"],
)
def test_levels_beside_parents_count_a_shared_assembly_once(taken, rows):
    assert taken("Level,Parent,Component,Qty\n" + rows) == BILL


def test_an_assembly_may_be_opened_only_once_and_used_twice_in_one_parent(taken, told):
    bom = INDENTED + "0,a,1\n1,w,1\n2,s,30\n2,s,2\n1,f,1\n1,w,1\n2,s,32\n0,b,1\n1,w,3\n"
    assert taken(bom) == BILL
    assert told("same parent and component: 2.") and told("count once: 1.")


def test_a_low_level_code_is_no_indentation(taken):
    bom = "Parent,Component,Level,Qty\na,w,1,2\nw,s,2,32\na,f,1,1\na,s,2,4\n"
    assert taken(bom) == {"a": {"w": 2, "f": 1, "s": 4}, "w": {"s": 32}}


def test_names_that_nearly_agree_are_a_warning(taken, told):
    taken(FLAT + "a,wheel,2\nb,Wheel.,3\n")
    assert told("'Wheel.' and 'wheel' are taken as two items", warned=True)


def test_totals_for_a_batch_of_products(taken):
    bom = "Level,Item,Total qty\n0,a,10\n1,w,20\n2,s,640\n1,f,10\n0,b,1\n1,w,3\n2,s,96\n"
    assert taken(bom) == BILL


@pytest.mark.parametrize(
    "rows",
    [
        "a,w,2\n,f,1\nb,w,3\nw,s,32\n",
        "a,,\n,w,2\n,f,1\nb,,1\n,w,3\nw,,\n,s,32\n",
        "a,w,1\nW,s,32\nb,w,3\nA,f,1\na,w,1\nTotal,,38\n",
    ],
    ids=["named once", "a row to itself", "any order and case"],
)
def test_flat_bills(taken, rows):
    assert taken(FLAT + rows) == BILL


def test_a_bill_that_stands_twice_adds_up_only_when_asked(taken, refused):
    bom = FLAT + "a,w,2\na,f,1\na,w,2\na,f,1\n"
    assert "the whole bill of 'a' stands there 2 times" in refused(bom)
    assert taken(bom, sum_repeats=True) == {"a": {"w": 4, "f": 2}}


@pytest.mark.parametrize(
    ("bom", "phrase"),
    [
        (INDENTED + "0,a,1\n1,w,2\n2,s,32\n0,b,1\n1,w,3\n2,s,36\n", "'w' takes 36 of 's' as it is listed"),
        (INDENTED + "0,a,1\n1,w,2\n2,s,64\n0,b,1\n1,w,3\n2,s,96\n", "--column total_quantity='Qty'"),
        (INDENTED + "0,a,1\n1,w,2\n2,s,32\n2,h,1\n0,b,1\n1,w,3\n2,s,32\n", "takes 0 of 'h'"),
        (INDENTED + "0,a,1\n2,s,32\n", "row 3, column 'Level': 's' has no row one level up"),
        (INDENTED + "0,a,1\n,w,2\n", "the level is blank"),
        (INDENTED + "0,a,1\ndeep,w,2\n", "'deep' is no level"),
        (INDENTED + "1,a,1\n2,b,1\n1.1,w,2\n", "'1.1' does not stand under 1"),
        (INDENTED + "0,a,10\n1,w,20\n", "the product's own quantity is not 1"),
        (INDENTED + ".1,w,2\n..2,s,32\n", "give each product a row above its components"),
        (INDENTED + ".1,w,2\n..2,s,32\n.1,b,1\n..2,x,1\n", "give each product a row above its components"),
        (INDENTED + "0,,1\n1,w,2\n0,b,1\n1,w,3\n", "row 2, column 'Item': the item is blank"),
        (
            "Level,Parent,Component,Qty\n1,a,w,2\n1,b,w,3\n2,w,s,32\n1,a,f,1\n2,w,s,32\n",
            "repeated from row 4",
        ),
        (FLAT + "a,w,2\na,f,1\n,s,32\n", "row 4, column 'Parent': the parent is blank"),
        (FLAT + ",w,2\na,f,1\n", "row 2, column 'Parent': the parent is blank"),
        (FLAT + "a,w,2\na,,1\n", "a component of 'a' is blank"),
        (FLAT + "a,#N/A,2\n", "a component of 'a' is '#N/A'"),
        (FLAT + "a,w,2\nw,h,1\nh,w,1\n", "bom.csv: the components go round in a circle"),
        (FLAT + "a,a,1\n", "'a' is its own component"),
        (FLAT + "0a,w,2\n", "Is '0a' meant to be 'a'?"),
    ],
)
def test_what_is_wrong_or_unclear_is_refused(refused, bom, phrase):
    assert phrase in refused(bom)
