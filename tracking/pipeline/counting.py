"""The crossings of one line."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from tracking.analytics.classes import UNCLASSED
from tracking.analytics.crossings import crossings
from tracking.analytics.paths import paths_of
from tracking.analytics.question import MOVING_CAMERA
from tracking.core.layout import checked_layout
from tracking.core.timeline import Timeline
from tracking.formats.track_file import TrackFile


def counted(file: TrackFile, line: Sequence[float], anchor: str) -> dict[str, Any]:
    """What `tracking.count` returns."""
    points = [line[:2], line[2:]]
    if file.plan and len(line) == 4:
        points = file.plan.to_pixels(np.array(points, float)).tolist()
    shape = {"name": ",".join(map("{:g}".format, line)), "points": points}
    drawn = {"anchor": anchor.replace("center", "centre"), "lines": [shape], "picture_size": file.size}
    layout = checked_layout(drawn, "The line")
    timeline = file.timeline or Timeline.steady(int(file.tracks.frame.max(initial=0)), 1)
    events: list[dict[str, Any]] = []
    for paths in paths_of(file.tracks, timeline, layout):
        rows, forward, _ = crossings(paths, layout.lines[0])
        events += [
            {
                "id": int(paths.ids[paths.path[row]]),
                "frame": int(paths.frame[row]),
                "time_s": round(float(paths.time_s[row]), 6) if file.timeline else None,
                "direction": "forward" if is_forward else "backward",
            }
            for row, is_forward in zip(rows, forward, strict=True)
        ]
    events.sort(key=lambda event: event["frame"])
    forwards = sum(event["direction"] == "forward" for event in events)
    return {
        "total": len(events),
        "forward": forwards,
        "backward": len(events) - forwards,
        "by_class": dict(Counter(file.classes.get(event["id"], UNCLASSED) for event in events).most_common()),
        "crossings": events,
        "warnings": [MOVING_CAMERA] if file.camera_moves else [],
    }
