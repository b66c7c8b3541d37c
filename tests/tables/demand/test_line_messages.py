import numpy as np

from pyomo_lsp.tables.demand.line_messages import LineMessages

from ..building import layout_of


def messages():
    layout = layout_of("Item,W1,W2\nA,1,5\nB,2,7\nKit,3,12\n")
    return LineMessages(layout.table, layout.names, np.arange(3), layout.item, layout.row)


def test_a_line_in_doubt_is_named_with_its_row_and_its_flag():
    own = messages()
    own.doubt([2], "add up others")
    assert own.table.warnings == [
        "these count, but may be totals that add up others: 'Kit' (row 4). If they are, leave them out with "
        '--exclude "Item=Kit".'
    ]


def test_a_confirmed_sum_is_only_remarked_on():
    own = messages()
    own.left_out([2], is_confirmed=True)
    assert "'Kit' (row 4)" in own.table.remarks[-1] and not own.table.warnings
