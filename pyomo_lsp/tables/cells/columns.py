"""Which column of a long table holds the figures."""

from collections import defaultdict

from ...problem.errors import InputError, listed
from .statistics import MODEL, SAMPLE, bound_in, is_statistic, quantile_in
from .table import Table
from .vocabulary import KNOWN_WORDS, ROLES, is_summary

_MAY_BE_DEMAND = {word for role in ("rate", "quantity", "sales", "received") for word in ROLES[role]}


def value_column(table: Table, role: str, name: str | None = None) -> int:
    """The column with a usual name; or else a forecasting model's, or the only one with numbers."""
    if (column := _likely_column(table, role, name)) is None:
        fix = "Name it with --mean-column" if role == "mean" else f"Name it with --column {role}=HEADING"
        choices = [table.headings[c] for c in _candidates(table, role)] or table.headings
        raise InputError(
            f"{table.name}: row {table.header_row}: which of {listed(choices, 8)} holds the {role}? {fix}"
        )
    return column


def _likely_column(table: Table, role: str, name: str | None) -> int | None:
    is_demand = role == "mean"
    if is_demand and name is None and (table.is_named("quantity") and not table.is_named(role)):
        return table.column("quantity")
    if (column := table.column(role, name)) is not None:
        return column
    found = _candidates(table, role)
    if is_demand and not _models(table) and not any(MODEL.fullmatch(table.headings[c]) for c in found):
        found = [c for c in [table.first_column("quantity", "sales")] if c is not None] or found
    if len(found) != 1:
        return None
    table.used[found[0]] = role
    return found[0]


def _models(table: Table) -> set[str]:
    parts = (bound_in(heading) or quantile_in(heading) for heading in table.headings)
    return {part[0] for part in parts if part} & {heading.lower() for heading in table.headings if heading}


def _candidates(table: Table, role: str) -> list[int]:
    spare, models = (
        [c for c in table.spare_columns() if table.words[c] and table.is_numeric(c)],
        _models(table),
    )
    return [c for c in spare if table.headings[c].lower() in models] or [
        c
        for c in spare
        if not (is_statistic(table.headings[c]) or is_summary(table.headings[c]))
        and (table.words[c] not in KNOWN_WORDS - _MAY_BE_DEMAND or (role != "mean" and len(spare) == 1))
    ]


def mean_columns(table: Table, name: str | None) -> list[int]:
    """The columns whose average is the mean: its own, or else the samples, or the middle quantiles."""
    if (
        name is None
        and not table.is_named("mean")
        and not set(table.words) & {*ROLES["mean"], *ROLES["quantity"]}
    ):
        if samples := sample_columns(table):
            return samples
        quantiles = {} if _models(table) else quantile_columns(table, None)
        middle = min((abs(chance - 0.5) for chance in quantiles), default=0)
        columns = [c for chance, c in quantiles.items() if abs(chance - 0.5) < middle + 1e-9]
        if len(columns) > (middle > 0):
            return columns
    return [value_column(table, "mean", name)]


def sample_columns(table: Table) -> list[int]:
    columns = [c for c, heading in enumerate(table.headings) if table.words[c] and SAMPLE.fullmatch(heading)]
    return columns if len(columns) > 2 else []


def quantile_columns(table: Table, model: str | None) -> dict[float, int]:
    """By chance, rising. Of several models' quantiles, those of `model`."""
    by_model: dict[str, dict[float, int]] = defaultdict(dict)
    for column, heading in enumerate(table.headings):
        if table.words[column] and (found := quantile_in(heading)) and table.is_numeric(column):
            by_model[found[0]][found[1]] = column
    only = next(iter(by_model.values())) if len(by_model) == 1 else by_model.get("", {})
    return dict(sorted(by_model.get((model or "").lower(), only).items()))
