"""What is asked about some tracks, and the tables that can answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from tracking.core.amendments import Amendments
from tracking.core.layout import Layout
from tracking.core.timeline import Timeline

TRAFFIC_TABLES = {
    "counts": "Crossings per time bin, line and class.",
    "crossings": "Every crossing, with its moment.",
    "movements": "Turning movements per time bin, origin, destination and class.",
    "turns": "Every way through the junction.",
    "arms": "What entered and left the junction by each arm.",
    "unmatched": "Every track that was seen on one arm only.",
    "peak_hours": "The busiest hour of the junction and of each line, and its factor.",
    "timings": "Every speed between two lines.",
    "speeds": "The mean and 85th percentile of the speeds between two lines, per class.",
    "speed_histogram": "The speeds between two lines, counted in bands.",
    "headways": "The time from one crossing to the next, per line and direction.",
}
TABLES = {
    "tracks": "One row per track.",
    "track_bins": "One row per track and time bin.",
    **TRAFFIC_TABLES,
    "origin_destination": "Journeys per time bin, origin, destination and class.",
    "journeys": "Every journey from one line or zone to another.",
    "visits": "Every visit to a zone.",
    "transitions": "Moves from one zone to the next, per track and time bin.",
    "bouts": "Every bout of immobility, freezing or exploring.",
    "interactions": "Every contact, approach and spell of following.",
    "occupancy": "The mean number of objects in view and in each zone, per time bin.",
    "merges": "Every spell that two tracks spent in one blob.",
    "pairs": "The time that each pair spent merged, in all.",
}
CHARTS = "charts"
"""Asked for like a table, it fills a study's `chart_sums` and `heat_s`."""
EVENTS = "events"
"""Asked for like a table, it gives what a `traffic.count.Count` is made of."""

MOVING_CAMERA = (
    "The camera moves in this video, and lines and zones stay fixed in the picture. Counts, visits, "
    "distances and speeds do not hold for places on the ground."
)


@dataclass(frozen=True, eq=False)
class Question:
    """All that a study depends on, besides the tracks."""

    timeline: Timeline
    layout: Layout = field(default_factory=Layout)
    bin_s: float | None = None
    clock: datetime | None = None
    """The time of the first frame."""
    frames: tuple[int, int] | None = None
    """The first and the last that were tracked, if not all."""
    names: Mapping[int, str] = field(default_factory=dict)
    classes: Mapping[int, str] = field(default_factory=dict)
    """Both by id. The classes are the detector's, or the file's."""
    amendments: Amendments = field(default_factory=Amendments)
    has_pixels: bool = True
    """False for tracks that came in metres or the like. Their measures in pixels stay empty."""
    camera_moves: bool = False
