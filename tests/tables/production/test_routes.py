import pytest

from ..building import refusal

ONE_ITEM = "item,W1,W2\na,5,6\n"


@pytest.fixture
def routes(imported):
    def read(table, **keywords):
        data = imported(forecast=ONE_ITEM, routes=table, **keywords).to_dict()
        return {route.pop("name"): route for route in data["items"][0]["routes"]}

    return read


def unit_times(routes):
    return {
        name: {m: use["unit_time"] for m, use in own.get("uses", {}).items()} for name, own in routes.items()
    }


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("item,machine,unit time\na,P1,2\n,P2,3\n", {"P1": {"P1": 2}, "P2": {"P2": 3}}),
        ("item,route,machine,unit time\na,main,P1,2\na,main,crew,3\n", {"main": {"P1": 2, "crew": 3}}),
        ("item,op,machine,unit time\na,10,P1,2\na,20,p1,3\n", {"P1": {"P1": 5}}),
        (
            "item,op,machine,unit time\na,10,P1,2\na,10,P2,3\na,20,pack,1\n",
            {"P1 + pack": {"P1": 2, "pack": 1}, "P2 + pack": {"P2": 3, "pack": 1}},
        ),
        ("item,machine,unit time\na,P1,\na,Bought in,\n", {"P1": {"P1": 7}, "Bought in": {}}),
    ],
    ids=["alternatives", "one name", "steps on one machine", "a choice for one step", "a purchase"],
)
def test_rows_make_routes(routes, table, expected):
    assert unit_times(routes(table, unit_time=7)) == expected


def test_steps_add_their_costs_and_keep_the_tightest_lot_rules(routes):
    [route] = routes("item,op,machine,setup cost,min lot,max lot\na,1,P1,4,10,90\na,2,P2,4,20,80\n").values()
    assert (route["setup_cost"], route["min_lot"], route["max_lot"]) == (8, 20, 80)


def test_a_cost_that_each_row_of_a_route_repeats_counts_once(routes):
    assert routes("item,route,machine,setup cost\na,r,P1,4\na,r,crew,4\n")["r"]["setup_cost"] == 4


def test_the_item_table_may_name_the_machines(imported):
    data = imported(items="item,line\na,P2\nb,P1\n", capacity="machine,hours\nP1,40\nP2,30\n").to_dict()
    assert [entry["routes"][0]["name"] for entry in data["items"]] == ["P2", "P1"]


def test_one_capacity_holds_for_each_machine(imported, said):
    data = imported(routes="item,machine\na,P1\nb,P2\n", capacity="capacity\n40\n").to_dict()
    assert [resource["capacity"] for resource in data["resources"]] == [40, 40]
    assert "Default: the same capacity for each of 2 machines" in said


@pytest.mark.parametrize(
    ("table", "phrase"),
    [
        ("item,machine\na,P1\n", "item 'b' has no route"),
        ("item,machine\na,P1\nb,P3\n", "'P3' has no capacity"),
        ("item,machine,unit time\na,P1,1\nb,,1\n", "the machine is blank"),
        ("item,machine\na,P1\nb,P2\nb,P2\n", "routes.csv: item 'b' has 2 routes on 'P2'; keep one row"),
        ("thing,machine\na,P1\n", "has no item column"),
        ("item,op,machine\nb,1,P1\n" + "".join(f"a,{n},P1\na,{n},P2\n" for n in range(4)), "has 16 routes"),
    ],
)
def test_faults(imported, table, phrase):
    assert phrase in refusal(imported, routes=table, capacity="machine,hours\nP1,40\nP2,30\n")
