"""The bill of materials in words, for the table of all items."""

from itertools import pairwise

from ...problem.shop import Shop

_MOST_COMPONENTS_NAMED = 8


def components_by_item(shop: Shop) -> list[str]:
    """What a unit of each item takes, in words. Where routes differ, it is the most that any takes."""
    names = shop.instance.item_names
    usage = shop.bill.most_usage
    texts = []
    for first, stop in pairwise(usage.indptr.tolist()):
        named = range(first, stop)[:_MOST_COMPONENTS_NAMED]
        parts = [
            f"{usage.data[line]:g}\N{NO-BREAK SPACE}×\N{NO-BREAK SPACE}{names[usage.indices[line]]}"
            for line in named
        ]
        if more := stop - first - len(named):
            parts.append(f"{more:,} more")
        texts.append(" · ".join(parts))
    return texts
