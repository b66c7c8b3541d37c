import pytest

from pyomo_lsp.cli.layout import paragraph, table


@pytest.fixture(autouse=True)
def narrow_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")


def test_texts_stand_left_and_figures_right_even_with_wide_letters():
    assert (
        table([["Item", "Route", "Lot"], ["箱", "x", "5"]], texts=2) == "Item  Route  Lot\n箱    x        5"
    )


def test_a_wide_table_is_split_and_repeats_its_names():
    assert table([["name", "a" * 16, "b" * 16, "c"]]) == f"name  {'a' * 16}  {'b' * 16}\n\nname  c"


def test_a_long_name_keeps_its_ending():
    assert table([["x" * 40 + "-blue-7"]]) == "x" * 24 + "…-blue-7"


def test_a_flag_is_never_broken():
    assert paragraph("w" * 32 + " --time-limit", "  ") == "w" * 32 + "\n  --time-limit"
