"""Instances that between them use every key."""

import random

AWKWARD = [
    "007", "7", "1.10", "1E5", " a ", "a", "A", "a ", "\xa0a", "é", "e\u0301", "TRUE", "a\nb", "a\r\nb",
    "Total", "Grand total", "Sum", "#N/A", "#REF!", "NA", "-", "=1+1", "=SUM(A1:A2)", "+x", "@x", "'x", '"x"',
    '"', '""', "x\x00", "\x01", "a\tb", "\ufffe", "_x000D_", "_x005F_", "x005F_", "_x005F_x000D_", "<&>",
    "a\\b", "item", "route", "machine", "notes", "figure", "nothing", "unlimited", "by period", "2027-01-04",
    "5%", "pyomo-lsp format version", "Jan", "30 min", "😀", "x" * 300,
]  # fmt: skip
CALENDARS = [
    ["1", "2", "3"],
    ["3", "1", "2"],
    ["Jan", "Jan", "Feb"],
    ["Nov", "Dec", "Jan"],
    ["W1", "W2", "W9"],
    ["2027-01-04", "2027-01-11", "2027-01-18"],
    ["2027-01-18", "2027-01-04", "2027-01-11"],
    ["2027-01-04 06:00", "2027-01-04 14:00", "2027-01-04 22:00"],
    ["01/02/2027", "01/03/2027", "02/02/2027"],
    ["4.1.2027", "11.1.2027", "18.1.2027"],
    ["1900-02-28", "2027-02-30", "0001-01-01"],
    ["before", "W1", "W2"],
    ["spring", "summer", "autumn"],
    ["46391", "46398", "46405"],
]


def on_one_machine():
    return {
        "name": "one press",
        "periods": ["2027-01-04", "2027-01-11", "2027-01-18"],
        "capacity": [900, 0.1 + 0.2, 950.5],
        "overtime": None,
        "overtime_cost": 1.5,
        "carry_over": True,
        "initial_setup": "007",
        "frozen_periods": 1,
        "cover_demand": True,
        "service": {"measure": "gamma", "target": 0.9, "scope": "separate", "groups": {"A": 0.975}},
        "stores": [
            {"name": "yard", "capacity": [50, 60, 70], "overflow_cost": 2},
            {"name": "shed", "capacity": 9},
        ],
        "items": [
            {
                "name": "007",
                "description": "=1+1",
                "demand_mean": [10, 1 / 3, 30],
                "demand_std": [1, 2, 3],
                "distribution": "gamma",
                "holding_cost": [1, 2, 3],
                "setup_cost": 50,
                "setup_time": 5,
                "unit_time": 0.5,
                "unit_cost": 2,
                "backlog_cost": 3,
                "initial_inventory": -4,
                "receipts": [0, 7, 0],
                "firm_lots": [20, None, 0],
                "lead_time": 1,
                "lot_multiple": 5,
                "min_lot": 10,
                "max_lot": 100,
                "safety_stock": 0,
                "min_service": 0.8,
                "min_alpha": 0.7,
                "yield": 0.98,
                "components": {" a ": 2},
                "group": "A",
                "service_weight": 3,
                "max_cover": 0,
                "space": {"yard": 1.5, "shed": 0},
            },
            {
                "name": "Total",
                "demand_mean": [1, 2, 3],
                "cumulative_std": [1, 2, 2],
                "holding_cost": 1,
                "setup_cost": 2,
            },
            {"name": " a ", "holding_cost": 1, "setup_cost": 0},
        ],
    }


def on_several_machines():
    press = {"name": "press", "capacity": 500, "overtime": [1, 2, 3], "overtime_cost": 2}
    uses = {"press": {"setup_time": [4, 5, 6], "unit_time": 0.5}, "crew": {"setup_time": 4, "unit_time": 0}}
    own = {"setup_cost": 9, "unit_cost": [1, 2, 1], "min_lot": 0, "max_lot": 80, "firm_lots": [None, 0, 12]}
    return {
        "name": "two presses",
        "resources": [press | {"carry_over": True, "initial_setup": "lid"}, {"name": "crew"}],
        "service": {"measure": "beta", "target": 0.95},
        "items": [
            {
                "name": "lid",
                "demand_mean": [10, 20, 30],
                "demand_std": 2,
                "holding_cost": 1,
                "setup_cost": 40,
                "min_lot": 5,
                "components": {"resin": 0.25},
                "routes": [
                    {"name": "fast", "uses": uses, **own, "components": {"resin": 0.3}},
                    {"name": "slow", "uses": {"press": {}}},
                    {"name": "bought", "components": {}},
                ],
            },
            {"name": "resin", "holding_cost": 1, "routes": [{"name": "bought", "setup_cost": 3}]},
        ],
    }


class RandomPlant:
    """`data` has awkward names and numbers, and each key in about half of the places that allow it."""

    def __init__(self, seed):
        self.random = rng = random.Random(seed)
        labels = rng.choice([*CALENDARS, *(rng.choices(AWKWARD, k=rng.randint(1, 4)) for _ in range(9))])
        self.periods = len(labels)
        self.machines = self.names(0, 3)
        self.stores = self.names(0, 2)
        names = self.names(1, 5)
        items = [self.item(name, names[n + 1 :], has_demand=not n) for n, name in enumerate(names)]
        items[0]["space"] = {store: self.number() for store in self.stores}
        groups = {item["group"]: self.share() for item in items if "group" in item and rng.random() < 0.5}
        stores = [
            {"name": n, "capacity": self.series(), **self.some(overflow_cost=self.series())}
            for n in self.stores
        ]
        self.data = {
            "name": rng.choice(AWKWARD),
            "periods": labels,
            "cover_demand": True,
            "service": {
                "measure": rng.choice(["beta", "delta"]),
                "groups": groups,
                **self.some(target=self.share()),
            },
            "stores": stores,
            "items": items,
            **self.some(frozen_periods=rng.randint(0, 9)),
        }
        if self.machines:
            self.data["resources"] = [{"name": name, **self.machine()} for name in self.machines]
        else:
            self.data |= self.machine() | self.some(initial_setup=names[-1]) | {"carry_over": True}

    def names(self, least, most):
        return self.random.sample(AWKWARD, self.random.randint(least, most))

    def some(self, **keys):
        return {name.rstrip("_"): value for name, value in keys.items() if self.random.random() < 0.5}

    def number(self):
        rng = self.random
        return rng.choice(
            [0, 1, rng.randint(0, 10**4), rng.random() * 10.0 ** rng.randint(-12, 18), 0.1 + 0.2]
        )

    def share(self):
        return self.random.choice([0.95, 1 - self.random.random()])

    def numbers(self):
        return [self.number() for _ in range(self.periods)]

    def series(self):
        return self.random.choice([self.number, self.numbers])()

    def machine(self):
        limits = self.some(capacity=self.series(), overtime_cost=self.series(), carry_over=True)
        return limits | self.some(overtime=self.random.choice([None, self.series()]))

    def lots(self, below):
        firm = [self.random.choice([None, 0]) for _ in range(self.periods)]
        components = {name: 1 + self.number() for name in below if self.random.random() < 0.5}
        return self.some(
            unit_cost=self.series(), min_lot=self.random.random(), max_lot=77.7, components=components
        ), firm

    def times(self):
        return self.some(setup_time=self.series(), unit_time=self.series())

    def route(self, name, below):
        own, firm = self.lots(below)
        uses = {machine: self.times() for machine in self.machines if self.random.random() < 0.6}
        return {"name": name, "uses": uses, **own, **self.some(setup_cost=self.series(), firm_lots=firm)}

    def item(self, name, below, has_demand):
        rng = self.random
        item, firm = self.lots(below)
        item |= {"name": name, "holding_cost": self.series(), "setup_cost": self.series()}
        if has_demand or rng.random() < 0.6:
            deviation = rng.choice(
                [{"demand_std": self.series()}, {"cumulative_std": sorted(self.numbers())}]
            )
            item |= {"demand_mean": self.numbers(), **deviation}
        item |= self.some(
            description=rng.choice(AWKWARD),
            group=rng.choice(AWKWARD),
            initial_inventory=-self.number(),
            receipts=self.series(),
            backlog_cost=self.series(),
            safety_stock=self.series(),
            min_service=rng.choice([0, self.share()]),
            min_alpha=rng.choice([0, self.share()]),
            yield_=self.share(),
            lead_time=rng.randint(0, 900),
            max_cover=rng.randint(0, 900),
            lot_multiple=1 + rng.random(),
            service_weight=1 + self.number(),
        )
        if self.machines:
            return item | {"routes": [self.route(route, below) for route in self.names(1, 3)]}
        return item | self.times() | self.some(firm_lots=firm)
