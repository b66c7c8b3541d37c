"""Ctrl-C inside libraries that do not expect it."""


def stems_from_ctrl_c(error: BaseException | None) -> bool:
    """openpyxl and Pyomo catch everything in places, and raise an error of their own instead."""
    while error is not None:
        if isinstance(error, KeyboardInterrupt):
            return True
        error = error.__context__
    return False
