"""`group-flow` in outline."""

from dataclasses import replace

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.detections import Detections
from tracking.core.result import Doubt, Result, TrackGraph
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.trackers.assembly import assemble
from tracking.trackers.ghosts import without_ghosts
from tracking.trackers.group_flow.arrivals import are_objects
from tracking.trackers.group_flow.closure import head_count
from tracking.trackers.group_flow.departures import cut_at_border
from tracking.trackers.group_flow.doubts import close_call, doubts_from
from tracking.trackers.group_flow.evidence import weigh
from tracking.trackers.group_flow.fragments import with_fragments
from tracking.trackers.group_flow.identities import sort_out
from tracking.trackers.group_flow.limbo import rejoin
from tracking.trackers.group_flow.links import Links, candidate_links, with_looks
from tracking.trackers.group_flow.looks import learn_looks
from tracking.trackers.group_flow.motion import Motion, learn_motion
from tracking.trackers.group_flow.network import Flow, solve_flow
from tracking.trackers.group_flow.passages import passage_cost
from tracking.trackers.group_flow.routes import Choice, Routes, any_routes
from tracking.trackers.group_flow.settings import GroupFlowSettings
from tracking.trackers.group_flow.sizes import Sizes, learn_sizes
from tracking.trackers.group_flow.steadying import steadied
from tracking.trackers.group_flow.tracklets import Tracklets, tracklets_of

_TELLING_LOOK = 0.4


def track(detections: Detections, scene: Scene, options: GroupFlowSettings) -> Result:
    """Count the objects in every blob by one flow, sort out who is who, and place them."""
    detections = without_ghosts(detections, scene)
    if not len(detections):
        return Result(Tracks.of())
    paths, calls, graph = (
        _solve(detections, scene, options)
        if detections.are_blobs
        else _solve_boxes(detections, scene, options)
    )
    warnings: tuple[str, ...] = ()
    if (
        not scene.objects
        and detections.are_blobs
        and (count := head_count(paths, detections, scene, options.closed))
    ):
        scene = replace(scene, objects=count)
        paths, calls, graph = _solve(detections, scene, options)
        warnings = (
            f"Nobody seems to come or go, so the count was held at {count}; closed=false undoes that.",
        )
    if scene.objects and 0 < len(paths) < scene.objects:
        warnings = (
            f"Only {len(paths)} of {scene.objects} objects were ever found; the others share their boxes.",
        )
        paths += [paths[index % len(paths)] for index in range(scene.objects - len(paths))]
    tracks = assemble(paths, detections, scene, whole=bool(scene.objects))
    return Result(tracks, doubts_from(calls, tracks, scene), graph, warnings=warnings)


def _solve_boxes(
    detections: Detections, scene: Scene, options: GroupFlowSettings
) -> tuple[list[Ints], list[Doubt], TrackGraph | None]:
    steady, origin = steadied(detections, scene)
    if not len(steady):
        return [], [], None
    paths, calls, graph = _solve(steady, scene, options)
    return [origin[path][origin[path] >= 0] for path in paths], calls, graph


def _solve(
    detections: Detections, scene: Scene, options: GroupFlowSettings
) -> tuple[list[Ints], list[Doubt], TrackGraph | None]:
    """Each object's detection rows, the close calls, and the graph."""
    tracklets = tracklets_of(detections, scene)
    motion = learn_motion(detections, tracklets, scene)
    links = candidate_links(detections, tracklets, motion, scene, options.max_gap_s)
    sizes = learn_sizes(detections, tracklets, links, scene)
    if not detections.are_blobs:
        looks = learn_looks(detections, tracklets, sizes.of_tracklet, np.ones(len(tracklets), bool))
        links = with_looks(links, tracklets, looks, options.appearance)
    evidence = weigh(detections, tracklets, sizes, scene, options.entry_s)
    flow = solve_flow(tracklets, links, evidence, scene)
    used = flow.on_link > 0
    graph = TrackGraph(
        tracklets.head.frame,
        tracklets.tail.frame,
        flow.count,
        np.c_[links.tail, links.head, flow.on_link][used],
    )
    if not flow.count.any():
        return [], [], graph

    routes, choices = _identify(detections, tracklets, links, flow, sizes, motion, scene, options)
    paths = with_fragments(routes, flow, links)
    real = np.ones(len(paths), bool)
    if detections.are_blobs and not scene.objects:
        real = are_objects(routes, flow, tracklets, evidence, scene)
    ids = (np.cumsum(real) * real)[routes.path_labels()].tolist()
    calls = [
        close_call((ids[a], ids[b]), int(tracklets.tail.frame[routes.tracklet[a]]), margin)
        for a, b, margin in choices
        if ids[a] and ids[b] and ids[a] != ids[b]
    ]
    return [tracklets.rows_of(paths[index]) for index in np.flatnonzero(real)], calls, graph


def _identify(
    detections: Detections,
    tracklets: Tracklets,
    links: Links,
    flow: Flow,
    sizes: Sizes,
    motion: Motion,
    scene: Scene,
    options: GroupFlowSettings,
) -> tuple[Routes, list[Choice]]:
    """Sort out the paths twice: by looks learnt from chains, then by looks learnt from the sure paths."""
    lone = flow.count == 1
    looks = learn_looks(detections, tracklets, sizes.of_tracklet, lone)
    telling = lone if detections.are_blobs else looks.tally[:, 0] > _TELLING_LOOK
    passage = passage_cost(tracklets, motion, detections.are_blobs)
    routes = any_routes(flow, links)
    if scene.objects:
        routes = rejoin(routes, tracklets, looks, passage, scene.objects)
    routes, choices = sort_out(routes, links, looks, options.appearance, passage, telling, (0.0, 0.8))
    if not scene.objects:
        routes = cut_at_border(routes, tracklets, looks, passage, telling, scene)
    kin = routes.kin(choices, len(tracklets))
    looks = learn_looks(detections, tracklets, sizes.of_tracklet, lone, kin)
    routes, choices = sort_out(
        routes, links, looks, options.appearance, passage, telling, (0.0, 0.2, 0.7, 0.95)
    )
    return routes, choices
