import numpy as np
import pytest

from pyomo_lsp.tables.layout.matching import matched

from ..building import figures_of, layout_of, refusal

WIDE = "item,W1,W2\na,1,2\nb,3,4"
ALL = np.ones((2, 2), bool)


def test_a_part_is_numbered_in_the_order_given_and_keeps_its_places():
    part = layout_of(WIDE).only([1, 0], [1])
    assert figures_of(part) == {"b": [4], "a": [2]} and part.names == ["b", "a"]
    assert part.place(1, None) == "t.csv: row 3, column 'W2'"
    assert part.subject_of(1) == "item 'b' in period W2"


def test_repeats_are_added_up_or_refused():
    layout = layout_of("week,qty\n1,5\n2,6\n1,7")
    assert figures_of(layout, 1) == {"": [12, 6]} and layout.counts().tolist() == [[2, 1]]
    assert refusal(layout.refuse_repeats, "remove one") == (
        "t.csv: row 4, column 'week': period 1 is repeated from row 2; remove one, "
        "or name the item column with --item-column"
    )


def test_a_second_table_is_matched_by_name_and_period():
    other = layout_of("item,Week 3,Week 2,Week 1\nB,-1,40,30\nc,,,\nA,-1,20,10")
    assert matched(other, None, layout_of(WIDE), "std", required=ALL).tolist() == [[10, 20], [30, 40]]


def test_what_is_not_required_may_be_blank():
    other = layout_of("item,W1,W2\na,1,\nb,3,4")
    assert matched(other, None, layout_of(WIDE), "std", required=~ALL).tolist() == [[1, 0], [3, 4]]


@pytest.mark.parametrize(
    ("text", "column", "phrase"),
    [
        ("item,W1,W2\na,1,2", None, "item 'b' has no std"),
        ("item,W2,W3\na,1,2\nb,3,4", None, "period W1 has no std"),
        ("item,W1,W2\na,1,\nb,3,4", None, "item 'a' in period W2 is blank"),
        ("item,W1,W2\na,1,2\nb,-3,4", None, "item 'b' in period W1 is negative"),
        ("item,week,std\na,W1,1\na,W2,2\nb,W1,3", 2, "item 'b' in period W2 is missing"),
    ],
)
def test_faults_of_a_second_table(text, column, phrase):
    assert phrase in refusal(matched, layout_of(text), column, layout_of(WIDE), "std", required=ALL)
