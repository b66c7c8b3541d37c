import pytest

from ...building import refusal


@pytest.fixture
def taken(imported):
    """Import a bill for the products a and b, and give what each parent takes."""

    def read(bom, **keywords):
        items = imported(bom=bom, **keywords).to_dict()["items"]
        return {item["name"]: item["components"] for item in items if item.get("components")}

    return read


@pytest.fixture
def refused(taken):
    return lambda bom, **keywords: refusal(taken, bom, **keywords)


@pytest.fixture
def told(said):
    """Tell whether a line of the summary has the phrase; with `warned`, a warning."""
    return lambda phrase, warned=False: any(
        phrase in line and line.startswith("Warning") == warned for line in said
    )
