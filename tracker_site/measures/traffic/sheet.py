"""The crossings behind a number, as tiles whose pictures the browser cuts from the video."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from django.urls import reverse

from tracker_site.edits.reading import current_tracks
from tracker_site.footage.playback import file_times_s
from tracker_site.measures.studies import Inquiry
from tracker_site.measures.tables import player_link
from tracker_site.measures.traffic.counted import Choice, Counted
from tracking.analytics.classes import UNCLASSED, class_names
from tracking.analytics.traffic.turns import inward_directions

TILES_PER_PAGE = 48


def page_of(rows: pd.DataFrame, start_s: float) -> slice:
    """Some rows from a moment on. Pages go by time, so that removing rows on one skips none of the next."""
    time_s = rows["time_s"].to_numpy(float)
    first = int(time_s.searchsorted(start_s - 1e-6))
    last_s = time_s[first : first + TILES_PER_PAGE].max(initial=-1)
    return slice(first, max(first, int(time_s.searchsorted(last_s + 1e-6))))


def tiles(counted: Counted, rows: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """For each row of crossings, turns or timings: its caption, and the `facts` that the script needs."""
    inquiries = {str(inquiry.run.pk): inquiry for inquiry in counted.inquiries}
    times_s = {run: file_times_s(inquiries[run].run.video) for run in rows["run"].unique()}
    for row in rows.to_dict("records"):
        run, layout, frame = inquiries[row["run"]].run, inquiries[row["run"]].layout, int(row["frame"])
        ends = [
            (row.get("line") or row.get("origin"), frame),
            (row.get("destination"), int(row.get("arrival_frame", 0))),
        ]
        crossings = [{"line": name, "frame": at, "track": row["id"]} for name, at in ends if name]
        line = next(line for line in layout.lines if line.name == crossings[0]["line"])
        here = current_tracks(run, frame, frame)
        facts = {
            "run": row["run"],
            "crossings": crossings,
            "time": float(times_s[row["run"]][frame - 1]) + 0.5 / run.video.fps,
            "box": next(iter(here.box[here.id == row["id"]].tolist()), None),
            "line": line.points,
        }
        way = f"{row.get('origin') or '?'} to {row.get('destination') or '?'}"
        yield {
            "facts": facts,
            "who": f"Track {row['id']}" if row["id"] >= 0 else "Added by hand",
            "way": f"{row['line']}, {row['direction']}" if "line" in row else way,
            "when": counted.when(row["time_s"], seconds=True),
            "class": row.get("class", ""),
            "link": player_link(run.pk, frame, line),
        }


def offered_classes(counted: Counted) -> list[str]:
    """Those that a crossing can be put into: the layout's, or else those that occur."""
    found = sorted(set(counted.count.events.get("class", ())) - {UNCLASSED})
    return class_names(counted.count.layout) or found


def ways(inquiry: Inquiry, choice: Choice) -> list[dict[str, Any]]:
    """What a missed object can have done: each has its `words`, the fields of an `Added`, and `is_chosen`."""
    inward, found = inward_directions(inquiry.layout), []
    for line in inquiry.layout.lines:
        for to in inward if line.name in inward else ():
            fields = {"line": line.name, "direction": inward[line.name], "destination": to}
            found.append(
                (f"{line.name} to {to}", fields, (choice.origin, choice.destination) == (line.name, to))
            )
        for direction in ("forward", "backward"):
            is_chosen = choice.line == line.name and (choice.direction or "forward") == direction
            found.append(
                (f"{line.name}, {direction}", {"line": line.name, "direction": direction}, is_chosen)
            )
    return [{"words": words, "fields": fields, "is_chosen": is_chosen} for words, fields, is_chosen in found]


def source(inquiry: Inquiry, *, may_see: bool, may_edit: bool) -> dict[str, Any]:
    """What the script needs to know of one run."""
    run = inquiry.run
    return {
        "size": (run.video.width, run.video.height),
        "video": reverse("dashboards:video", args=[run.pk]) if may_see and run.video.playable else None,
        "amend": reverse("measures:amend", args=[run.pk]) if may_edit else None,
    }
