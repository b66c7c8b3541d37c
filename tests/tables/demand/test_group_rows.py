import numpy as np

from pyomo_lsp.tables.demand.group_rows import Lines, group_rows


def judged(figures, grand_total=None):
    """Give the names of the lines that are left out, and of those in doubt."""
    names = list(figures)
    none = np.zeros(len(names), bool)
    lines = Lines(
        figures=np.array(list(figures.values()), float),
        names=names,
        count=~none,
        is_item=none,
        is_described=none,
        grand_totals=np.array(grand_total or [], float).reshape(-1, 3),
        is_pivot=False,
    )
    return [sorted(names[found.line] for found in sums) for sums in group_rows(lines)]


ROUNDED = {
    "Pots": [16, 28, 43], "A": [10, 20, 35], "B": [5, 7, 8],
    "Trays": [9, 12, 13], "C": [4, 5, 6], "D": [5, 6, 7],
}  # fmt: skip


def test_small_sums_may_be_rounded_if_the_grand_total_bears_them_out():
    assert judged(ROUNDED, [25, 39, 57]) == [["Pots", "Trays"], []]
    assert judged(ROUNDED)[0] == []
    assert judged(ROUNDED, [49, 78, 112])[0] == []


def test_items_in_proportion_raise_no_doubt():
    assert judged({"Bread": [100] * 3, "Rolls": [60] * 3, "Buns": [40] * 3}) == [[], []]
    doors = {"Left door": [113, 127, 141], "Right door": [113, 127, 141], "Hinge": [226, 254, 282]}
    assert judged(doors) == [[], []]


def test_a_sum_among_other_items_is_in_doubt():
    jars = {"Small": [113, 127, 141], "Large": [45, 87, 12], "Lid": [158, 214, 153], "Box": [7, 90, 31]}
    assert judged(jars) == [[], ["Lid"]]
