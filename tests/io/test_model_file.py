import pyomo_lsp as lsp
from pyomo_lsp.io.model_file import write_model

from ..samples import item, plant


def test_names_become_plain_and_distinct_labels(tmp_path):
    items = [item(name, [5]) for name in ("Füße, groß", "a b", "a-b", "箱")]
    write_model(lsp.Instance.from_dict(plant(*items)), tmp_path / "m.lp", segments=2)
    text = (tmp_path / "m.lp").read_text("ascii")
    assert all(f"setup({label}_1)" in text for label in ("Fue_gro", "a_b.2", "a_b.3", ".4"))


def test_so_do_those_of_groups_stores_and_the_one_machine(tmp_path):
    milk = item("milk", [5, 5], group="A items", space={"cold room": 1})
    data = plant(milk, carry_over=True, stores=[{"name": "cold room", "capacity": 9, "overflow_cost": 1}])
    data["service"]["groups"] = {"A items": 0.99}
    write_model(lsp.Instance.from_dict(data), tmp_path / "m.lp", segments=2)
    text = (tmp_path / "m.lp").read_text("ascii")
    labels = ("group_service(A_items)", "overflow(cold_room_2)", "one_setup_is_carried(machine_2)")
    assert all(label in text for label in labels)
