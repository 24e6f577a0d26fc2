"""Several arenas in one picture: each is a tracking problem of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tracking.core.boxes import centres
from tracking.core.detections import Detections
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.core.view import View


def by_arena(detections: Detections, scene: Scene, view: View) -> Iterator[tuple[Detections, Scene]]:
    """Each arena's detections, and the scene with its count."""
    if scene.grid and scene.arenas is not None:
        height, width = scene.arenas.shape
        places = centres(detections.box) * (width / scene.width, height / scene.height)
        cell = scene.arenas[*places.astype(int).clip(0, (width - 1, height - 1)).T[::-1]]
        for number in range(1, np.prod(scene.grid) + 1):
            yield detections.select(cell == number), replace(scene, objects=1)
    elif not view.arenas:
        yield detections, replace(scene, objects=view.objects)
    for number, arena in enumerate(view.arenas, start=1):
        yield (
            detections.select(detections.arena == number),
            replace(scene, objects=arena.objects or view.objects),
        )


def combined(results: Sequence[Result]) -> Result:
    """The arenas' results as one, with ids and groups numbered through."""
    parts, doubts, warnings = [], [], []
    ids = groups = 0
    for number, result in enumerate(results, start=1):
        tracks = result.tracks
        group = np.where(tracks.group > 0, tracks.group + groups, 0)
        parts.append(replace(tracks, id=tracks.id + ids, group=group, arena=np.full(len(tracks), number)))
        doubts += [replace(doubt, ids=tuple(one + ids for one in doubt.ids)) for doubt in result.doubts]
        warnings += [f"Arena {number}: {warning}" for warning in result.warnings]
        ids += int(tracks.id.max(initial=0))
        groups += int(tracks.group.max(initial=0))
    diagnostics = {"arenas": [dict(result.diagnostics) for result in results]}
    return Result(Tracks.joined(parts), tuple(doubts), diagnostics, tuple(warnings))
