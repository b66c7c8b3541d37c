import numpy as np

import pyomo_lsp as lsp
from pyomo_lsp.problem.editing import in_periods, with_firm_lots

from ..samples import presses, shop


def sliced(data, periods):
    """In these samples, every list of four is by period."""
    if isinstance(data, dict):
        return {key: sliced(value, periods) for key, value in data.items()}
    if isinstance(data, list):
        return data[periods] if len(data) == 4 else [sliced(value, periods) for value in data]
    return data


def test_some_periods_are_the_instance_of_the_sliced_file():
    routed = presses()
    routed["items"][0]["routes"][0] |= {
        "unit_cost": [1, 2, 3, 4],
        "uses": {"small": {"unit_time": [4, 3, 2, 1]}},
    }
    single = shop(capacity=[400, 410, 420, 430], overtime=[1, 2, 3, 4], periods=list("abcd"))
    for data in (routed, single):
        expected = lsp.Instance.from_dict(sliced(data, slice(0, 3)))
        assert in_periods(lsp.Instance.from_dict(data), slice(0, 3)) == expected


def test_firm_lots_go_to_the_routes_or_else_to_the_items():
    lots = np.full((2, 3, 4), np.nan)
    lots[1, 0, 2] = 7
    routed = with_firm_lots(lsp.Instance.from_dict(presses()), lots).to_dict()
    assert routed["items"][1]["routes"][0]["firm_lots"] == [None, None, 7, None]
    single = with_firm_lots(lsp.Instance.from_dict(shop()), lots[:, :1]).to_dict()
    assert [entry.get("firm_lots") for entry in single["items"]] == [None, [None, None, 7, None]]
