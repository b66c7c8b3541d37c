import pytest

from pyomo_lsp.tables.layout.figures import by_figure

from ..building import figures_of, layout_of, refusal


def spread(text, name=None, roles=("mean",)):
    return by_figure(layout_of(text), name, roles)


def column(layout, heading):
    return figures_of(layout, layout.table.headings.index(heading))


@pytest.mark.parametrize(
    "text",
    [
        "item,key figure,W1,W2\na,Budget,8,9\n,Forecast,1,2",
        "item,what,W1,W2\na,Budget,8,9\na,Forecast,1,2",
        "item,week,measure,value\na,1,Budget,8\na,2,Forecast,2\na,1,Forecast,1\na,2,Budget,9",
        "item,W1,,W2,\n,Budget,Forecast,Budget,Forecast\na,8,1,9,2",
    ],
)
def test_each_figure_becomes_a_column(text):
    layout, heading = spread(text)
    assert heading == "Forecast"
    assert column(layout, "Forecast") == {"a": [1, 2]} and column(layout, "Budget") == {"a": [8, 9]}


def test_a_moved_cell_is_still_named_as_in_the_file():
    layout, _ = spread("item,measure,W1,W2\na,Forecast,1,2\na,Std,1,x")
    assert "row 3, column 'W2': 'x'" in refusal(column, layout, "Std")


@pytest.mark.parametrize(
    ("first", "second", "keywords", "demand"),
    [
        ("Last forecast", "Consensus forecast", {}, "Consensus forecast"),
        ("Forecast", "Budget", {"name": "budget"}, "Budget"),
        ("Forecast", "Actuals", {"roles": ("sales", "mean")}, "Actuals"),
        ("Demand", "Budget", {"roles": ("sales", "mean")}, "Demand"),
        ("p10", "p90", {}, None),
    ],
)
def test_which_figure_is_the_demand(first, second, keywords, demand):
    assert spread(f"item,measure,W1,W2\na,{first},1,2\na,{second},8,9", **keywords)[1] == demand


def test_repeated_records_keep_their_partners():
    layout, _ = spread("item,week,measure,qty\na,1,mean,10\na,1,std,1\na,1,mean,20\na,1,std,2")
    assert layout.table.cells[:, -2:].tolist() == [["10", "1"], ["20", "2"]]


def test_numbered_scenarios_are_sample_paths():
    layout, _ = spread("week,scenario,qty\n" + "\n".join(f"1,{n},9" for n in range(5)))
    assert layout.table.headings[1:] == [f"sample {n}" for n in range(1, 6)]


def test_an_item_without_the_demand_is_warned_of():
    layout, _ = spread("item,measure,W1,W2\na,Forecast,1,2\na,Budget,8,9\nb,Budget,8,9")
    assert layout.names == ["a"] and "ignored: 'b'" in layout.table.warnings[0]


def test_a_column_that_tells_no_repeats_apart_changes_nothing():
    layout, _ = spread("item,version,W1,W2\na,v1,1,2\na,v1,8,9")
    assert figures_of(layout) == {"a": [9, 11]}


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("item,version,W1,W2\na,high,1,2\na,base,8,9", '--only "version=high"'),
        (",Ours,,Theirs,\nitem,W1,W2,W1,W2\na,1,2,8,9", '--mean-column "Ours"'),
        ("item,week,measure\na,1,Forecast\na,1,Budget", "no column beside column 'measure' holds numbers"),
    ],
)
def test_figures_are_never_added_up(text, phrase):
    assert phrase in refusal(spread, text)


@pytest.mark.parametrize("reps", [("Ann", "Bob"), ("1", "2")])
def test_a_sales_rep_is_no_sample_path(reps):
    layout, _ = spread("item,week,rep,qty\na,1,{},5\na,1,{},6".format(*reps))
    assert column(layout, "qty") == {"a": [11]}
