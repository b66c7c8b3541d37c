"""The methods as solvers in Pyomo's `SolverFactory`."""
