"""A run's result in the database: boxes in packed blocks of frames, and one row per track."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from importlib.metadata import version
from typing import Any

import numpy as np
from django.utils import timezone

from tracker_site.jobs.models import Status
from tracker_site.runs.models import Outcome, Run, Track, TrackBlock
from tracking.core.result import Doubt, Result
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks

_RESULT_FIELDS = (
    *("status", "stage", "progress", "version", "finished"),
    *("track_count", "box_count", "warnings", "verdict", "diagnostics"),
)
_BLOCK_ROWS = 10_000
_LAST_POSSIBLE_FRAME = 2**31 - 2


@dataclass(frozen=True)
class PackedResult:
    """A result as unsaved rows. Packing is slow and saving quick, so only saving holds the database."""

    run: Run
    outcome: Outcome
    blocks: list[TrackBlock]
    tracks: list[Track]

    @classmethod
    def of(cls, run: Run, result: Result, scene: Scene, evidence: bytes | None = None) -> "PackedResult":
        """Pack a result, and its scene without the detector's own arrays."""
        doubts = _storable([asdict(doubt) for doubt in result.doubts])
        outcome = Outcome(
            run=run, scene=replace(scene, model={}).to_bytes(), doubts=doubts, evidence=evidence
        )
        tracks = list(_track_rows(run, result.tracks, result.classes))
        run.track_count, run.box_count = len(tracks), len(result.tracks)
        run.warnings, run.diagnostics = list(result.warnings), _storable(result.diagnostics)
        return cls(run, outcome, list(_blocks(run, result.tracks)), tracks)

    def save(self) -> None:
        """Write the rows and mark the run as done. Call it inside a transaction."""
        run = self.run
        run.status, run.stage, run.progress = Status.DONE, "", 1
        run.version, run.finished = version("unbraid"), timezone.now()
        run.save(update_fields=None if run._state.adding else _RESULT_FIELDS)
        self.outcome.save(force_insert=True)
        TrackBlock.objects.bulk_create(self.blocks, batch_size=20)
        Track.objects.bulk_create(self.tracks, batch_size=2000)


def stored_tracks(run: Run, first: int | None = None, last: int | None = None) -> Tracks:
    """The tracker's boxes in these frames, both included, before any edit."""
    first, last = np.clip(
        [first or 0, _LAST_POSSIBLE_FRAME if last is None else last], 0, _LAST_POSSIBLE_FRAME
    )
    blocks = run.blocks.filter(last_frame__gte=first, first_frame__lte=last).order_by("first_frame")
    stored = blocks.values_list("data", flat=True)
    return Tracks.concatenated(Tracks.from_bytes(bytes(data)).between(first, last) for data in stored)


def stored_scene(run: Run) -> Scene:
    """The scene of a finished run: its size, timeline, picture and occluders."""
    return Scene.from_bytes(bytes(Outcome.objects.values_list("scene", flat=True).get(run=run)))


def stored_doubts(run: Run) -> tuple[Doubt, ...]:
    """The moments at which the tracker of a finished run was unsure."""
    doubts = Outcome.objects.values_list("doubts", flat=True).get(run=run)
    return tuple(Doubt(**doubt | {"ids": tuple(doubt["ids"])}) for doubt in doubts)


def _storable(value: Any) -> Any:
    """NumPy's numbers as Python's, and None for the infinities and NaN that databases refuse in JSON."""
    text = json.dumps(value, default=lambda array: array.tolist())
    return json.loads(text, parse_constant=lambda _: None)


def _blocks(run: Run, tracks: Tracks) -> Iterator[TrackBlock]:
    # Blocks hold about equally many rows, so a window costs the same in a crowd as in an empty street.
    starts = np.unique(np.searchsorted(tracks.frame, tracks.frame[::_BLOCK_ROWS]))
    for start, end in zip(starts, [*starts[1:], len(tracks)], strict=False):
        block = tracks.select(slice(start, end))
        first, last = block.frame[[0, -1]].tolist()
        yield TrackBlock(run=run, first_frame=first, last_frame=last, data=block.to_bytes())


def _track_rows(run: Run, tracks: Tracks, classes: Mapping[int, str]) -> Iterator[Track]:
    for number, rows in tracks.rows_by_id().items():
        first, last = tracks.frame[rows[[0, -1]]].tolist()
        arena = int(tracks.arena[rows[0]])
        yield Track(
            run=run,
            number=number,
            first_frame=first,
            last_frame=last,
            box_count=len(rows),
            arena=arena,
            class_name=classes.get(number, "")[:80],
        )
