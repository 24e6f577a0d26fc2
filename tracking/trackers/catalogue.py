"""Every tracker by its name. A tracker's code is imported only when it runs."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.metadata import entry_points
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from tracking.core.errors import InputError

if TYPE_CHECKING:  # The command line's help lists the trackers, and loads no NumPy.
    from tracking.core.detections import Detections
    from tracking.core.progress import Progress
    from tracking.core.result import Result
    from tracking.core.scene import Scene


@dataclass(frozen=True)
class Tracker:
    """Where a tracker lives and what it needs."""

    summary: str
    package: str
    """Its folder, and its section of the settings. A plug-in has none."""
    descriptors: tuple[str, ...]
    """The modules of `tracking.descriptors` that describe detections for it."""
    function: "str | Callable[..., Any]" = "track"
    """Its name in the folder's `tracker.py`. For a plug-in, the function itself or MODULE:FUNCTION."""

    def load(self) -> "Callable[[Detections, Scene, Any, Progress], Result]":
        """The function that tracks."""
        if self.package:
            return getattr(import_module(f"tracking.trackers.{self.package}.tracker"), str(self.function))
        from tracking.trackers.plugins import run_plugin

        try:
            function = resolve_name(self.function) if isinstance(self.function, str) else self.function
        except (ImportError, AttributeError, ValueError) as error:
            raise InputError(f"The tracker {self.function} cannot be loaded: {error}.") from None
        if not callable(function):
            raise InputError(f"The tracker {self.function} is no function.")
        return partial(run_plugin, getattr(function, "__name__", ""), function)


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
TRACKERS |= {
    entry.name: Tracker(f"A plug-in, from {entry.module}.", "", (), entry.value)
    for entry in entry_points(group="unbraid.trackers")
    if entry.name not in TRACKERS
}


def plugged_in(tracker: "str | Callable[..., Any]") -> str:
    """A tracker's name. A function, or MODULE:FUNCTION, joins this process's catalogue first.

    That runs the module's code, so the site never calls this, and a file of settings does not either.
    """
    if isinstance(tracker, str) and ":" not in tracker:
        return tracker
    if "" not in sys.path:
        sys.path.append("")  # The module may lie in the working folder.
    name = (
        tracker
        if isinstance(tracker, str)
        else f"{tracker.__module__}:{getattr(tracker, '__name__', 'track')}"
    )
    plugin = Tracker("A function of the user's.", "", (), tracker)
    plugin.load()
    TRACKERS[name] = plugin
    return name
