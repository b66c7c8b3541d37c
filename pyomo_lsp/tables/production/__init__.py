"""Read all that is not demand: item data, machines, stock and orders."""
