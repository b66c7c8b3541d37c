import pytest

from pyomo_lsp.methods.compiling.dispatch import Dispatcher
from pyomo_lsp.methods.options import Options
from pyomo_lsp.methods.run import Run


@pytest.fixture
def run():
    with Run.start(Options(time_limit=None, gap=1e-6, threads=1)) as started:
        yield started


@pytest.fixture(params=["compiled", "interpreted"])
def either_way(request, monkeypatch):
    """Kernels as machine code, and as the Python that they are written in."""
    if request.param == "interpreted":
        monkeypatch.setattr(Dispatcher, "_machine_code", lambda *_: None)
