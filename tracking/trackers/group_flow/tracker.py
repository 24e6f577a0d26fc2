"""`group-flow` in outline."""

from tracking.core.detections import Detections
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.trackers.assembly import assemble
from tracking.trackers.ghosts import without_ghosts
from tracking.trackers.group_flow.evidence import weigh
from tracking.trackers.group_flow.identities import any_routes, sort_out
from tracking.trackers.group_flow.limbo import rejoin
from tracking.trackers.group_flow.links import candidate_links
from tracking.trackers.group_flow.looks import learn_looks
from tracking.trackers.group_flow.motion import learn_motion
from tracking.trackers.group_flow.network import solve_flow
from tracking.trackers.group_flow.passages import passage_cost
from tracking.trackers.group_flow.settings import GroupFlowSettings
from tracking.trackers.group_flow.sizes import learn_sizes
from tracking.trackers.group_flow.tracklets import tracklets_of


def track(detections: Detections, scene: Scene, options: GroupFlowSettings) -> Result:
    """Count the objects in every blob by one flow, then sort out who is who."""
    detections = without_ghosts(detections, scene)
    if not len(detections):
        return Result(Tracks.of())
    tracklets = tracklets_of(detections, scene)
    motion = learn_motion(detections, tracklets, scene)
    links = candidate_links(detections, tracklets, motion, scene, options.max_gap_s)
    sizes = learn_sizes(detections, tracklets, links, scene)
    flow = solve_flow(tracklets, links, weigh(detections, tracklets, sizes, scene, options.entry_s), scene)
    looks = learn_looks(detections, tracklets, sizes, flow.count == 1, tracklets.chain)
    passage = passage_cost(tracklets, motion)
    routes = any_routes(flow, links)
    if scene.objects:
        routes = rejoin(routes, tracklets, looks, passage, scene.objects)
    routes, choices = sort_out(routes, looks, options.appearance, passage)
    paths = [tracklets.rows_of(path) for path in routes.paths()]
    global DEBUG
    DEBUG = locals()
    return Result(assemble(paths, detections, scene, whole=bool(scene.objects)))
