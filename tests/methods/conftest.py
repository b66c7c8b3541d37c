import pytest

from pyomo_lsp.methods.options import Options
from pyomo_lsp.methods.run import Run


@pytest.fixture
def run():
    with Run.start(Options(time_limit=None, gap=1e-6, threads=1)) as started:
        yield started
