"""Written by `tools/generate.py` from the declared keys, so that editors and type checkers see each one."""
