import csv
import random
from collections import Counter, deque
from itertools import accumulate
from pathlib import Path

import openpyxl
import pytest

import pyomo_lsp as lsp
from pyomo_lsp.cli.peg_display import describe_pegs

from ..samples import item, plant
from .plans import BIKE_LOTS, bikes

PERIODS = 5
ROUTES = 2


def pegs(data, lots, name):
    found = lsp.peg(lsp.Instance.from_dict(data), lsp.Plan(lots), name)
    return [(p.start, p.direct, p.use, p.for_item, p.period, p.quantity, p.for_quantity) for p in found]


def test_a_lot_is_followed_up_to_the_products():
    assert pegs(bikes(), BIKE_LOTS, "rim") == [
        ("1", True, "lot", "wheel", "2", 75, 75),
        ("1", True, "left over", "rim", "", 5, 5),
        ("1", False, "lot", "bike", "2", 62.5, 25),
        ("1", False, "demand", "bike", "2", 25, 10),
        ("1", False, "demand", "wheel", "2", 5, 4),
        ("1", False, "demand", "bike", "3", 37.5, 15),
        ("1", False, "demand", "wheel", "3", 5, 4),
        ("1", False, "left over", "wheel", "", 2.5, 2),
    ]


def test_a_plant_without_a_bill_pegs_to_demand():
    data = plant(item("a", [4.4, 2.9, 3], initial_inventory=-1, safety_stock=1))
    uses = {(row[0], row[2], row[4]): row[5] for row in pegs(data, [[0, 8.3, 5]], "a")}
    first = {("2", "opening backlog", ""): 1, ("2", "late demand", "1"): 4.4, ("2", "demand", "2"): 2.9}
    second = {("3", "demand", "3"): 3, ("3", "safety stock", ""): 1, ("3", "left over", ""): 1}
    assert uses == first | second


def test_too_few_components_cover_only_the_start_of_a_lot():
    data = plant(item("top", [4, 6], components={"part": 1}), item("part", [0, 0]))
    assert pegs(data, [[10, 0], [5, 0]], "part") == [
        ("1", True, "lot", "top", "1", 5, 5),
        ("1", False, "demand", "top", "1", 4, 4),
        ("1", False, "demand", "top", "2", 1, 1),
    ]


def random_plant(rng, most, count=5):
    """Whole units throughout. Item k takes only later items, and open orders make up for what they lack.

    A unit takes up to `most` of a component, and up to so many are started for each that arrives.
    """
    lots = [
        [[rng.choice([0, 0, 2, 4, 6]) for _ in range(PERIODS)] for _ in range(ROUTES)] for _ in range(count)
    ]
    items = []
    for k in range(count):
        routes = [
            {
                "name": f"r{r}",
                "components": {
                    str(c): rng.randint(1, most) for c in range(k + 1, count) if rng.random() < 0.5
                },
            }
            for r in range(ROUTES)
        ]
        entry = item(str(k), [rng.choice([0, 0, 3, 5]) for _ in range(PERIODS)], routes=routes)
        entry |= {
            "yield": rng.choice([1, 1, 1 / most]),
            "lead_time": rng.randint(0, 2),
            "safety_stock": rng.randint(0, 2),
        }
        entry |= {
            "initial_inventory": rng.randint(-3, 6),
            "receipts": [rng.choice([0, 0, 2]) for _ in range(PERIODS)],
        }
        items.append(entry)
        stock = max(entry["initial_inventory"], 0)
        for t in range(PERIODS):
            stock += change_in_stock(items, lots, k, t)
            entry["receipts"][t] += max(-stock, 0)
            stock = max(stock, 0)
    return plant(*items, resources=[{"name": "idle", "capacity": 1}]), lots


def takers(items, k):
    for parent, entry in enumerate(items):
        for r, route in enumerate(entry["routes"]):
            if usage := route["components"].get(str(k)):
                yield parent, r, usage


def change_in_stock(items, lots, k, t):
    """Before any sale."""
    start = t - items[k]["lead_time"]
    arriving = int(items[k]["yield"] * sum(route[start] for route in lots[k])) if start >= 0 else 0
    taken = sum(usage * lots[parent][r][t] for parent, r, usage in takers(items, k))
    return items[k]["receipts"][t] + arriving - taken


class Stockroom:
    """Hands out every unit singly. A unit is a count of what it holds of each lot of the traced item."""

    def __init__(self, items, lots, traced):
        self.items = items
        self.lots = lots
        self.traced = traced
        self.quantities = Counter()
        self.covered = Counter()
        self.inside = {}
        for k in reversed(range(len(items))):
            self.run(k)

    def note(self, unit, *key):
        for lot, quantity in unit.items():
            self.quantities[*lot, *key] += quantity
            self.covered[*lot, *key] += 1

    def good_units(self, k, r, start):
        size = self.lots[k][r][start]
        step = round(1 / self.items[k]["yield"])
        if k == self.traced:
            lot = (f"r{r}", str(start + 1))
            for _ in range(size - size // step):
                self.note({lot: 1}, True, "scrap", str(k), "", "")
            return [Counter({lot: 1}) for _ in range(size // step)]
        units = [Counter() for _ in range(size // step)]
        for number in range(size):
            for is_direct in (True, False):
                held = self.inside.get((k, r, start, number, is_direct), Counter())
                self.note(held, is_direct, "lot", str(k), f"r{r}", str(start + 1))
                units[number // step] += held
        return units

    def run(self, k):
        entry = self.items[k]
        own = k == self.traced
        shelf = deque(Counter() for _ in range(entry["initial_inventory"]))
        waiting = deque([None] * -entry["initial_inventory"])
        for t in range(PERIODS):
            shelf += [Counter() for _ in range(entry["receipts"][t])]
            for r in range(ROUTES if t >= entry["lead_time"] else 0):
                shelf += self.good_units(k, r, t - entry["lead_time"])
            for parent, r, usage in takers(self.items, k):
                for number in range(usage * self.lots[parent][r][t]):
                    self.inside.setdefault((parent, r, t, number // usage, own), Counter()).update(
                        shelf.popleft()
                    )
            waiting += [t] * entry["demand_mean"][t]
            to_come = (change_in_stock(self.items, self.lots, k, later) for later in range(t + 1, PERIODS))
            needed_later = -min(accumulate(to_come, initial=0))
            while waiting and len(shelf) > needed_later:
                since = waiting.popleft()
                use = {None: "opening backlog", t: "demand"}.get(since, "late demand")
                self.note(shelf.popleft(), own, use, str(k), "", "" if since is None else str(since + 1))
        for number, unit in enumerate(shelf):
            self.note(
                unit, own, "safety stock" if number < entry["safety_stock"] else "left over", str(k), "", ""
            )
        for start in range(PERIODS - entry["lead_time"], PERIODS):
            for r in range(ROUTES):
                for unit in self.good_units(k, r, start):
                    self.note(unit, own, "past the horizon", str(k), "", "")


def test_pegs_are_those_of_handing_out_each_unit():
    uses = set()
    for seed in range(40):
        most = 2 if seed % 4 else 1
        data, lots = random_plant(random.Random(seed), most)
        instance = lsp.Instance.from_dict(data)
        for traced in (2, 4):
            found = lsp.peg(instance, lsp.Plan.by_route(lots), str(traced))
            by_key = {
                (p.route, p.start, p.direct, p.use, p.for_item, p.for_route, p.period): p for p in found
            }
            expected = Stockroom(data["items"], lots, traced)
            assert len(by_key) == len(found)
            assert {key: p.quantity for key, p in by_key.items()} == pytest.approx(expected.quantities), seed
            if most == 1:  # or else a lot may cover a part of a unit, which the stockroom counts as whole
                assert {key: p.for_quantity for key, p in by_key.items()} == expected.covered, seed
            uses |= {p.use for p in found}
    assert len(uses) == 8


def test_a_ladder_with_more_paths_than_can_be_listed():
    levels = 100
    items = []
    for level in range(levels):
        below = {f"{side}{level + 1}": 0.5 for side in "ab" if level + 1 < levels}
        items += [item(f"{side}{level}", [0, 0] if level else [3, 5], components=below) for side in "ab"]
    found = pegs(plant(*items), [[3, 5]] * len(items), f"a{levels - 1}")
    final = Counter({(row[0], row[3], row[4]): row[5] for row in found if row[2] == "demand"})
    assert {row[2] for row in found} == {"lot", "demand"} and len(found) <= 2 * len(items)
    for start, size in (("1", 3), ("2", 5)):
        assert final[start, "a0", start] + final[start, "b0", start] == pytest.approx(size)


@pytest.fixture
def run_peg(cli):
    data = bikes()
    data["items"][0]["name"] = "=BIKE"
    instance = lsp.Instance.from_dict(data)
    lsp.write_instance(instance, "bikes.json")
    lsp.write_orders(lsp.orders(instance, lsp.Plan(BIKE_LOTS)), "orders.csv")
    return lambda *arguments: cli("peg", "bikes.json", "orders.csv", *arguments)


def test_the_terminal_shows_the_next_use_and_the_last(run_peg):
    lines = [" ".join(line.split()) for line in run_peg("rim").out.splitlines()]
    assert lines[-11:-6] == [
        "Lot of 80, start 1, due 2:",
        "Use Item Period Quantity Covers",
        "Goes to lot wheel 2 75 75",
        "left over rim 5 5",
        "Then to lot =BIKE 2 62.50 25",
    ]
    assert lines[-6:-4] == ["In the end left over rim 5 5", "demand =BIKE 2 25 10"]
    assert "In the end" not in run_peg("=BIKE").out


def test_files_and_json_have_the_same_rows_and_text_stays_text(run_peg):
    rows = run_peg("wheel", "--json", "-o", "p.csv", "-o", "p.xlsx").json
    assert sum(row["quantity"] for row in rows if row["direct"]) == 75
    sheet = openpyxl.load_workbook("p.xlsx")["pegs"]
    assert list(sheet.values) == [
        tuple(rows[0]),
        *(tuple(None if cell == "" else cell for cell in row.values()) for row in rows),
    ]
    assert sheet["I2"].value == "=BIKE" and sheet["I2"].data_type == "s"
    saved = list(csv.DictReader(Path("p.csv").read_text("utf-8-sig").splitlines()))
    assert len(saved) == len(rows) and saved[0]["for_item"] == "'=BIKE"


def test_the_same_units_on_many_levels_are_not_added_up():
    chain = [item(f"p{n}", [0 if n else 7], components={f"p{n + 1}": 1} if n < 19 else {}) for n in range(20)]
    instance = lsp.Instance.from_dict(plant(*chain))
    text = describe_pegs("p19", lsp.peg(instance, lsp.Plan([[7]] * 20), "p19"))
    assert "6 more In the end" in " ".join(text.split())


def test_a_long_list_is_cut_and_still_adds_up(cli):
    instance = lsp.Instance.from_dict(plant(item("a", list(range(1, 16))), item("idle", [0] * 15)))
    lsp.write_instance(instance, "a.json")
    Path("lots.csv").write_text("item,start,quantity\na,1,120\n")
    out = cli("peg", "a.json", "lots.csv", "a").out
    assert "3 more 6" in " ".join(out.split()) and "saves them all" in out
    assert "has no lots" in cli("peg", "a.json", "lots.csv", "idle").out


@pytest.mark.parametrize(
    ("name", "advice"),
    [("weel", "did you mean 'wheel'?"), ("bike", "did you mean '=BIKE'?"), ("zzz", "use one of")],
)
def test_an_unknown_item_gets_a_suggestion(run_peg, name, advice):
    ran = run_peg(name, "-o", "p.csv")
    assert ran.code == 2 and advice in ran.err and not Path("p.csv").exists()


def test_wrong_arguments_in_python():
    instance = lsp.Instance.from_dict(bikes())
    with pytest.raises(lsp.InputError, match=r"expected an? (Instance|Plan), not"):
        lsp.peg(instance, BIKE_LOTS, "rim")
    with pytest.raises(lsp.InputError, match="item must be a name"):
        lsp.peg(instance, lsp.Plan(BIKE_LOTS), 2)
