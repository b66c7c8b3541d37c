"""Files shipped for users: an example, the instance schema and a model file for the pyomo command."""
