"""A model file for the `pyomo` command:

pyomo solve pyomo_model.py instance.json --solver=lsp.fix_and_optimize
"""

from typing import Any

import pyomo_lsp as lsp

FORMULATION = "thesis"
"""Either thesis or cycles. Any MILP solver finishes the second far sooner."""


def pyomo_create_model(options: Any, model_options: Any) -> Any:
    """Pyomo's own data reader would turn an item called "01" into 1, so the package reads the file."""
    if len(options.data.files) != 1:
        raise lsp.InputError("give one instance file after the model file")
    return lsp.build_model(lsp.read_instance(options.data.files[0]), formulation=FORMULATION)
