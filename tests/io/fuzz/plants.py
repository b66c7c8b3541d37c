"""One small plant with every key of format version 3: as an instance, a plan and a planner's tables."""

from ...samples import item

WEEKS = ["2027-03-01", "2027-03-08", "2027-03-15"]


def bikes(**changes):
    """Wheels go into bikes and are sold as spares. Both are made on one line, and rims are bought."""

    def on_the_line(**more):
        return {"name": "made", "uses": {"line": {"setup_time": 5, "unit_time": 1}}, **more}

    bike = item("bike", [10, 10, 15], 2, 3, 50, group="A", service_weight=3, max_cover=2, space={"hall": 2})
    bike |= {"components": {"wheel": 2}, "routes": [on_the_line()]}
    wheel = item("wheel", [4, 4, 4], 1, 1, 30, group="B", initial_inventory=30, space={"hall": 1, "yard": 1})
    wheel |= {"yield": 0.8, "routes": [on_the_line(components={"rim": 1})]}
    rim = {"name": "rim", "holding_cost": 0.2, "setup_cost": 20, "lead_time": 1, "lot_multiple": 10}
    rim |= {"initial_inventory": 20, "routes": [{"name": "bought"}]}
    return {
        "format_version": 3,
        "periods": WEEKS,
        "service": {"measure": "gamma", "target": 0.9, "groups": {"A": 0.95}},
        "resources": [{"name": "line", "capacity": 100, "carry_over": True, "initial_setup": "bike"}],
        "stores": [{"name": "hall", "capacity": 20, "overflow_cost": 1.5}, {"name": "yard", "capacity": 90}],
        "items": [bike, wheel, rim],
        **changes,
    }


LOTS = """\
item,route,period,production,setup,carried
bike,made,2027-03-01,14,0,1
bike,made,2027-03-08,26,0,1
wheel,made,2027-03-08,65,1,0
wheel,made,2027-03-15,0,0,1
rim,bought,2027-03-01,50,1,0
"""

TABLES = {
    "forecast": "item,2027-03-01,2027-03-08,2027-03-15\nbike,10,10,15\nwheel,4,4,4\n",
    "items": """\
item,unit,holding cost,setup cost,group,service weight,yield,shelf life (days),space,store,lead time (days)
bike,pcs,3,50,A,3,,21,2,hall,0
wheel,pcs,1,30,B,1,80%,,1,yard,0
rim,kg,0.2,20,,,,,,,7
""",
    "bom": """\
parent,component,quantity,unit,scrap %,base quantity,valid from,valid to
bike,wheel,2,pcs,,1,2026-01-13,
wheel,rim,500,g,5,1,,2028-01-13
""",
    "routes": "item,machine,setup time (min),unit time (min)\nbike,line,5,1\nwheel,line,5,1\n",
    "capacity": "machine,capacity (h),carry over,initial setup\nline,40,yes,bike\n",
    "stores": "store,capacity,overflow cost\nhall,20,1.5\nyard,90,\n",
    "stock": "item,warehouse,quantity,unit\nwheel,north,30,pcs\nrim,south,20,kg\n",
    "orders": """\
order,item,status,order date,due date,ordered,received,unit
P1,rim,open,2027-02-01,2027-03-09,40,10,kg
P2,rim,closed,2027-02-02,2027-03-02,10,10,kg
""",
}

OTHER_LAYOUTS = [
    ("bom", "level,item,quantity\n0,bike,1\n1,wheel,2\n2,rim,1\n"),
    ("bom", "parent,component,qty per,route,phantom\nbike,kit,1,line,yes\nkit,wheel,2,,\nwheel,rim,1,,\n"),
    ("stores", "store,week,capacity\n" + "".join(f"{s},{w},20\n" for s in ("hall", "yard") for w in WEEKS)),
    ("forecast", "item,from,to,quantity\nbike,2027-03-01,2027-03-21,35\nwheel,2027-03-01,2027-03-14,8\n"),
    ("forecast", "item,date,forecast,customer orders\nbike,2027-03-01,9,4\nwheel,2027-03-15,4,5\n"),
]

HISTORY = "item,1,2,3,4,5,6\nbike,9,12,8,11,10,13\nwheel,4,0,6,3,5,4\n"
