import pytest

from pyomo_lsp.batches.worker import work

from ..samples import item, plant

INSTANCE = plant(item("a", [10]), target=1)


def test_a_job_gives_its_result():
    assert work({"instance": INSTANCE, "options": {}})["result"]["cost"] == pytest.approx(100)


def test_bad_input_is_an_answer_too():
    answer = work({"instance": INSTANCE, "options": {"method": "simplex"}})
    assert answer["is_bad_input"] and "simplex" in answer["error"]
