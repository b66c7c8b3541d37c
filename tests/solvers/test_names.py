"""What solvers and their options are called."""

import pytest

import pyomo_lsp as lsp
from pyomo_lsp.solvers.linear import Request
from pyomo_lsp.solvers.money import in_objective_units
from pyomo_lsp.solvers.names import interface_for


@pytest.mark.parametrize(
    ("name", "interface"),
    [
        ("appsi_cbc", "cbc"),
        ("cplex_persistent", "cplex_direct"),
        ("xpress", "xpress_direct"),
        ("pyscip", "pyscip"),
    ],
)
def test_a_name_leads_to_an_interface_that_takes_a_new_model_each_time(name, interface):
    assert interface_for(name).name == interface


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("ipopt", "highs"),
        ("ipopt_v2", "highs"),
        ("gdpopt.loa", "highs"),
        ("lsp.decomposition", "highs"),
        ("_mock_cbc", "highs"),
        ("gurobi_direct_minlp", "gurobi"),
        ("knitro_persistent", "knitro_direct"),
    ],
)
def test_one_that_cannot_serve_is_refused_with_one_that_can(name, advice):
    with pytest.raises(lsp.SolverError, match=f"--solver {advice}$"):
        interface_for(name)


def test_the_users_options_win_and_text_becomes_numbers():
    given = {"seconds": "3", "increment": "0.5", "cuts": "off"}
    keywords = interface_for("cbc").keywords(Request(0.02, node_limit=9), 7, given)
    ours = {"timeMode": "elapsed", "ratioGap": 0.02, "maxNodes": 9}
    assert keywords == {"options": {**ours, "seconds": 3, "increment": 0.5, "cuts": "off"}}


def test_an_unknown_solver_gets_only_pyomos_time_limit():
    assert interface_for("other").keywords(Request(0.02, node_limit=9), 7, {}) == {
        "options": {},
        "timelimit": 7,
    }


@pytest.mark.parametrize(
    ("name", "converted"),
    [
        *((name, 2) for name in ("mip_abs_gap", "allow", "allowableGap", "incre", "dparam.mio_tol_abs_gap")),
        *((name, -2) for name in ("objective_target", "cuto", "Cutoff", "mip_tolerances_uppercutoff")),
        *((name, 8) for name in ("allo", "cut", "cuts", "MIPGap", "incremental")),
    ],
)
def test_differences_keep_their_sign_and_thresholds_follow_the_objective(name, converted):
    assert in_objective_units({name: 8}, money=-4) == {name: converted}
