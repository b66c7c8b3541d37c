"""Large neighbourhood search (Shaw 1998), in which a MILP solves each neighbourhood of the best plan."""
