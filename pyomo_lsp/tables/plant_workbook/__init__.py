"""A whole instance in one workbook, which a planner can edit. `sheet_formats.py` is the format."""
