"""Validity dates, alternative bills and phantoms. The plan runs from 1 to 21 March 2027."""

import pytest

DATED = "Parent,Component,Qty,Valid from,Valid to\n"
PHANTOMS = "Parent,Component,Qty,Phantom\n"


def test_the_bill_of_the_first_day_holds(taken, told):
    bom = DATED + (
        "a,old,1,01.01.2020,28.02.2027\na,w,2,01.03.2027,31.12.9999\na,next,1,22.03.2027,31.12.9999\n"
        "b,w,3,,21.03.2027\n"
    )
    assert taken(bom) == {"a": {"w": 2}, "b": {"w": 3}}
    assert told("not valid in period 2027-03-01 are ignored: 2, 4.") and not told("changes", warned=True)


def test_a_date_is_not_read_so_that_it_falls_into_the_plan(taken):
    assert taken(DATED + "a,v,1,15.01.2020,03.02.2027\na,w,1,04.02.2027,31.12.9999\n") == {"a": {"w": 1}}


def test_a_change_within_the_plan_is_a_warning(taken, told):
    assert taken(DATED + "a,w,2,,2027-03-09\na,v,2,2027-03-10,\nb,v,1,2027-03-10,\n") == {"a": {"w": 2}}
    assert told("the bill of 'a', 'b' changes within the plan", warned=True)
    assert told("all lines of 'b' are left out", warned=True)


def test_periods_without_dates_can_take_only_lines_that_never_end(taken, refused):
    forecast = "item,W1,W2\na,1,2\n"
    assert taken(DATED + "a,w,2,2020-01-01,9999-12-31\n", forecast=forecast) == {"a": {"w": 2}}
    assert "the periods are no dates" in refused(DATED + "a,w,2,,2027-03-09\n", forecast=forecast)


def test_a_row_that_is_left_out_takes_its_components_with_it(taken):
    bom = "Level,Item,Qty,Status\n0,a,1,\n1,w,2,Obsolete\n2,s,36,\n1,f,1,\n0,b,1,\n1,w,3,\n2,s,32,\n"
    assert taken(bom) == {"a": {"f": 1}, "b": {"w": 3}, "w": {"s": 32}}


def test_one_of_several_bills_is_chosen_with_only(taken, refused):
    bom = "Parent,Alternative,Component,Qty\na,1,w,2\n,,f,1\na,2,w,4\n,,g,1\n"
    assert """'a' has several bills, '1', '2'; keep one, as with --only "Alternative=1\"""" in refused(bom)
    assert taken(bom, only={"Alternative": 2}) == {"a": {"w": 4, "g": 1}}


def test_phantoms_give_way_to_their_components(imported):
    bom = PHANTOMS + "a,kit,2,X\na,nut,1,\nkit,bag,3,X\nkit,nut,4,\nbag,nut,5,\nbag,pin,1,\n"
    instance = imported(bom=bom)
    assert instance.item_names == ("a", "b", "nut", "pin")
    assert instance.components[0] == {"nut": 1 + 2 * (4 + 3 * 5), "pin": 6}


def test_a_kit_that_is_sold_stays_an_item(taken):
    bom = "Parent,BOM type,Component,Qty\na,Normal,b,2\nb,Kit,nut,3\n"
    assert taken(bom) == {"a": {"nut": 6}, "b": {"nut": 3}}


@pytest.mark.parametrize(
    ("bom", "phrase"),
    [
        (DATED + "a,w,2,soon,\n", "'soon' is not a date"),
        (DATED + "a,w,2,,2027-03-01\na,w,3,2027-03-01,\n", "remove the line that was replaced"),
        ("Parent,Component,Qty,Valid from\na,w,2,2020-01-01\na,w,3,2026-01-01\n", "is also in row 2"),
        ("Parent,Plant,Component,Qty\na,1,w,2\na,2,w,2\n", "'a' has several bills"),
        (
            "Material,Alternative,Level,Component,Qty\na,1,1,w,2\na,1,2,s,3\na,2,1,v,2\n",
            "'a' has several bills",
        ),
        (PHANTOMS + "a,w,2,yes\n", "'w' is marked as a phantom, but has no components"),
        (PHANTOMS + "a,w,2,yes\nb,w,2,no\nw,s,1,no\n", "'w' is a phantom on other lines only"),
        (PHANTOMS + "a,w,2,yes\nw,v,1,yes\nv,w,1,yes\n", "circle"),
    ],
)
def test_what_leaves_the_bill_in_doubt_is_refused(refused, bom, phrase):
    assert phrase in refused(bom)


@pytest.mark.parametrize("kind", ["Work Center", "Machine Centre", "Arbeitsplatzgruppe"])
def test_a_machine_is_no_material(taken, kind):
    assert taken(f"Level,Type,No.,Qty per\n0,Item,a,1\n1,{kind},70,9\n1,Item,w,2\n") == {"a": {"w": 2}}


@pytest.mark.parametrize(("versions", "wheels"), [("B", 3), ("", 2), (["B", ""], 3)])
def test_a_parent_with_one_alternative_keeps_it(taken, versions, wheels):
    bom = "Parent,Version,Component,Qty\na,,w,2\na,B,w,3\nw,C,s,32\n"
    assert taken(bom, only={"Version": versions}) == {"a": {"w": wheels}, "w": {"s": 32}}


def test_an_alternative_may_stand_on_the_products_row(taken):
    bom = "Level,Item,Version,Qty per\n0,a,1,1\n1,w,,2\n0,a,2,1\n1,w,,3\n0,b,1,1\n1,f,,4\n"
    assert taken(bom, only={"Version": 2}) == {"a": {"w": 3}, "b": {"f": 4}}


def test_the_bills_of_another_plant_are_left_out(taken):
    bom = "Parent,Plant,Component,Qty\na,N,w,2\na,S,w,3\nw,N,s,32\n"
    assert taken(bom, only={"Plant": "S"}) == {"a": {"w": 3}}
