"""All that can be learnt from the detections before anything is decided."""

from dataclasses import dataclass

from tracking.core.arrays import Floats
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.trackers.group_flow.appearance import features_of, learn_appearance, own_pixels
from tracking.trackers.group_flow.constants import DRIFTERS
from tracking.trackers.group_flow.drifters import are_drifters, with_steps_priced
from tracking.trackers.group_flow.links import Links, candidate_links, with_appearance
from tracking.trackers.group_flow.motion import MotionModel, learn_motion
from tracking.trackers.group_flow.node_costs import NodeCosts, node_costs
from tracking.trackers.group_flow.settings import GroupFlowSettings
from tracking.trackers.group_flow.sizes import Sizes, learn_sizes
from tracking.trackers.group_flow.tracklets import Tracklets, tracklets_of


@dataclass(frozen=True, eq=False)
class FlowProblem:
    """The graph of tracklets and links, and the models that price it."""

    scene: Scene
    tracklets: Tracklets
    motion: MotionModel
    links: Links
    sizes: Sizes
    costs: NodeCosts
    features: Floats
    own_pixels: Floats
    """What the appearance model is learnt from, per tracklet."""
    drifts: bool


def build_problem(detections: Detections, scene: Scene, options: GroupFlowSettings) -> FlowProblem:
    """From one or more detections. Where tracklets hold one object at most, appearance prices their links."""
    tracklets = tracklets_of(detections, scene)
    motion = learn_motion(tracklets, scene)
    links = candidate_links(tracklets, motion, scene, options.max_gap_s)
    sizes = learn_sizes(tracklets, links, scene)
    features, own = features_of(tracklets, sizes.relative_area), own_pixels(tracklets)
    if (is_single := tracklets.most_objects == 1).any():
        appearance = learn_appearance(tracklets, features, own * is_single)
        links = with_appearance(links, tracklets, appearance, options.appearance)
    drifts = not scene.objects and are_drifters(tracklets, motion)
    entry_s = options.entry_s * (DRIFTERS.entry if drifts else 1)
    costs = node_costs(tracklets, links, sizes, scene, entry_s)
    links = with_steps_priced(links, tracklets, motion) if drifts else links
    return FlowProblem(scene, tracklets, motion, links, sizes, costs, features, own, drifts)
