"""A random sample of moments for a person to judge, and the error rates that follow from the answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest
from typing import Literal, NamedTuple

import numpy as np

from tracking.audit.intervals import Interval, totals
from tracking.core.arrays import Floats, Ints
from tracking.core.scene import Scene
from tracking.core.tracks import State, Tracks

Kind = Literal["box", "missed", "same", "crossing", "uncounted"]
Box = tuple[float, float, float, float]
Segment = tuple[float, float, float, float]

HIGHEST_ANSWER: dict[Kind, int] = {"box": 1, "missed": 9, "same": 1, "crossing": 1, "uncounted": 9}
"""Yes is 1 and no is 0. The others ask how many."""
IDENTITY_S = 2.0
"""How long an id is followed for one question."""
_STRETCH_S = 3.0
_MOST_OF_A_KIND = 200
_BOXES_AT_A_GLANCE = 12


class Crossing(NamedTuple):
    """One that was counted. `line` is its place among the lines."""

    line: int
    id: int
    frame: int


@dataclass(frozen=True)
class Question:
    """Some frames to look at, and what in them."""

    kind: Kind
    first_frame: int
    last_frame: int
    ids: tuple[int, ...] = ()
    """The track that is asked about; for `uncounted`, those that were counted."""
    boxes: tuple[Box, ...] = ()
    """That track's, in the first and the last frame; for `missed`, the part of the picture to search."""
    line: Segment | None = None


@dataclass(frozen=True)
class Sample:
    """Questions in the order in which they are asked. Any first part of them is a random sample too."""

    questions: tuple[Question, ...]
    units: dict[Kind, int]
    """How many of each kind could have been asked."""


def draw_sample(
    tracks: Tracks, scene: Scene, seed: int, lines: Sequence[Segment] = (), counted: Sequence[Crossing] = ()
) -> Sample:
    """Questions of each kind in turn, every unit with the same chance. Hidden animals are left out."""
    rng, shown = np.random.default_rng(seed), tracks.select(tracks.state != State.HIDDEN)
    frames = scene.last_frame - scene.first_frame + 1
    side = int(np.ceil(np.sqrt(max(len(shown), 1) / frames / _BOXES_AT_A_GLANCE)))
    stretch = max(1, round(_STRETCH_S * scene.fps))
    earlier, later = _followed(shown, max(1, round(IDENTITY_S * scene.fps)))

    def about(kind: Kind, *rows: int) -> Question:
        first, last = shown.frame[[rows[0], rows[-1]]].tolist()
        boxes = tuple(_box(shown.box[row]) for row in rows)
        return Question(kind, first, last, (int(shown.id[rows[0]]),), boxes)

    def missed(unit: int) -> Question:
        frame, row, column = (int(each) for each in np.unravel_index(unit, (frames, side, side)))
        tile = np.array([column, row, 1, 1]) * np.tile([scene.width, scene.height], 2) / side
        return Question("missed", scene.first_frame + frame, scene.first_frame + frame, boxes=(_box(tile),))

    def crossing(unit: int) -> Question:
        line, track, frame = counted[unit]
        first, last = (
            max(frame - stretch // 2, scene.first_frame),
            min(frame + stretch // 2, scene.last_frame),
        )
        return Question("crossing", first, last, (track,), line=lines[line])

    def uncounted(unit: int) -> Question:
        index, line = divmod(unit, len(lines))
        first = scene.first_frame + index * stretch
        last = min(first + stretch - 1, scene.last_frame)
        ids = tuple(each.id for each in counted if each.line == line and first <= each.frame <= last)
        return Question("uncounted", first, last, ids, line=lines[line])

    kinds = {
        "box": (len(shown), lambda unit: about("box", unit)),
        "missed": (frames * side**2, missed),
        "same": (len(later), lambda unit: about("same", int(earlier[unit]), int(later[unit]))),
        "crossing": (len(counted), crossing),
        "uncounted": (len(lines) * -(-frames // stretch), uncounted),
    }
    drawn = [
        [ask(unit) for unit in rng.choice(units, min(units, _MOST_OF_A_KIND), replace=False).tolist()]
        for units, ask in kinds.values()
    ]
    questions = tuple(filter(None, chain.from_iterable(zip_longest(*drawn))))
    return Sample(questions, {kind: kinds[kind][0] for kind in HIGHEST_ANSWER})


def estimates(sample: Sample, answers: Sequence[int | None]) -> dict[str, Interval]:
    """Those of `precision`, `recall`, `identity` and `count_error` that the answers so far allow.

    `answers` go with the first questions, and None is "cannot tell". The first three figures are shares.
    `count_error` is the counted crossings less the true ones, over all lines.
    """
    given: dict[Kind, list[int]] = {kind: [] for kind in HIGHEST_ANSWER}
    for question, answer in zip(sample.questions, answers, strict=False):
        given[question.kind] += [] if answer is None else [answer]
    rng, units = np.random.default_rng(0), sample.units
    total = {kind: totals(given[kind], units[kind], most, rng) for kind, most in HIGHEST_ANSWER.items()}
    figures: Mapping[str, tuple[tuple[Kind, ...], Floats]] = {
        "precision": (("box",), total["box"] / max(units["box"], 1)),
        "recall": (("box", "missed"), 1 - total["missed"] / np.maximum(total["box"] + total["missed"], 1)),
        "identity": (("same",), total["same"] / max(units["same"], 1)),
        "count_error": (
            ("crossing", "uncounted"),
            units["crossing"] - total["crossing"] - total["uncounted"],
        ),
    }
    return {
        name: Interval.of(draws, count)
        for name, (kinds, draws) in figures.items()
        if all(given[kind] or not units[kind] for kind in kinds)
        and (count := sum(len(given[kind]) for kind in kinds))
    }


def _followed(tracks: Tracks, frames: int) -> tuple[Ints, Ints]:
    """For each row but a track's first: its row so many before, or else its first; and the row itself."""
    order = np.argsort(tracks.id, kind="stable")
    ids = tracks.id[order]
    place = np.arange(len(order))
    back = np.maximum(place - frames, np.searchsorted(ids, ids))
    return order[back[back < place]], order[back < place]


def _box(box: Floats) -> Box:
    return tuple(box.round(1).tolist())
