"""What the user says about her tables, in the form in which every table gets it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo

from .units import Span


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """This is the user's word on what a file leaves open.

    `columns` has headings by role. `only` and `exclude` have values by heading. `dated_by` is "start" or
    "end", for the day that names a period of the demand.
    """

    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    period_length: Span | None = None
    dated_by: str | None = None
    time_zone: tzinfo | None = None
    ignored: tuple[str, ...] = ()
    columns: Mapping[str, list[str]] = field(default_factory=dict)
    only: Mapping[str, list[str]] = field(default_factory=dict)
    exclude: Mapping[str, list[str]] = field(default_factory=dict)
    skips_undated: bool = False
    reads_all_rows: bool = False

    @property
    def filters(self) -> list[str]:
        """These are the headings that rows are chosen by."""
        return [*self.only, *self.exclude]


def values_meant(given: Iterable[str], texts: Collection[str]) -> list[str]:
    """Give a filter's values in lower case. Commas part several, unless one of `texts` has them too."""
    found = {text.casefold() for text in texts}
    meant = []
    for value in map(str.casefold, given):
        meant += [value] if value in found else [part.strip() for part in value.split(",")]
    return meant


def flag_with(option: str, heading: str, values: Sequence[str]) -> str:
    """Write --only or --exclude for these values. It is repeated where a list would be misread."""
    lists = values if any("," in value for value in values) else [",".join(values)]
    return " ".join(f'{option} "{heading}={own}"' for own in lists)
