import math

import pytest

from pyomo_lsp.methods.options import Options
from pyomo_lsp.methods.run import Run


@pytest.fixture
def stages():
    """What the run has reported so far."""
    return []


@pytest.fixture
def run(stages):
    options = Options(time_limit=math.inf, gap=0, window=2, progress=lambda now: stages.append(now.stage))
    with Run.start(options) as run:
        yield run
