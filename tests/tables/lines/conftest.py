import pytest

from ..demand.conftest import history

__all__ = ["history"]


@pytest.fixture
def sum_as(imported, history):
    """Give the sum of the lines that count, when a table is read as one of these kinds."""

    def read(kind, text, **keywords):
        match kind:
            case "demand":
                return imported(forecast=text, bucket="week", **keywords).demand_mean.sum()
            case "history":
                return history(text, bucket="week", **keywords).demand.sum()
            case "supply":
                return imported(orders=text, **keywords).receipts.sum()
            case "stock":
                return imported(stock=text, **keywords).initial_inventory.sum()
            case "firm":
                firm = text.replace("due", "start")
                return imported(firm=firm, **keywords).to_dict()["items"][0]["firm_lots"][0]

    return read
