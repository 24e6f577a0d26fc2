"""Every tracker by its name. A tracker's code is imported only when it runs."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # The command line's help lists the trackers, and loads no NumPy.
    from tracking.core.detections import Detections
    from tracking.core.result import Result
    from tracking.core.scene import Scene


@dataclass(frozen=True)
class Tracker:
    """Where a tracker lives and what it needs."""

    summary: str
    package: str
    """Its folder, and its section of the settings."""
    descriptors: tuple[str, ...]
    """The modules of `tracking.descriptors` that describe detections for it."""
    function: str = "track"

    def load(self) -> "Callable[[Detections, Scene, Any], Result]":
        """The function itself, from the folder's `tracker.py`."""
        return getattr(import_module(f"tracking.trackers.{self.package}.tracker"), self.function)


DEFAULT_TRACKER = "group-flow"
TRACKERS = {
    "group-flow": Tracker(
        "Best for most videos: links, counts and identities, solved together.",
        "group_flow",
        ("stripes", "shape", "outline"),
    ),
    "merge-split": Tracker(
        "Optimal matching with merges and splits.", "merge_split", ("covariance", "outline")
    ),
    "one-to-one": Tracker(
        "Optimal matching without merges: a baseline.",
        "merge_split",
        ("covariance", "outline"),
        "track_one_to_one",
    ),
    "spline-energy": Tracker(
        "Smooth curves through a detector's boxes.", "spline_energy", ("stripes", "outline")
    ),
    "fragment-groups": Tracker(
        "For objects that break into pieces behind fences.", "fragment_groups", ("outline",)
    ),
    "sliding-window": Tracker(
        "Optimal within a moving window; also runs live.", "sliding_window", ("covariance", "outline")
    ),
    "frame-to-frame": Tracker(
        "Matches each frame to the next by appearance.", "frame_to_frame", ("hsv", "lbp", "outline")
    ),
}
