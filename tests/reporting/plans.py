"""Plans with lots that a test chooses, so that their figures can be worked out on paper."""

import pyomo_lsp as lsp
from pyomo_lsp.planning.review import review
from pyomo_lsp.reporting.evaluated_plan import EvaluatedPlan


def reviewed(data, lots):
    """`lots` is items × periods, or items × routes × periods."""
    plan = lsp.Plan.by_route(lots) if isinstance(lots[0][0], list) else lsp.Plan(lots)
    return review(lsp.Instance.from_dict(data), plan)


def evaluated(data, lots):
    return EvaluatedPlan.of(reviewed(data, lots))
