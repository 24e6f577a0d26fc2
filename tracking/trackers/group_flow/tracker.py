"""`group-flow` in outline."""

from dataclasses import dataclass, replace

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.detections import Detections
from tracking.core.progress import Progress, part_of, silent
from tracking.core.result import Doubt, Result
from tracking.core.scene import Scene
from tracking.trackers.assembly.tracks import assemble
from tracking.trackers.group_flow.closed_scene import bears_out, steady_count
from tracking.trackers.group_flow.doors import with_doors
from tracking.trackers.group_flow.doubts import close_calls, doubts_from
from tracking.trackers.group_flow.false_tracks import are_objects, uncovered, without_carrier
from tracking.trackers.group_flow.fragments import with_fragments
from tracking.trackers.group_flow.identities import identify
from tracking.trackers.group_flow.lanes import Headings, Lanes, cut_at_reversals, going_forwards, lanes_of
from tracking.trackers.group_flow.network import solve_flow
from tracking.trackers.group_flow.problem import build_problem
from tracking.trackers.group_flow.settings import GroupFlowSettings
from tracking.trackers.preparation import prepared
from tracking.trackers.tracklets.steadying import steadied

_HELD = "Nobody seems to come or go, so the count was held at {}; closed=false undoes that."


@dataclass(frozen=True, eq=False)
class _Solution:
    paths: tuple[Ints, ...] = ()
    """Each object's detection rows."""
    calls: tuple[Doubt, ...] = ()
    warnings: tuple[str, ...] = ()
    has_doors: bool = False
    lanes: Lanes | None = None


def track(
    detections: Detections, scene: Scene, options: GroupFlowSettings, progress: Progress = silent
) -> Result:
    """Find who is in which detection, hold a closed arena to its count, and place everybody."""
    detections = prepared(detections, scene)
    steady, origin = steadied(detections, scene)
    found, notes = _solve(steady, scene, options, part_of(progress, 0.05, 0.55)), []
    may_close = not scene.objects and (options.closed or not found.has_doors)
    if may_close and (count := steady_count(found.paths, steady, scene, options.closed)):
        held = _solve(steady, replace(scene, objects=count), options, part_of(progress, 0.55, 0.7))
        if options.closed or bears_out(held.paths, found.paths, steady, scene):
            found, scene, notes = held, replace(scene, objects=count), [_HELD.format(count)]
    paths = tuple(origin[path][origin[path] >= 0] for path in found.paths)
    progress("track", 0.7)
    tracks = assemble(paths, detections, scene, whole=bool(scene.objects), progress=part_of(progress, 0.7, 1))
    tracks = going_forwards(tracks, found.lanes, scene) if found.lanes else tracks
    doubts = doubts_from(found.calls, tracks, scene)
    return Result(tracks, doubts, warnings=(*found.warnings, *notes))


def _solve(detections: Detections, scene: Scene, options: GroupFlowSettings, progress: Progress) -> _Solution:
    """Count the objects in every tracklet by one flow, then sort out who is who."""
    if not len(detections):
        return _Solution()
    problem = build_problem(detections, scene, options)
    tracklets, links = problem.tracklets, problem.links
    flow = solve_flow(tracklets, links, problem.costs, scene, part_of(progress, 0.3, 0.5))
    if doors := None if scene.objects or not flow.count.any() else with_doors(problem, flow):
        problem, flow = doors, solve_flow(tracklets, links, doors.costs, scene, part_of(progress, 0.5, 0.7))
    if not flow.count.any():
        return _Solution(warnings=links.warnings)
    routes, choices = identify(problem, flow, options.appearance, part_of(progress, 0.7, 1))
    headings, lanes = Headings.of(tracklets, flow.count == 1, scene), None
    if not scene.objects and headings.keep_on():
        lanes = lanes_of(tracklets, headings)
        routes = cut_at_reversals(routes, tracklets, headings, anywhere=lanes is not None)
    real = are_objects(routes, flow, problem)
    paths = [path for path, kept in zip(with_fragments(routes, flow, links), real, strict=True) if kept]
    count = np.bincount(routes.tracklet[real[routes.path_labels()]], minlength=len(tracklets))
    return _Solution(
        tuple(tracklets.rows_of(uncovered(without_carrier(path, count, problem), problem)) for path in paths),
        close_calls(choices, routes, real, tracklets),
        links.warnings,
        doors is not None,
        lanes,
    )
