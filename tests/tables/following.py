"""Follow a message's advice, and look at the plant that comes of it."""

import re

_FLAG = re.compile(r'--([a-z-]+)(?: "([^"]*)"| (\w+)="([^"]*)")?')


def advised(message, *flags):
    """Give as keywords the first advice for each of the `flags`, with its value as the message has it."""
    keywords = {}
    for flag in flags:
        found = [match for match in _FLAG.finditer(message) if match[1] == flag]
        assert found, f"--{flag} is not in: {message}"
        _, value, role, heading = found[0].groups()
        if flag in ("only", "exclude"):
            keywords[flag] = dict([value.split("=", 1)])
        elif flag == "column":
            keywords["columns"] = {role: heading}
        elif flag == "ignore-column":
            keywords["ignore_columns"] = [value]
        else:
            keywords[flag.replace("-", "_")] = True if value is None else value
    return keywords


def demand_of(instance):
    return dict(zip(instance.item_names, instance.demand_mean.tolist(), strict=True))
