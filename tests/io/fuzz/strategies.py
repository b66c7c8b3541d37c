"""Hypothesis strategies for files whose syntax may be broken too."""

import json

from hypothesis import strategies as st

values = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=5)
    | st.sampled_from([10**400, "95%", "\ud800"]),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(["name", "items", "x"]), inner)
    ),
    max_leaves=5,
)
WORDS = [
    *(
        "item",
        "period",
        "mean",
        "std",
        "cv",
        "year",
        "Total",
        "W1",
        "W2",
        "1",
        "2",
        "0",
        "-3",
        "1.200",
        "1,5",
        "",
        "",
        "a",
    ),
    *(
        "01/02/2027",
        "2027-01-04",
        "Jan-27",
        "Feb",
        "31/12/99",
        "1e999",
        "NA",
        "²",
        "=A1",
        '"',
        "setup_cost",
        "machine",
        "quantity",
        "due",
        "lead time (days)",
        "p90",
        "P1",
        "lo-95",
        "hi-95",
    ),
]
grids = st.integers(1, 5).flatmap(
    lambda n: st.lists(st.lists(st.sampled_from(WORDS), min_size=n, max_size=n), max_size=5)
)
made_up = st.builds(lambda rows, mark: "\n".join(map(mark.join, rows)).encode(), grids, st.sampled_from(",;"))


@st.composite
def with_one_value_changed(draw, original):
    data = owner = json.loads(json.dumps(original))
    while True:
        key = draw(st.sampled_from(list(owner) if isinstance(owner, dict) else range(len(owner))))
        if not isinstance(owner[key], dict | list) or draw(st.integers(0, 3)) == 0:
            owner[key] = draw(values)
            return json.dumps(data).encode()
        owner = owner[key]


@st.composite
def damaged(draw, originals):
    content = draw(st.sampled_from(originals))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(content)))
        patch = draw(st.binary(max_size=3) | st.sampled_from([*WORDS, ",", "\n"]).map(str.encode))
        content = content[:at] + patch + content[at + draw(st.sampled_from([0, 1, 4, 12, 999])) :]
    return content
