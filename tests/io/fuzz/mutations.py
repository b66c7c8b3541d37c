"""Seeded slips in an input that is otherwise right. Past the syntax, they reach the checks of meaning."""

import copy
import os
import re
from random import Random

import pytest

_TIMES = int(os.environ.get("FUZZ_TIMES", "1"))

NUMBERS = [0, 1, -1, 2, 0.5, 0.999999, 7, 95, 600, 1e-9, 1e-300, 1e9, 1e29, 1e308]
NAMES = ["bike", "wheel", "rim", "Bike", "line", "hall", "made", "A", "B", "", " ", "=1", "ü\n", "x" * 300]
VALUES = [*NUMBERS, *NAMES, None, True, False, "95%", float("nan"), [], {}, [1], [1, 0, 1], {"bike": 1}]
TEXTS = [
    *map(str, NUMBERS),
    *NAMES,
    *(
        "98%",
        "0%",
        "100%",
        "1,5",
        "nan",
        "inf",
        "9" * 400,
        "yes",
        "no",
        "-",
        "#N/A",
        "Total",
        "²",
        "kg",
        "box",
    ),
    *("3 days", "2 h", "2027-03-08", "01/02/2027", "9999-12-31", "0001-01-01", "2027-W10", "Mar-27"),
]
DATES = [
    *(
        "9999-12-31",
        "9999-12-30",
        "31.12.9999",
        "9999-12-01",
        "2999-12-31",
        "0100-01-01",
        "1899-12-30",
        "2958465",
    ),
    *(
        "2027-02-29",
        "2028-02-29",
        "2027-W53",
        "2199-12",
        "Q4 2027",
        "9999-12-31 23:59",
        "2027-03-08T00:30Z",
        "",
    ),
]


def trials(count):
    """Run a test with so many seeded `random` generators. FUZZ_TIMES=50 tries fifty times as many."""
    return pytest.mark.parametrize(
        "random", [pytest.param(Random(seed), id=str(seed)) for seed in range(count * _TIMES)]
    )


def changed_json(random, original):
    """One value is replaced, left out, repeated or given another name. Most replacements keep their type."""
    data = copy.deepcopy(original)
    owner, key = random.choice(list(_places(data)))
    slip = random.random()
    if slip < 0.1:
        del owner[key]
    elif slip < 0.2 and isinstance(owner, list):
        owner.append(owner[key])
    elif slip < 0.2:
        owner[random.choice(NAMES)] = owner.pop(key)
    elif slip < 0.4:
        owner[key] = random.choice(VALUES)
    else:
        owner[key] = random.choice(NAMES if isinstance(owner[key], str) else NUMBERS)
    return data


def _places(owner):
    for key in list(owner) if isinstance(owner, dict) else range(len(owner)):
        yield owner, key
        if isinstance(owner[key], dict | list):
            yield from _places(owner[key])


def changed_rows(random, original, values=TEXTS):
    """One or two cells, rows or columns of a table are changed."""
    rows = [list(row) for row in original]
    for _ in range(random.randint(1, 2)):
        if not (rows and rows[0]):
            break
        row, column = random.randrange(len(rows)), random.randrange(len(rows[0]))
        match random.choice(
            ["cell"] * 6 + ["copy", "fill", "drop row", "repeat row", "drop", "repeat", "cut"]
        ):
            case "cell":
                rows[row][column] = random.choice(values)
            case "copy":
                rows[row][column] = random.choice(random.choice(rows))
            case "fill":
                value = random.choice(values)
                for own in rows[1:]:
                    own[column] = value
            case "drop row":
                del rows[row]
            case "repeat row":
                rows.append(list(rows[row]))
            case "drop":
                rows = [own[:column] + own[column + 1 :] for own in rows]
            case "repeat":
                rows = [[*own, own[column]] for own in rows]
            case "cut":
                del rows[1:]
    return rows


def changed_table(random, text):
    rows = changed_rows(random, [line.split(",") for line in text.splitlines()])
    return "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in rows)


def changed_dates(random, text):
    """Each date may give way to one at an edge of the calendar, as ERPs write for "never" and "always"."""
    share = random.choice([0.3, 0.6, 1])
    few = random.sample(DATES, 2)
    return re.sub(
        r"\d{4}-\d\d-\d\d", lambda old: random.choice(few) if random.random() < share else old[0], text
    )


def changed_flags(random, flags):
    """`flags` has a right value for each. One gets another, or for NAME=VALUE another name or value."""
    flag = random.choice(list(flags))
    name, equals, value = flags[flag].partition("=")
    text = random.choice(TEXTS)
    return {**flags, flag: random.choice([text, f"{name}={text}", f"{text}={value}"]) if equals else text}


def as_arguments(flags):
    return [f"{flag}={value}" for flag, value in flags.items()]
