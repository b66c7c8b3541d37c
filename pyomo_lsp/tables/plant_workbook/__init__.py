"""A whole instance in one workbook, which a planner can edit. `layout.py` is the format."""
