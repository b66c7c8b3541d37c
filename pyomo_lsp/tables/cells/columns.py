"""Find which columns of a long table hold the figures."""

from collections import defaultdict

from ...problem.errors import InputError, listed
from .figure_words import are_any_orders, is_circumstance, is_forecast, names_the_demand
from .statistics import MEDIAN, MODEL, SAME_CHANCE, SAMPLE, bound_in, is_statistic, quantile_in
from .table import Table
from .total_words import is_summary
from .vocabulary import KNOWN_WORDS, ROLES

_MAY_BE_DEMAND = {
    word for role in ("rate", "quantity", "sales", "received", "customer_orders") for word in ROLES[role]
}
_LEAST_SAMPLES = 3


def value_column(table: Table, role: str, name: str | None = None) -> int:
    """Take the column with a usual name; or else a forecasting model's, or the only one with numbers."""
    column = _likely_column(table, role, name)
    if column is None:
        fix = "Name it with --mean-column" if role == "mean" else f"Name it with --column {role}=HEADING"
        choices = [table.headings[c] for c in _candidates(table, role)] or table.headings
        raise InputError(
            f"{table.name}: row {table.header_row}: which of {listed(choices, 8)} holds the {role}? {fix}"
        )
    return column


def _likely_column(table: Table, role: str, name: str | None) -> int | None:
    is_demand = role == "mean"
    if is_demand and name is None and table.is_named("quantity") and not table.is_named("mean"):
        return table.column("quantity")
    if (column := table.column(role, name)) is not None:
        return column
    found = _candidates(table, role)
    has_models = _models(table) or any(MODEL.fullmatch(table.headings[c]) for c in found)
    if is_demand and (forecasts := _forecasts_beside_orders(table)):
        found = forecasts
    elif is_demand and not has_models and (column := table.first_column("quantity", "sales")) is not None:
        found = [column]
    if is_demand and len(found) > 1 and not has_models:
        found = _said_to_be_demand(table, found)
    if len(found) != 1:
        return None
    table.used[found[0]] = role
    return found[0]


def _forecasts_beside_orders(table: Table) -> list[int]:
    headings = {c: table.headings[c] for c in table.spare_numbers()}
    has_orders = any(map(are_any_orders, headings.values()))
    return [c for c, heading in headings.items() if has_orders and is_forecast(heading)]


def _said_to_be_demand(table: Table, columns: list[int]) -> list[int]:
    forecasts = [c for c in columns if is_forecast(table.headings[c])]
    demands = [c for c in columns if names_the_demand(table.headings[c])]
    return forecasts or demands or [c for c in columns if not is_circumstance(table.headings[c])]


def _models(table: Table) -> set[str]:
    """Give the headings that have bounds or quantiles named after them, in lower case."""
    statistics = (bound_in(heading) or quantile_in(heading) for heading in table.headings)
    models = {statistic.model for statistic in statistics if statistic}
    return models & {heading.lower() for heading in table.headings if heading}


def _candidates(table: Table, role: str) -> list[int]:
    spare = table.spare_numbers()
    models = _models(table)
    if of_models := [c for c in spare if table.headings[c].lower() in models]:
        return of_models
    plain = [c for c in spare if not is_statistic(table.headings[c]) and not is_summary(table.headings[c])]
    if role != "mean" and len(spare) == 1:
        return plain
    return [c for c in plain if table.words[c] not in KNOWN_WORDS or table.words[c] in _MAY_BE_DEMAND]


def mean_columns(table: Table, name: str | None) -> list[int]:
    """Give the columns whose average is the mean: its own, or else the samples, or the middle quantiles."""
    has_own = name is not None or table.is_named("mean") or table.has_usual("mean", "quantity")
    if not has_own and (columns := sample_columns(table) or _middle_quantiles(table)):
        return columns
    return [value_column(table, "mean", name)]


def _middle_quantiles(table: Table) -> list[int]:
    """Give the median's column, or else the nearest pair that lies evenly around it."""
    if _models(table):
        return []
    distance = {c: abs(chance - MEDIAN) for chance, c in quantile_columns(table, None).items()}
    least = min(distance.values(), default=0)
    nearest = [c for c in distance if distance[c] < least + SAME_CHANCE]
    return nearest if least == 0 or len(nearest) > 1 else []


def sample_columns(table: Table) -> list[int]:
    columns = [c for c, heading in enumerate(table.headings) if table.words[c] and SAMPLE.fullmatch(heading)]
    return columns if len(columns) >= _LEAST_SAMPLES else []


def quantile_columns(table: Table, model: str | None) -> dict[float, int]:
    """Give the columns by chance, rising. Of several models' quantiles, take those of `model`."""
    by_model: dict[str, dict[float, int]] = defaultdict(dict)
    for column, heading in enumerate(table.headings):
        if table.words[column] and (found := quantile_in(heading)) and table.is_numeric(column):
            by_model[found.model][found.chance] = column
    otherwise = next(iter(by_model.values())) if len(by_model) == 1 else by_model.get("", {})
    return dict(sorted(by_model.get((model or "").lower(), otherwise).items()))
