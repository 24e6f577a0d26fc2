"""`group-flow` in outline."""

from dataclasses import dataclass, replace

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.detections import Detections
from tracking.core.result import Doubt, Result, TrackGraph
from tracking.core.scene import Scene
from tracking.trackers.assembly import assemble
from tracking.trackers.ghosts import without_ghosts
from tracking.trackers.group_flow.arrivals import are_objects, uncovered
from tracking.trackers.group_flow.closure import head_count
from tracking.trackers.group_flow.clues import gather_clues
from tracking.trackers.group_flow.doubts import close_calls, doubts_from
from tracking.trackers.group_flow.fragments import with_fragments
from tracking.trackers.group_flow.identities import identify
from tracking.trackers.group_flow.network import solve_flow
from tracking.trackers.group_flow.settings import GroupFlowSettings
from tracking.trackers.group_flow.steadying import steadied


@dataclass(frozen=True, eq=False)
class _Solution:
    paths: tuple[Ints, ...] = ()
    """Each object's detection rows."""
    calls: tuple[Doubt, ...] = ()
    graph: TrackGraph | None = None
    warnings: tuple[str, ...] = ()


def track(detections: Detections, scene: Scene, options: GroupFlowSettings) -> Result:
    """Find who is in which detection, hold a closed arena to its count, and place everybody."""
    detections = without_ghosts(detections, scene)
    solve = _solve if detections.are_blobs else _solve_boxes
    found, notes = solve(detections, scene, options), []
    if not scene.objects and (count := head_count(found.paths, detections, scene, options.closed)):
        scene = replace(scene, objects=count)
        found = solve(detections, scene, options)
        notes.append(
            f"Nobody seems to come or go, so the count was held at {count}; closed=false undoes that."
        )
    paths = found.paths
    if scene.objects and 0 < len(paths) < scene.objects:
        notes.append(
            f"Only {len(paths)} of {scene.objects} objects were ever found; the rest share their boxes."
        )
        paths = tuple(paths[index % len(paths)] for index in range(scene.objects))
    tracks = assemble(paths, detections, scene, whole=bool(scene.objects))
    doubts = doubts_from(found.calls, tracks, scene)
    return Result(tracks, doubts, found.graph, warnings=(*found.warnings, *notes))


def _solve(detections: Detections, scene: Scene, options: GroupFlowSettings) -> _Solution:
    """Count the objects in every tracklet by one flow, then sort out who is who."""
    if not len(detections):
        return _Solution()
    clues = gather_clues(detections, scene, options)
    tracklets, links = clues.tracklets, clues.links
    flow = solve_flow(tracklets, links, clues.evidence, scene)
    if not flow.count.any():
        return _Solution(warnings=links.warnings)
    routes, choices = identify(clues, flow, options.appearance)
    real = are_objects(routes, flow, clues)
    paths = [path for path, kept in zip(with_fragments(routes, flow, links), real, strict=True) if kept]
    used = np.c_[links.tail, links.head, flow.on_link][flow.on_link > 0]
    return _Solution(
        tuple(tracklets.rows_of(uncovered(path, clues)) for path in paths),
        close_calls(choices, routes, real, tracklets),
        TrackGraph(tracklets.head.frame, tracklets.tail.frame, flow.count, used),
        links.warnings,
    )


def _solve_boxes(detections: Detections, scene: Scene, options: GroupFlowSettings) -> _Solution:
    steady, origin = steadied(detections, scene)
    found = _solve(steady, scene, options)
    return replace(found, paths=tuple(origin[path][origin[path] >= 0] for path in found.paths))
