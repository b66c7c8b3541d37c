"""The lot-sizing problem: data, plans and their exact figures. No solver, no files."""
