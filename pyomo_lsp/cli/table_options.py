"""The flags of the commands that read a planner's tables."""

import os
from collections.abc import Mapping
from contextlib import suppress
from keyword import iskeyword
from typing import Any

import click

from ..problem.declaration import Flag, in_order
from ..problem.fields import ITEM_KEYS
from ..problem.warning_kinds import WarningKind, kind_of
from .console import complain, say
from .options import by_name, decimal, grouped, number_by_group, together


def _one_or_by_name(
    context: click.Context, parameter: click.Parameter, texts: tuple[str, ...]
) -> str | dict[str, str] | None:
    if len(texts) == 1 and "=" not in texts[0]:
        return texts[0]
    return by_name(context, parameter, texts)


def _number_or_text(
    _context: click.Context, _parameter: click.Parameter, text: str | None
) -> float | str | None:
    if text is None or os.path.exists(text):
        return text
    with suppress(ValueError):
        return float(text)
    if not text.strip("0123456789,. '"):
        raise click.BadParameter("write a number without separators, such as 1500 or 37.5")
    return text


def _column(role: str) -> Any:
    return click.option(
        f"--{role}-column", metavar="NAME", help=f"The {role} column, if its name is unusual."
    )


def _table(name: str, meaning: str) -> Any:
    return click.option(f"--{name}", metavar="TABLE", help=meaning)


def _shared_values() -> list[Any]:
    """Make the flags that give a value to all items, with the costs first."""
    flags = {name: key.flag for name, key in ITEM_KEYS.items() if key.flag}
    flags["backlog_ratio"] = Flag("The same as a multiple of the holding cost")
    costs = ("holding_cost", "setup_cost", "unit_cost", "backlog_cost", "backlog_ratio")
    return [
        click.option(
            f"--{name.replace('_', '-')}",
            f"{name}_" if iskeyword(name) else name,
            type=float if flag.metavar == "NUMBER" else str,
            metavar=flag.metavar,
            help=f"{flag.help}, for items that have none in a table.",
        )
        for name, flag in in_order(flags, costs).items()
    ]


reading = together(
    click.option(
        "--bucket", type=click.Choice(["day", "week", "month"]), help="Add dated rows up into periods."
    ),
    *map(_column, ("item", "period", "mean")),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="ROLE=HEADING",
        callback=grouped,
        help="Name any column of any table; may be repeated.",
    ),
    click.option(
        "--ignore-column",
        "ignore_columns",
        multiple=True,
        metavar="NAME",
        help="Leave a column out; may be repeated.",
    ),
    click.option(
        "--only",
        multiple=True,
        metavar="HEADING=VALUE",
        callback=grouped,
        help="Read only the rows with that value, or with any of A,B; may be repeated.",
    ),
    click.option(
        "--exclude",
        multiple=True,
        metavar="HEADING=VALUE",
        callback=grouped,
        help="Leave out the rows with that value, or with any of A,B; may be repeated.",
    ),
    click.option("--skip-undated", is_flag=True, help="Leave out the lines that have no date."),
    click.option("--all-rows", is_flag=True, help="Read rows that only look like subtotals or notes."),
    click.option("--clip-negative", is_flag=True, help="Count a negative demand as 0."),
    click.option("--missing-as-zero", is_flag=True, help="Count a blank or missing demand as 0."),
    click.option("--sum-repeats", is_flag=True, help="Add up rows for the same item and period."),
    decimal,
    click.option(
        "--date-order",
        type=click.Choice(["dmy", "mdy", "ymd"]),
        help="The order within dates, if a table leaves it open.",
    ),
    click.option(
        "--dated-by",
        type=click.Choice(["start", "end"]),
        help="Whether the demand's dates are the first or the last days of their periods.",
    ),
    click.option("--time-zone", metavar="ZONE", help="The plant's, such as Europe/Berlin, for times in UTC."),
    click.option(
        "--encoding", metavar="NAME", help="The text encoding, such as cp1250.  [default: detected]"
    ),
    click.option("--period-length", metavar="TIME", help="Such as week, if the periods do not show it."),
)
uncertainty = together(
    _table("std", "Standard deviations, by item and period."),
    _table("cumulative-std", "The same, for demand up to each period."),
    _column("std"),
    click.option(
        "--cv", metavar="RATIO", help="Standard deviation as a share of the mean; 0 is certain demand."
    ),
    click.option("--interval", metavar="LEVEL", help="The level of the forecast's prediction interval."),
)
production = together(
    _table("items", "Costs, times, lot rules and opening stock by item."),
    click.option(
        "--capacity",
        metavar="NUMBER|TABLE",
        callback=_number_or_text,
        help="Machine time per period.  [default: unlimited]",
    ),
    _table("stock", "Item and quantity, summed over locations."),
    _table("orders", "Open orders: item, due date and quantity."),
    _table("firm", "Firm lots: item, start, quantity and perhaps route."),
    _table("routes", "Item, machine, setup time and unit time."),
    _table("bom", "The bill of materials: parent, component and quantity; or indented, with a level."),
    _table("stores", "Store, capacity and perhaps overflow cost; the item table gives each item's space."),
    click.option(
        "--group-target",
        multiple=True,
        metavar="GROUP=LEVEL",
        callback=number_by_group,
        help="The service target of a group's items together, as A=98%; may be repeated.",
    ),
    click.option(
        "--measure",
        default="beta",
        show_default=True,
        metavar="beta|gamma|delta",
        help="The service measure; beta is the fill rate.",
    ),
    click.option(
        "--scope",
        default="aggregate",
        show_default=True,
        metavar="aggregate|separate",
        help="Whom the target is for.",
    ),
    click.option("--cover-demand", is_flag=True, help="End the plan without planned backlog."),
    *_shared_values(),
    click.option(
        "--overtime",
        metavar="NUMBER|unlimited",
        callback=_number_or_text,
        help="How far load may pass capacity.",
    ),
    click.option(
        "--overtime-cost", type=float, metavar="NUMBER", help="Cost of a unit of load above capacity."
    ),
    click.option("--carry-over", is_flag=True, help="Machines stay set up from one period into the next."),
    click.option(
        "--initial-setup",
        multiple=True,
        metavar="MACHINE=ITEM",
        callback=_one_or_by_name,
        help="What a machine is set up for at the start; may be repeated. For one machine, ITEM will do.",
    ),
    click.option("--frozen-periods", type=int, help="In this many first periods only firm lots start."),
    click.option("--capacity-unit", metavar="TIME", help="Such as hours, if the capacity does not state it."),
    click.option("--lead-time-unit", metavar="TIME", help="Such as days, if a table does not state it."),
    click.option("--day-length", metavar="TIME", help="How long a machine runs in a day, such as 16h."),
    click.option("--shift-length", metavar="TIME", help="How long a shift is, such as 8h."),
    click.option("--working-days", type=int, help="Working days in a week."),
    click.option("--name", help="The instance's name.  [default: the first table's file name]"),
)


def table_paths(first: str, settings: Mapping[str, Any]) -> list[str]:
    """The files that a command reads, which no output may overwrite."""
    from ..tables.options import TABLES

    given = [first, *(settings.get(name) for name in TABLES)]
    return [path for path in given if isinstance(path, str)]


def tell(lines: list[str], *, quiet: bool) -> None:
    """Warnings are shown even if the rest is not."""
    if not quiet:
        say("\n".join(lines))
    elif doubts := [line for line in lines if kind_of(line) is WarningKind.TABLE]:
        complain("\n".join(doubts))
