"""The warning that reading a file gives. The command line imports this at its start, so it needs nothing."""


class WorkbookWarning(UserWarning):
    """A plant workbook may have been misunderstood."""
