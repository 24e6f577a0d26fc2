"""What is asked about some tracks, and the tables that can answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from tracking.core.layout import Layout
from tracking.core.timeline import Timeline

TABLES = {
    "tracks": "One row per track.",
    "track_bins": "One row per track and time bin.",
    "counts": "Crossings per time bin, line and class.",
    "crossings": "Every crossing, with its moment.",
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
    """Both by id. A class given here stands in place of the one that follows from the track's size."""
