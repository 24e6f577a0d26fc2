"""All that can be learnt from the detections before anything is decided."""

from dataclasses import dataclass

from tracking.core.arrays import Floats
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.trackers.group_flow.evidence import Evidence, weigh
from tracking.trackers.group_flow.links import Links, candidate_links, with_looks
from tracking.trackers.group_flow.looks import clear_views, learn_looks
from tracking.trackers.group_flow.motion import Motion, learn_motion
from tracking.trackers.group_flow.settings import GroupFlowSettings
from tracking.trackers.group_flow.sizes import Sizes, learn_sizes
from tracking.trackers.group_flow.tracklets import Tracklets, tracklets_of


@dataclass(frozen=True, eq=False)
class Clues:
    """The graph of tracklets and links, and the models that price it."""

    detections: Detections
    scene: Scene
    tracklets: Tracklets
    motion: Motion
    links: Links
    sizes: Sizes
    evidence: Evidence
    clear_view: Floats


def gather_clues(detections: Detections, scene: Scene, options: GroupFlowSettings) -> Clues:
    """Boxes from a file hold one object each, so their looks can price the links already."""
    tracklets = tracklets_of(detections, scene)
    motion = learn_motion(detections, tracklets, scene)
    links = candidate_links(detections, tracklets, motion, scene, options.max_gap_s)
    sizes = learn_sizes(detections, tracklets, links, scene)
    clear_view = clear_views(detections, tracklets)
    if not detections.are_blobs:
        looks = learn_looks(detections, tracklets, sizes.of_tracklet, clear_view)
        links = with_looks(links, tracklets, looks, options.appearance)
    evidence = weigh(detections, tracklets, sizes, scene, options.entry_s)
    return Clues(detections, scene, tracklets, motion, links, sizes, evidence, clear_view)
