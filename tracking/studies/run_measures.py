"""All that a study needs of one run: each arena's measures as they stand, and as they might have been."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from tracking.analytics.study import Question, study
from tracking.analytics.trials import Trials, trials_of
from tracking.core.arrays import Floats, rows_by_label
from tracking.core.errors import InputError
from tracking.core.layout import Layout
from tracking.core.packing import pack, unpack
from tracking.core.result import Doubt
from tracking.core.tracks import Tracks
from tracking.corrections.planning import plan
from tracking.corrections.review import REACH_S, moment_of
from tracking.corrections.table import Corrections
from tracking.studies.animals import as_animals

HEAT_CELLS = 40
MOST_BINS = 500
_ENTRY_RULES = {"centre": "the centre", "nose": "the nose", "body": "the whole body"}
_DOUBT_BUDGET_ROWS = 3_000_000
_LEAST_COST_ROWS = 50_000
"""A run's doubts are tried until so many rows were measured again. A try counts as this many or more."""
_LEAST_DOUBTS, _MOST_DOUBTS = 5, 200
_NOTABLE_SHARE = 0.05
"""A warning is given if more of a run's boxes than this belong to no animal."""


@dataclass(frozen=True, eq=False)
class RunMeasures:
    """A value is the mean over an arena's animals, and NaN where none of them has one."""

    arenas: list[str]
    """Their names, by number. A run that is not divided has one, with an empty name."""
    measures: list[str]
    values: Floats
    """Shape (arenas, measures)."""
    bin_s: float
    binned: Floats
    """Shape (bins, arenas, measures), from second 0. NaN in a bin that was not filmed whole."""
    heat: Floats
    """The share of the time in each cell of a grid over the arena, shape (arenas, cells, cells)."""
    aspect: float
    """The width of that grid over its height."""
    rules: list[str]
    by_rule: Floats
    """The values under each of the other rules, shape (rules, arenas, measures)."""
    doubts: list[tuple[int, int]]
    """The number of each doubt whose repair changes an animal, and the place of its arena."""
    by_doubt: Floats
    """That arena's values after the repair, shape (doubts, measures)."""
    queue: list[tuple[int, float]]
    """The number and the doubt of the most doubtful open ones."""
    tried_doubts: int
    open_doubts: int
    warnings: list[str]

    def to_bytes(self) -> bytes:
        """The stored form."""
        parts = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays = {name: part for name, part in parts.items() if isinstance(part, np.ndarray)}
        facts = {name: part for name, part in parts.items() if name not in arrays}
        return pack(arrays, facts)

    @classmethod
    def from_bytes(cls, data: bytes) -> "RunMeasures":
        """The reverse of `to_bytes`."""
        arrays, facts = unpack(data)
        parts: dict[str, Any] = arrays | facts
        return cls(**{field.name: parts[field.name] for field in fields(cls)})


def measure_run(
    tracks: Tracks, question: Question, doubts: Mapping[int, Doubt], grounds: Sequence[Floats] = ()
) -> RunMeasures:
    """`question` must have a `bin_s`. `doubts` are the open ones by their number, most doubtful first.

    `grounds` has for each arena some points, shape (points, 2), that its heat map is to span.
    """
    assert question.bin_s is not None
    trial, timeline = question.layout.trial, question.timeline
    if (
        0
        < MOST_BINS * question.bin_s
        < min(len(timeline) / timeline.fps, (trial and trial.length_s) or np.inf)
    ):
        raise InputError(f"Bins of {question.bin_s:g} s would be more than {MOST_BINS}. Take longer ones.")
    trials, animals = _animals(tracks, question)
    arenas = _arena_names(trials, question.layout)
    found = study(animals, question, ["tracks", "track_bins"])
    table = found.tables["tracks"]
    measures = [str(name) for name in table.select_dtypes("number") if name not in ("id", "arena")]
    grid = _Grid(question, measures, len(arenas))
    by_rule = {name: grid.of(animals, layout) for name, layout in _other_rules(question.layout)}
    by_doubt, tried = _try_doubts(tracks, trials, animals, doubts, grid)
    heat, aspect = _heat(animals, trials, question.layout, grounds, len(arenas))
    warnings = list(found.warnings)
    if (lost := 1 - len(animals) / max(len(trials.tracks), 1)) > _NOTABLE_SHARE and len(trials.tracks):
        warnings.append(
            f"{lost:.0%} of the boxes are beyond an arena's usual number of animals, and are left out."
        )
    return RunMeasures(
        arenas=arenas,
        measures=measures,
        values=grid.means(table),
        bin_s=question.bin_s,
        binned=grid.binned(found.tables["track_bins"], table),
        heat=heat,
        aspect=aspect,
        rules=list(by_rule),
        by_rule=np.reshape(list(by_rule.values()), (len(by_rule), len(arenas), len(measures))),
        doubts=list(by_doubt),
        by_doubt=np.reshape(list(by_doubt.values()), (len(by_doubt), len(measures))),
        queue=[(number, float(each.doubt)) for number, each in islice(doubts.items(), _MOST_DOUBTS)],
        tried_doubts=tried,
        open_doubts=len(doubts),
        warnings=warnings,
    )


@dataclass(frozen=True)
class _Grid:
    """Turns tables of animals into arrays of arenas by measures."""

    question: Question
    measures: list[str]
    arena_count: int

    def of(self, animals: Tracks, layout: Layout) -> Floats:
        return self.means(study(animals, replace(self.question, layout=layout), ["tracks"]).tables["tracks"])

    def means(self, table: pd.DataFrame) -> Floats:
        by_arena = (
            table.reindex(columns=self.measures).astype(float).groupby(_places(table["arena"].to_numpy()))
        )
        return by_arena.mean().reindex(range(self.arena_count)).to_numpy(float)

    def binned(self, table: pd.DataFrame, whole: pd.DataFrame) -> Floats:
        table = table[~table["partial"]]
        number = np.rint(table["bin_start_s"].to_numpy(float) / self.question.bin_s).astype(int)
        place = _places(table["id"].map(whole.set_index("id")["arena"]).to_numpy())
        means = table.reindex(columns=self.measures).astype(float).groupby([number, place]).mean()
        binned = np.full((number.max(initial=-1) + 1, self.arena_count, len(self.measures)), np.nan)
        if len(means):
            binned[tuple(np.array(means.index.tolist()).T)] = means.to_numpy()
        return binned


def _places(arena: np.ndarray) -> np.ndarray:
    """Arenas count from 1, and an undivided run's is 0."""
    return np.maximum(arena.astype(int) - 1, 0)


def _animals(tracks: Tracks, question: Question) -> tuple[Trials, Tracks]:
    """The trials, and the animals in them. What lies outside all walls is no animal."""
    trials = trials_of(tracks, question.timeline, question.layout)
    inside = trials.tracks
    return trials, as_animals(inside.select(inside.arena > 0) if question.layout.walls else inside)


def _arena_names(trials: Trials, layout: Layout) -> list[str]:
    count = max(int(trials.tracks.arena.max(initial=0)), len(layout.walls))
    if count <= 1:
        return [""]
    walls = _walls(trials)
    spare = {place: place for place in range(len(layout.walls)) if place not in walls.values()}
    return [
        layout.walls[wall].name if (wall := (spare | walls).get(place, -1)) >= 0 else str(place + 1)
        for place in range(count)
    ]


def _walls(trials: Trials) -> dict[int, int]:
    """By an arena's place, that of its wall in the layout."""
    ids, rows = np.unique(trials.tracks.id, return_index=True)
    places = zip(ids.tolist(), _places(trials.tracks.arena[rows]).tolist(), strict=True)
    return {place: trials.wall[track] for track, place in places if track in trials.wall}


def _other_rules(layout: Layout) -> Iterator[tuple[str, Layout]]:
    for rule, words in _ENTRY_RULES.items():
        if any(zone.entry != rule for zone in layout.zones):
            zones = tuple(zone.model_copy(update={"entry": rule}) for zone in layout.zones)
            yield f"Zones are entered with {words}", layout.model_copy(update={"zones": zones})
    for factor, word in ((0.5, "halved"), (2, "doubled")):
        limits = {
            name: factor * getattr(layout.behaviour, name) for name in ("immobile_below", "freezing_below")
        }
        changes = {
            "rest_below_sizes_per_s": factor * layout.rest_below_sizes_per_s,
            "behaviour": layout.behaviour.model_copy(update=limits),
        }
        yield f"The thresholds of rest are {word}", layout.model_copy(update=changes)


def _try_doubts(
    tracks: Tracks, trials: Trials, animals: Tracks, doubts: Mapping[int, Doubt], grid: _Grid
) -> tuple[dict[tuple[int, int], Floats], int]:
    """The values after each repair that changes an animal, and how many doubts the budget allowed."""
    ids, rows = np.unique(trials.tracks.id, return_index=True)
    arena_of = dict(zip(ids.tolist(), trials.tracks.arena[rows].tolist(), strict=True))
    found, tried, cost = {}, 0, 0
    for number, doubt in islice(doubts.items(), _MOST_DOUBTS):
        if tried >= _LEAST_DOUBTS and cost > _DOUBT_BUDGET_ROWS:
            break
        tried += 1
        if not doubt.ids or not set(doubt.ids) <= set(arena_of):
            continue
        arena = arena_of[doubt.ids[0]]
        own = tracks.select(np.isin(tracks.id, [track for track in arena_of if arena_of[track] == arena]))
        before = animals.select(animals.arena == arena)
        after = _animals(_repaired(own, doubt, grid.question.timeline.fps), grid.question)[1]
        cost += len(own) // 5
        if not (len(before) == len(after) and np.array_equal(before.box, after.box)):
            place = max(arena - 1, 0)
            found[number, place] = grid.of(after, grid.question.layout)[place]
            cost += max(len(own), _LEAST_COST_ROWS)
    return found, tried


def _repaired(tracks: Tracks, doubt: Doubt, fps: float) -> Tracks:
    """The tracks after the very edit that a reviewer would make who finds the tracker wrong."""
    spans = {
        id: (int(tracks.frame[rows[0]]), int(tracks.frame[rows[-1]]))
        for id, rows in tracks.rows_by_id().items()
    }
    reach = round(REACH_S * fps)
    nearby = tracks.between(doubt.first_frame - reach, doubt.last_frame + reach)
    with suppress(InputError):
        if repair := moment_of(doubt, nearby, spans, fps).repair:
            return Corrections(plan(repair, tracks, unused_id=max(spans) + 1)).apply(tracks)
    return tracks


def _heat(
    animals: Tracks, trials: Trials, layout: Layout, grounds: Sequence[Floats], arena_count: int
) -> tuple[Floats, float]:
    """The grid spans an arena's wall, or else its given ground, or else the picture."""
    heat = np.full((arena_count, HEAT_CELLS, HEAT_CELLS), np.nan, np.float32)
    outlines = dict(enumerate(grounds)) | {
        place: layout.walls[wall].corners for place, wall in _walls(trials).items()
    }
    body = np.column_stack([animals.attribute("body_x"), animals.attribute("body_y")])
    points = np.where(np.isnan(body) | (layout.anchor != "body"), layout.anchors(animals.box), body)
    picture, aspect = np.array([(0, 0), layout.picture_size or points.max(axis=0, initial=1)]), 1.0
    for place, rows in rows_by_label(_places(animals.arena)).items():
        outline = outlines.get(place, picture)
        size = np.maximum(np.ptp(outline, axis=0), 1)
        x, y = np.clip((points[rows] - outline.min(axis=0)) / size, 0, 1).T
        heat[place] = np.histogram2d(y, x, HEAT_CELLS, [(0, 1), (0, 1)])[0] / len(rows)
        aspect = float(size[0] / size[1])
    return heat, aspect
