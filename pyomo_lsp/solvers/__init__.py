"""One small interface over HiGHS, Gurobi and Pyomo's other solvers."""
