"""Choose the sheet that holds a table, by its title and by what its first rows look like."""

from collections.abc import Callable
from typing import NamedTuple

from ...problem.errors import InputError, listed
from .cell import Rows, Score
from .sheet_contents import Contents, Fit, contents_of
from .sheet_titles import OF_DEMAND, Title, judge_title, named_for, year_in

_MOST_SHOWN = 4


class Choice(NamedTuple):
    """The `rivals` could be the table as well. The `others` are the further sheets that hold some table."""

    title: str
    rivals: list[str]
    others: list[str]


class _Candidate(NamedTuple):
    position: int
    title: str
    by_title: Title
    contents: Contents


def choose_sheet(
    titles: list[str], sample: Callable[[str], Rows], path: str, role: str, score: Score
) -> Choice:
    """Take the sheet named for its role, or else the first that suits it, unless another has a claim too."""
    named = named_for(role, titles)
    if len(titles) == 1 or (role == "plan" and named):
        return Choice((named or titles)[0], [], [])
    sheets = [
        _Candidate(position, title, judge_title(title, role), contents_of(sample(title), role, score))
        for position, title in enumerate(titles)
    ]
    chosen = _named_sheet([sheets[titles.index(title)] for title in named], sheets, role)
    is_named = chosen is not None
    chosen = chosen or _first_that_suits(sheets, path, role)
    tables = [own for own in sheets if own.contents.fit >= Fit.SOME_TABLE and own is not chosen]
    rivals = [own.title for own in tables if _is_rival(own, chosen, is_named=is_named)]
    return Choice(chosen.title, rivals, [own.title for own in tables if own.title not in rivals])


def _named_sheet(named: list[_Candidate], sheets: list[_Candidate], role: str) -> _Candidate | None:
    """A table of orders may be empty, but a sheet called Forecast that holds no table is a cover."""
    tables = [own for own in named if own.contents.fit >= Fit.SOME_TABLE]
    another_suits = any(own.contents.fit is Fit.SUITS and own.by_title > Title.OF_ANOTHER for own in sheets)
    return next(iter(tables if tables or (role in OF_DEMAND and another_suits) else named), None)


def _first_that_suits(sheets: list[_Candidate], path: str, role: str) -> _Candidate:
    fit = max(own.contents.fit for own in sheets)
    fitting = [own for own in sheets if own.contents.fit is fit]
    first, *later = [own for own in fitting if own.by_title > Title.OF_ANOTHER] or fitting
    claimants = [own for own in later if _has_a_claim(own, first, role)]
    if not claimants:
        return first
    if fit is not Fit.SUITS:
        return claimants[0]
    titles = [own.title for own in (first, *claimants)]
    ways = " or ".join(f'"{path}#{title}"' for title in titles[:_MOST_SHOWN])
    raise InputError(f"the sheets {listed(titles, 8)} could each be the {role} table; name one, as in {ways}")


def _has_a_claim(later: _Candidate, first: _Candidate, role: str) -> bool:
    """A later sheet has one by its title, or as a forecast by its dates: the first may be last year's."""
    if role == "forecast":
        if first.contents.follows(later.contents):
            return False
        if 0 < year_in(first.title) < year_in(later.title):
            return True
        if later.contents.follows(first.contents) and later.by_title >= first.by_title:
            return True
    return later.by_title is Title.NAMES_IT and first.by_title <= Title.SILENT


def _is_rival(other: _Candidate, chosen: _Candidate, *, is_named: bool) -> bool:
    suits_as_well = other.contents.fit >= chosen.contents.fit
    if chosen.by_title is Title.NAMES_IT:
        # Beside "Demand", a sheet "Forecast v3" may be newer. Beside "Forecast", one that is older is not.
        is_newer = other.contents.follows(chosen.contents)
        return suits_as_well and other.by_title is Title.NAMES_IT and (is_newer or not is_named)
    if other.position > chosen.position:
        return suits_as_well and other.by_title > Title.OF_ANOTHER
    # It was passed over for a sheet whose title leaves a doubt.
    return suits_as_well or (chosen.by_title is Title.MENTIONS_IT and other.by_title > Title.OF_ANOTHER)
