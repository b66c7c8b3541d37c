import numpy as np
import pytest

import pyomo_lsp as lsp

from ..building import refusal, warnings
from ..conftest import WEEKS

COLD = "store,capacity\nCold,50\n"
TWO = "store,capacity\nCold,50\nDry,80\n"
SPACE = "item,space\na,2\nb,3\n"
PLACED = "item,store,space\na,cold,2\nb,Dry,3\n"
HARD = [np.inf] * 3
APART = [{"Cold": 2}, {"Dry": 3}]


def by_week(heading, *cells):
    return f"week,{heading}\n" + "".join(f"2027-W{9 + t:02},{own}\n" for t, own in enumerate(cells))


@pytest.mark.parametrize(
    ("table", "name", "capacity", "cost"),
    [
        (COLD, "Cold", [50] * 3, HARD),
        ("Capacity\n50\n", "store", [50] * 3, HARD),
        ("Name,Pallet places,Overflow cost per pallet\nCold,50,2\n", "Cold", [50] * 3, [2] * 3),
        ("Stores\n\nWarehouse,Used,Capacity m3\nCold,7,50\nTotal,7,50\n", "Cold", [50] * 3, HARD),
        ("Lager,Kapazität,Overflow cost per pallet and year\nCold,50,104\n", "Cold", [50] * 3, [2] * 3),
        ("store,overflow cost,2027-W09,2027-W10,2027-W11\nCold,2,50,0,30\n", "Cold", [50, 0, 30], [2] * 3),
        (by_week("store,capacity,overflow cost", "C,5,2", "C,4,", "C,3,"), "C", [5, 4, 3], [2] * 3),
        (by_week("capacity,overflow cost", "5,1", "4,2", "3,3"), "store", [5, 4, 3], [1, 2, 3]),
    ],
)
def test_layouts(imported, said, table, name, capacity, cost):
    [store] = imported(stores=table, items=SPACE).stores
    assert (store.name, store.capacity.tolist(), store.overflow_cost.tolist()) == (name, capacity, cost)
    assert not warnings(said)


def test_stores_may_run_across(imported):
    stores = imported(stores=by_week("Cold,Dry", "5,8", "4,8", "3,8"), items=PLACED).stores
    assert {own.name: own.capacity.tolist() for own in stores} == {"Cold": [5, 4, 3], "Dry": [8, 8, 8]}


@pytest.mark.parametrize(
    ("keywords", "space"),
    [
        ({"stores": COLD, "space": 1}, [{"Cold": 1}, {"Cold": 1}]),
        ({"stores": COLD, "items": "item,space\na,2\nb,\n", "space": 1}, [{"Cold": 2}, {"Cold": 1}]),
        ({"stores": COLD, "items": "item,location,space\na,R1,2\nb,R2,0\n"}, [{"Cold": 2}, {}]),
        ({"stores": COLD, "items": "item,store,space\na,Cold,2\nb,,3\n"}, [{"Cold": 2}, {}]),
        ({"stores": COLD, "items": "item,Cold,space\na,70,2\nb,80,\n"}, [{"Cold": 2}, {}]),
        ({"stores": TWO, "items": PLACED}, APART),
        (
            {
                "stores": "store,capacity,overflow cost\n,m3,$\nCold,5,1\n",
                "items": "item,cube (l)\na,2\nb,\n",
            },
            [{"Cold": 0.002}, {}],
        ),
        ({"stores": TWO, "items": PLACED + "a,Dry,1\n"}, [{"Cold": 2, "Dry": 1}, {"Dry": 3}]),
        ({"stores": TWO, "items": "item,warehouse\na,Cold\nb,Dry\n", "space": 1}, [{"Cold": 1}, {"Dry": 1}]),
        ({"stores": TWO, "items": "item,Space in Cold,Space (Dry)\na,2,\nb,,3\n"}, APART),
        (
            {
                "stores": "store,capacity,unit\nCold,50,m³\nDry,80,pallets\n",
                "items": "item,store,Volume (l),Units per pallet\na,Cold,20,5\nb,Dry,30,8\n",
            },
            [{"Cold": 0.02}, {"Dry": 0.125}],
        ),
        (
            {"stores": "store,capacity (t)\nCold,5\n", "items": "item,Mass (kg)\na,2\nb,\n"}
            | {"columns": {"space": "Mass (kg)"}},
            [{"Cold": 0.002}, {}],
        ),
    ],
)
def test_the_space_of_items(imported, said, keywords, space):
    assert list(map(dict, imported(**keywords).space)) == space
    assert not warnings(said)


def test_without_stores_space_is_not_read(imported, said):
    assert imported().to_dict() == imported(items=PLACED).to_dict()
    assert "give them with --stores" in warnings(said)


@pytest.mark.parametrize(
    ("stores", "items", "phrase"),
    [
        ("store,capacity,overflow cost\nCold,50,0\n", SPACE, "for a hard limit, leave the cost blank"),
        ("store,capacity,Rent\nCold,50,3\n", SPACE, '--column overflow_cost="Rent"'),
        (TWO, "item,Cold,Dry\na,2,\nb,,3\n", "head it 'Space in Cold'"),
        (COLD, "item,volume\na,2\nb,3\n", "put a unit such as (m3) into both headings"),
        (COLD, "item,store,space\na,Cold,2\nb,Cold,\n", "have a store but no space take none: 'b'"),
    ],
)
def test_doubts(imported, said, stores, items, phrase):
    imported(stores=stores, items=items)
    assert phrase in warnings(said)


DAILY = "date,capacity\n" + "".join(f"2027-03-{day:02},50\n" for day in range(1, 22))
IN_PALLETS = "store,capacity (pallets)\nCold,50\n"


@pytest.mark.parametrize(
    ("keywords", "phrase", "mended"),
    [
        ({"stores": None, "space": 1}, "with --stores", {"stores": COLD}),
        ({"items": None}, "no item takes space in 'Cold'", {"space": 1}),
        ({"stores": TWO}, "or the columns 'Store' and 'Space'", {"items": PLACED}),
        ({"stores": TWO, "items": "item,Space in Cold\na,1\n"}, "in 'Dry'", {"stores": COLD}),
        ({"items": "item,Pallet\na,2\n"}, "--column space=HEADING", {"columns": {"space": "Pallet"}}),
        ({"items": PLACED}, "row 3, column 'store': there is no store 'Dry'", {"stores": TWO}),
        ({"items": PLACED}, "or leave the cell blank", {"items": PLACED.replace("Dry", "")}),
        ({"items": "item,space\na,-2\n"}, "row 2, column 'space': must be 0 or more", {"items": SPACE}),
        ({"items": "item,cube,m2\na,1,2\n"}, "could both be the space", {"columns": {"space": "m2"}}),
        (
            {"stores": IN_PALLETS, "items": "item,volume (m3)\na,2\n"},
            "counts in m3, but store 'Cold' in pallets",
            {"items": "item,pallets per unit\na,2\n"},
        ),
        ({"stores": "store,capacity\nCold,\n"}, "capacity of store 'Cold' in period", {"stores": COLD}),
        (
            {"stores": TWO.replace("Dry", "")},
            "the store is blank; fill it in",
            {"stores": TWO, "items": PLACED},
        ),
        (
            {"stores": "store,capacity\n,5\n,6\n"},
            "row 2, column 'store': the store is blank",
            {"stores": COLD},
        ),
        ({"stores": TWO.replace("Dry", "COLD")}, "may be one store", {"stores": COLD}),
        ({"stores": TWO.replace("Dry", "Cold")}, "give one row for each store", {"stores": COLD}),
        (
            {"stores": TWO.replace("store", "Hall"), "items": PLACED},
            "--column store=HEADING",
            {"columns": {"store": "Hall"}},
        ),
        ({"stores": "store,Low,High\nCold,1,9\n"}, "--column capacity=", {"columns": {"capacity": "High"}}),
        ({"stores": DAILY}, "space cannot be added up", {"stores": by_week("capacity", 5, 5, 5)}),
        ({"stores": by_week("capacity", 5, 5)}, "period 2027-03-15 has no capacity", {"horizon": 2}),
        (
            {"stores": by_week("capacity,overflow cost", "5,1", "5,", "5,2")},
            "row 3, column 'overflow cost': the overflow_cost of period 2027-W10 is blank; fill it in",
            {"stores": by_week("capacity,overflow cost", "5,1", "5,1", "5,2")},
        ),
        (
            {"stores": by_week("capacity,unit", "5,m3", "5,l", "5,m3")},
            "has several units",
            {"stores": by_week("capacity,unit", "5,m3", "5,m3", "5,m3")},
        ),
        (
            {"stores": "store,capacity,2027-W09,2027-W10,2027-W11\nCold,9,5,5,5\n"},
            "could both be the capacity; keep one",
            {"stores": COLD},
        ),
    ],
)
def test_faults_and_their_advice(imported, keywords, phrase, mended):
    keywords = {"stores": COLD, "items": SPACE} | keywords
    assert phrase in refusal(imported, **keywords)
    assert imported(**keywords | mended).stores


def test_the_command_takes_every_flag(cli, saved_tables):
    paths = saved_tables(forecast=WEEKS, stores=COLD, items="item,ABC\na,A\nb,\n")
    tables = [str(paths["forecast"]), "--stores", str(paths["stores"]), "--items", str(paths["items"])]
    flags = (
        "--cv 0.1 --holding-cost 1 --setup-cost 9 --space 2 --max-cover 1 --service-weight 3 --group C "
        "--group-target A=98% --group-target C=0.9 --carry-over --initial-setup b -o plant.json"
    )
    ran = cli("import", *tables, *flags.split())
    assert "Stores: 'Cold' (2 items, room for 50, no overflow)" in ran.out
    plant = lsp.read_instance("plant.json").to_dict()
    assert (plant["initial_setup"], plant["service"]["groups"]) == ("b", {"A": 0.98, "C": 0.9})
    assert plant["items"][1].items() >= {"max_cover": 1, "service_weight": 3, "space": {"Cold": 2}}.items()
    assert "'A' is given twice" in cli("import", *tables, *flags.split(), "--group-target", "A=90%").err
    assert "write it as GROUP=LEVEL" in cli("import", *tables, *flags.split(), "--group-target", "90%").err
