"""The methods as solvers in Pyomo's `SolverFactory`. Importing the package runs this, so it stays empty."""
