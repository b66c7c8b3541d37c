import json
from unittest.mock import patch

import openpyxl
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.plan_files.order_file import write_orders
from pyomo_lsp.tables.cells.workbook import Workbook

LOTS = [[30, 0, 30], [15, 0, 0]]


@pytest.fixture
def edited(cli, tmp_path, saved_tables):
    """Save a plan as plan.xlsx, change cells given as sheet_A1, and evaluate it."""
    tables = saved_tables(forecast="item,2027-03-01,2027-03-08,2027-03-15\na,10,20,30\nb,5,5,5\n")
    instance = lsp.import_tables(**tables, cv=0, target=0.9, holding_cost=1, setup_cost=9)
    (tmp_path / "plant.json").write_text(json.dumps(instance.to_dict()))
    (tmp_path / "lots.csv").write_text("item,2027-03-01,2027-03-08,2027-03-15\na,30,0,30\nb,15,0,0\n")
    cli("evaluate", "plant.json", "lots.csv", "--scenarios", "10", "-o", "plan.xlsx")

    def edit(**cells):
        book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
        for place, value in cells.items():
            title, cell = place.split("_")
            book[title][cell] = value
        book.save(tmp_path / "plan.xlsx")
        return instance

    return edit


def evaluated(cli, plan="plan.xlsx"):
    """Give the lots, and what was said beside the JSON."""
    ran = cli("evaluate", "plant.json", plan, "--scenarios", "10", "--json")
    return [item["production"] for item in json.loads(ran.out)["items"]], ran.err


def test_evaluate_says_which_sheet_it_read(edited, cli):
    edited()
    assert "those of the sheet 'plan'" in " ".join(cli("evaluate", "plant.json", "plan.xlsx").out.split())
    assert evaluated(cli) == (LOTS, "The lots are those of the sheet 'plan'.\n")


def test_an_edit_in_the_plan_needs_no_warning(edited, cli):
    edited(plan_B2=40)
    lots, said = evaluated(cli)
    assert lots[0] == [40, 0, 30] and "Warning" not in said


@pytest.mark.parametrize("of_plan", [{}, {"plan_B3": 20}])
def test_an_edit_in_the_orders_is_told_and_can_be_used(edited, cli, of_plan):
    edited(orders_F2=45, **of_plan)
    lots, said = evaluated(cli)
    assert lots[0] == LOTS[0]
    assert "'a' in 2027-03-01 has 45 there, not 30" in said and '"plan.xlsx#orders"' in said
    assert evaluated(cli, "plan.xlsx#orders") == (
        [[45, 0, 30], LOTS[1]],
        "The lots are those of the sheet 'orders'.\n",
    )
    assert "Warning" not in evaluated(cli, "plan.xlsx#plan")[1]


def test_orders_that_cannot_be_read_are_told(edited, cli):
    edited(orders_A2="unknown")
    assert "seems to be edited" in evaluated(cli)[1]


def test_a_program_gets_a_warning(edited):
    with pytest.warns(UserWarning, match="#orders"):
        lsp.read_plan("plan.xlsx", edited(orders_F2=45))


@pytest.mark.parametrize("plan", ["plan.xlsx", "plan.xlsx#orders"])
def test_an_edited_due_date_is_told(edited, cli, plan):
    edited(orders_E2="2027-03-08")
    lots, said = evaluated(cli, plan)
    assert lots == LOTS
    assert "row 2 is due in 2027-03-08, but by its start it arrives in 2027-03-01" in said


def test_an_order_is_moved_by_its_start(edited, cli):
    edited(orders_D2="2027-03-08", orders_E2="2027-03-08")
    lots, said = evaluated(cli, "plan.xlsx#orders")
    assert lots[0] == [0, 30, 30] and "Warning" not in said


def test_the_workbook_is_opened_once(edited):
    instance = edited(plan_B2=40)
    with patch.object(Workbook, "__init__", autospec=True, side_effect=Workbook.__init__) as opening:
        lsp.read_plan("plan.xlsx", instance)
    assert opening.call_count == 1


def test_orders_do_not_replace_a_plant_workbook(edited):
    lsp.write_instance(edited(), "plant.xlsx")
    with pytest.raises(lsp.InputError, match="overwrite a plant workbook"):
        write_orders([], "plant.xlsx")
