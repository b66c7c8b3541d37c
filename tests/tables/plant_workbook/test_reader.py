import pytest

from pyomo_lsp.io.doubts import WorkbookWarning
from pyomo_lsp.tables.options import ImportOptions, ServiceOptions, Sources
from pyomo_lsp.tables.plant_workbook.importing import Usual, import_workbook
from pyomo_lsp.tables.plant_workbook.reader import PlantWorkbook


def test_a_doubt_goes_to_the_log_or_else_is_a_warning(example):
    example.add("scratch", [[1]])
    book = PlantWorkbook(example.save())
    lines = []
    book.report(book.instance, lines.append)
    assert lines[-1].startswith("Warning: plant.xlsx: sheet 'scratch' is ignored")
    with pytest.warns(WorkbookWarning, match="sheet 'scratch' is ignored"):
        book.report(book.instance, None)


@pytest.mark.parametrize(
    ("scope", "expected"), [(Usual("aggregate"), "separate"), ("aggregate", "aggregate")]
)
def test_only_a_callers_own_word_overrides_a_setting(example, scope, expected):
    options = ImportOptions(sources=Sources(forecast="plant.xlsx"), service=ServiceOptions(scope=scope))
    assert import_workbook(options, None).service.scope == expected
