import pytest

from ..building import refusal, warnings

ROUTES = "item,machine,unit time\na,P1,1\nb,P1,1\nb,P2,1\n"


def presses(first, second):
    table = f"machine,hours,Carry-over,Initial setup\nP1,40,{first}\nP2,40,{second}\n"
    return {"capacity": table, "routes": ROUTES}


def states(instance):
    return [(own.carry_over, own.initial_setup) for own in instance.resources or [instance]]


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ({"carry_over": True}, [(True, None)]),
        ({"carry_over": True, "initial_setup": "B", "capacity": 40}, [(True, "b")]),
        (
            {"carry_over": True, "initial_setup": {"p1": "a"}, "capacity": "machine,hours\nP1,40\n"},
            [(True, "a")],
        ),
        ({"carry_over": True, "initial_setup": {"P2": "b"}, "routes": ROUTES}, [(True, None), (True, "b")]),
        (presses("Yes,A", "no,b"), [(True, "a"), (False, None)]),
        (presses("1,-", "0,"), [(True, None), (False, None)]),
        (presses("x,", ",") | {"initial_setup": "b"}, [(True, "b"), (False, None)]),
        (presses(",a", "FALSE,") | {"carry_over": True}, [(True, "a"), (False, None)]),
        (presses("ja,a", "ja,b") | {"initial_setup": {"P1": "b"}}, [(True, "b"), (True, "b")]),
        (
            {"capacity": "week,h,carry over,set up for\n2027-W09,8,1,a\n2027-W10,8,1,\n2027-W11,8,,\n"},
            [(True, "a")],
        ),
        ({"capacity": "machine,carry over,2027-W09,2027-W10,2027-W11\nP1,y,8,8,8\n"}, [(True, None)]),
    ],
)
def test_flags_and_columns(imported, said, keywords, expected):
    assert states(imported(**keywords)) == expected
    assert not warnings(said)


def test_the_summary_says_what_each_machine_is_set_up_for(imported, said):
    imported(**presses("yes,a", "yes,"))
    assert "Carry-over: 'P1' (set up for 'a'), 'P2' (set up for nothing)" in said


@pytest.mark.parametrize(
    ("table", "phrase"),
    [
        ("machine,hours,carry over\nP1,40,2.5\n", "'carry over' is ignored, as it holds amounts"),
        ("machine,hours,current setup\nP1,40,a\n", "the initial setup of 'P1' is ignored"),
    ],
)
def test_columns_that_do_not_ask_for_carry_over_change_nothing(imported, said, table, phrase):
    assert imported(capacity=table).to_dict() == imported(capacity=40).to_dict()
    assert phrase in warnings(said)


@pytest.mark.parametrize(
    ("keywords", "phrase", "mended"),
    [
        (
            {"initial_setup": "a"},
            "does not stay set up between periods; give --carry-over",
            {"carry_over": True},
        ),
        ({"carry_over": "no"}, "must be True or False", {"carry_over": True}),
        (
            {"carry_over": True, "initial_setup": "aa"},
            "no item 'aa'; did you mean 'a'?",
            {"initial_setup": "a"},
        ),
        ({"carry_over": True, "initial_setup": {"P1": "a"}}, "give the item alone", {"initial_setup": "a"}),
        (
            presses("y,", "y,") | {"initial_setup": "a"},
            '--initial-setup "P1=a"',
            {"initial_setup": {"P1": "a"}},
        ),
        (presses("y,", "y,") | {"initial_setup": {"P11": "a"}}, "mean 'P1'?", {"initial_setup": {"P1": "a"}}),
        (presses("n,", "y,") | {"initial_setup": {"P1": "a"}}, "write yes in its row", presses("yes,", "y,")),
        (presses("maybe,", "y,"), "row 2, column 'Carry-over': 'maybe' does not say", presses("yes,", "y,")),
        (presses("y,old", "y,"), "If it is not planned, leave the cell blank", presses("y,", "y,")),
        (presses("y,", "y,a"), "'P2': initial_setup: item 'a' does not run on this", presses("y,", "y,b")),
        (
            {"capacity": "week,h,set up for\nW1,8,a\nW2,8,b\n", "forecast": "item,W1,W2\na,1,1\nb,1,1\n"},
            "row 3, column 'set up for': the machine has another initial_setup",
            {"capacity": "week,h,set up for\nW1,8,a\nW2,8,\n", "carry_over": True},
        ),
    ],
)
def test_faults_and_their_advice(imported, keywords, phrase, mended):
    assert phrase in refusal(imported, **keywords)
    assert any(carries for carries, _ in states(imported(**keywords | mended)))
