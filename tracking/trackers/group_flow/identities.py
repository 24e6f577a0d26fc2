"""From counts to identities."""

from tracking.trackers.group_flow.clues import Clues
from tracking.trackers.group_flow.departures import cut_at_border
from tracking.trackers.group_flow.junctions import Foresight, sort_out
from tracking.trackers.group_flow.limbo import rejoin
from tracking.trackers.group_flow.looks import learn_looks
from tracking.trackers.group_flow.network import Flow
from tracking.trackers.group_flow.passages import passage_cost
from tracking.trackers.group_flow.routes import Choice, Routes, any_routes

_TELLING_LOOK = 0.4
_FIRST_SWEEPS = (Foresight(0.0, 0.05), Foresight(0.0, 1.0), Foresight(0.8, 1.0))
_SECOND_SWEEPS = (Foresight(0.0, 0.05), Foresight(0.0, 1.0), Foresight(0.7, 1.0), Foresight(0.95, 1.0))


def identify(clues: Clues, flow: Flow, appearance: float) -> tuple[Routes, list[Choice]]:
    """Sort out the paths twice: by looks learnt from chains, then by looks learnt from the sure paths."""
    detections, tracklets, links, scene = clues.detections, clues.tracklets, clues.links, clues.scene
    lone = flow.count == 1
    looks = learn_looks(detections, tracklets, clues.sizes.of_tracklet, lone * clues.clear_view)
    telling = lone if detections.are_blobs else looks.tally[:, 0] > _TELLING_LOOK
    passage = passage_cost(tracklets, clues.motion, detections.are_blobs)

    routes = any_routes(flow, links)
    if scene.objects:
        routes = rejoin(routes, tracklets, looks, passage, scene.objects)
    routes, choices = sort_out(routes, links, looks, appearance, passage, telling, _FIRST_SWEEPS)
    if not scene.objects:
        routes = cut_at_border(routes, tracklets, looks, passage, telling, scene)

    kin = routes.kin(choices, len(tracklets))
    looks = learn_looks(detections, tracklets, clues.sizes.of_tracklet, lone * clues.clear_view, kin)
    return sort_out(routes, links, looks, appearance, passage, telling, _SECOND_SWEEPS)
