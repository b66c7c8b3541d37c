import pytest

from pyomo_lsp.tables.cells.columns import mean_columns, quantile_columns, value_column

from ..building import refusal, table_of


def with_numbers(headings, **dialect):
    return table_of(f"ds,{headings}\n2027-01-01" + ",5" * len(headings.split(",")), **dialect)


@pytest.mark.parametrize(
    ("headings", "chosen"),
    [
        ("x,Forecast", "Forecast"),
        ("x,Units sold", "Units sold"),
        ("Setup cost,Total,x", "x"),
        ("y,AutoETS,AutoETS-lo-80,AutoETS-hi-80", "AutoETS"),
        ("p10,p50,p90", "p50"),
        ("p10,p25,p75,p90", "p25,p75"),
        ("sim1,sim2,sim3", "sim1,sim2,sim3"),
        ("mean,p10,p50,p90", "mean"),
    ],
)
def test_the_columns_of_the_mean(headings, chosen):
    table = with_numbers(headings)
    assert [table.headings[c] for c in mean_columns(table, None)] == chosen.split(",")


def test_a_column_named_as_the_quantity_is_the_demand():
    assert value_column(with_numbers("forecast,x", columns={"quantity": ["x"]}), "mean") == 2


def test_the_only_numbers_serve_any_role_but_the_demand():
    assert value_column(with_numbers("Setup time"), "capacity") == 1
    assert "--mean-column" in refusal(value_column, with_numbers("Setup time"), "mean")


def test_a_choice_is_left_to_the_user():
    assert "which of 'x', 'z' holds the std?" in refusal(value_column, with_numbers("x,z"), "std")
    assert "holds the mean" in refusal(mean_columns, with_numbers("p10,p60"), None)


def test_quantiles_are_those_of_one_model():
    table = with_numbers("a-p90,a-p10,b-p20")
    assert list(quantile_columns(table, "A").items()) == [(0.1, 2), (0.9, 1)]
    assert quantile_columns(table, None) == {}
