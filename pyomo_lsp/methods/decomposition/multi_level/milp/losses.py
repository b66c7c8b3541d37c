"""Expected backlog and shortage in the MILP, as functions of each cell's cumulative production."""

from dataclasses import dataclass, replace

import numpy as np

from .....problem.arrays import Floats, Indices, Mask
from .....problem.measures import Part
from .....problem.tolerance import shortfall
from .....solvers.builder import Builder
from .....solvers.sparse import Entries
from ....plant.lp_rows import LpRows
from ....plant.plant import Plant
from ....plant.terms import Quantity

_TANGENT_SCORES = np.array([-2.5, -1.6, -1, -0.5, 0, 0.4, 0.8, 1.2, 1.7, 2.3, 3])
_CHORD_SCORES = np.array([-1, 0.5, 2.5])
_FLAT = 1e-4  # a smaller slope only upsets the solver
_SAME_POINT = 1e-4  # of a period's demand


@dataclass(frozen=True)
class Losses:
    """Convex parts lie above their tangents, and a concave one above its chords, so the MILP is a relaxation.

    It is exact at the `known` cumulative productions, which are plans × items × periods. If it `stays_near`
    the first, the concave part is its tangent there: that overstates shortage, but needs no binaries.
    """

    plant: Plant
    known: Floats
    stays_near: bool = False

    def knowing(self, cumulative: Floats) -> "Losses":
        return replace(self, known=np.concatenate([self.known, cumulative[None]]))

    def knows(self, cumulative: Floats) -> bool:
        """Whether it is exact in every cell that has a loss."""
        is_near = np.abs(self.known - cumulative) <= _SAME_POINT * self.plant.quantity_unit[:, None]
        return all(np.any(is_near, axis=0)[self._has_loss(part)].all() for part in self.plant.measure.parts)

    def put(self, model: Builder, rows: LpRows, cumulative: Indices, start: Floats) -> dict[Part, Entries]:
        """`cumulative` has a column for each cell, and `start` its value. Returns each part by cell."""
        by_part = {}
        plant = self.plant
        for part in plant.measure.parts:
            cells = np.flatnonzero(self._has_loss(part))
            curves = _Curves(
                plant, part, cells, cumulative[cells], self.known.reshape(-1, plant.cells)[:, cells].T
            )
            at_start = start.flat[cells] / curves.unit
            if part.lies_below_its_chords:
                cost = (plant.holding_cost + plant.backlog_cost).flat[cells] * curves.unit / plant.money_unit
                loss = curves.above_tangents(model, cost, at_start)
            elif self.stays_near:
                loss = curves.below_one_tangent(model, at_start)
            else:
                loss = curves.below_chords(model, at_start)
            shortage = [
                plant.rows.of_variables(Quantity.TOTAL_SHORTAGE, cells // plant.periods),
                plant.rows.of_variables(Quantity.SHORTAGE, cells),
            ]
            stock = [plant.rows.of_variables(Quantity.STOCK, cells)] if part.lag == 0 else []
            terms = Entries.joined([*shortage, *stock]).times(part.sign * curves.unit)
            model.put_entries(rows.scaled(terms).in_columns(loss))
            by_part[part] = Entries.filled(cells, loss, float(part.sign))
        return by_part

    def _has_loss(self, part: Part) -> Mask:
        plant = self.plant
        demand = plant.demand[:, 1 - part.lag : plant.periods + 1 - part.lag]
        return (demand.std > 0) | (shortfall(demand.mean, plant.known_supply + plant.least_cumulative) > 0)


class _Curves:
    """The loss function of one part in some cells. Points are cells × trials, all in periods of demand."""

    def __init__(self, plant: Plant, part: Part, cells: Indices, columns: Indices, known: Floats) -> None:
        item, period = np.divmod(cells, plant.periods)
        self.unit = plant.quantity_unit[item]
        self._columns = columns
        self._demand = plant.demand[item, period + 1 - part.lag, None]
        self._known_supply = plant.known_supply[item, period, None]
        self._known = known / self.unit[:, None]
        self._least = plant.least_cumulative[item, period] / self.unit
        self._most = np.maximum(plant.most_useful[item] / self.unit, self._least)

    def _at(self, points: Floats) -> tuple[Floats, Floats]:
        """The loss, and how steeply it falls."""
        supply = self._known_supply + points * self.unit[:, None]
        added, chance = self._demand.tail(supply)
        return (np.maximum(self._demand.mean - supply, 0) + added) / self.unit[:, None], chance

    def _points(self, scores: Floats) -> Floats:
        """Sorted, within each cell's range, and with the known ones and the least."""
        own = (self._demand.at_score(scores) - self._known_supply) / self.unit[:, None]
        points = np.column_stack([self._least, own, self._known])
        return np.sort(points.clip(self._least[:, None], self._most[:, None]))

    def above_tangents(self, model: Builder, cost: Floats, start: Floats) -> Indices:
        loss = model.columns(cost, start=self._at(start[:, None])[0][:, 0])
        points = self._points(_TANGENT_SCORES)
        value, fall = self._at(points)
        is_kept = (fall > _FLAT) & (np.diff(fall, prepend=np.inf) < 0)
        cell, _ = np.nonzero(is_kept)
        tangents = model.rows(len(cell), lower=(value + fall * points)[is_kept])
        model.put(tangents, loss[cell])
        model.put(tangents, self._columns[cell], fall[is_kept])
        return loss

    def below_one_tangent(self, model: Builder, start: Floats) -> Indices:
        value, fall = (figure[:, 0] for figure in self._at(start[:, None]))
        fall = np.where(fall > _FLAT, fall, 0)
        loss = model.columns(np.zeros(len(start)), lower=-np.inf, start=value)
        tangents = model.rows(len(start), upper=value + fall * start)
        model.put(tangents, loss)
        model.put(tangents, self._columns, fall)
        return loss

    def below_chords(self, model: Builder, start: Floats) -> Indices:
        """By segments that binaries make fill in order."""
        points = np.column_stack([self._points(_CHORD_SCORES), self._most])
        for position in range(1, points.shape[1] - 1):
            is_same = points[:, position] - points[:, position - 1] < _SAME_POINT
            points[is_same, position] = points[is_same, position - 1]
        value, _ = self._at(points)
        segment = np.nonzero(np.diff(points) > 0)
        cell = segment[0]
        width = np.diff(points)[segment]
        fall = -np.diff(value)[segment] / width
        filled = (start[cell] - points[segment]).clip(0, width)
        fill = model.columns(np.zeros(len(cell)), upper=width, start=filled)
        adds_up = model.rows(len(start), lower=self._least, upper=self._least)
        model.put(adds_up, self._columns)
        model.put(adds_up[cell], fill, -1)

        later = np.flatnonzero(np.diff(cell, prepend=-1) == 0)
        is_begun = model.columns(np.zeros(len(later)), upper=1, integer=True, start=filled[later] > 0)
        empty_until_begun = model.rows(len(later), upper=0.0)
        model.put(empty_until_begun, fill[later])
        model.put(empty_until_begun, is_begun, -width[later])
        follows_a_full_one = model.rows(len(later), lower=0.0)
        model.put(follows_a_full_one, fill[later - 1])
        model.put(follows_a_full_one, is_begun, -width[later - 1])

        loss = model.columns(np.zeros(len(start)), start=self._at(start[:, None])[0][:, 0])
        chords = model.rows(len(start), upper=value[:, 0])
        model.put(chords, loss)
        model.put(chords[cell], fill, np.where(fall > _FLAT, fall, 0))
        return loss
