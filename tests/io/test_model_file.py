import pyomo_lsp as lsp
from pyomo_lsp.io.model_file import write_model

from ..samples import item, plant


def test_names_become_plain_and_distinct_labels(tmp_path):
    items = [item(name, [5]) for name in ("Füße, groß", "a b", "a-b", "箱")]
    write_model(lsp.Instance.from_dict(plant(*items)), tmp_path / "m.lp", segments=2)
    text = (tmp_path / "m.lp").read_text("ascii")
    assert all(f"setup({label}_1)" in text for label in ("Fue_gro", "a_b.2", "a_b.3", ".4"))
