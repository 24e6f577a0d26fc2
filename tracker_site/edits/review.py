"""A run's queue of doubtful moments, for the run page and the API."""

from dataclasses import dataclass
from functools import lru_cache

from django.http import Http404

from tracker_site.edits.reading import current_tracks, log_of, track_spans
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_doubts, stored_scene
from tracking.core.result import Doubt
from tracking.corrections.review import REACH_S, Moment, as_it_stands, moment_of, open_doubts


@dataclass(frozen=True)
class Queue:
    """What is left to review."""

    doubts: dict[int, Doubt]
    """The open ones by their number, most doubtful first."""
    total: int
    """How many the tracker reported."""
    share_left: float
    """Of the summed doubt: settling the first few removes most of it."""


@lru_cache(maxsize=4)
def reported_doubts(run: Run) -> tuple[Doubt, ...]:
    """A finished run's doubts. They never change, and a reviewer asks for them with every key."""
    return stored_doubts(run)


def queue_of(run: Run) -> Queue:
    """The queue after the edits so far."""
    log, reported = log_of(run), reported_doubts(run)
    doubts = open_doubts(reported, log, track_spans(run, log))
    left, whole = (sum(each.doubt for each in some) for some in (doubts.values(), reported))
    return Queue(doubts, len(reported), left / whole if whole else 0.0)


def moment_at(run: Run, number: int) -> Moment:
    """Who went into one of the open doubts, who came out, and its repair."""
    log, reported = log_of(run), reported_doubts(run)
    spans = track_spans(run, log)
    is_open = number < len(reported) and number not in log.settled
    if not is_open or (doubt := as_it_stands(reported[number], log, spans)) is None:
        raise Http404(f"Doubt {number} is not open.")
    fps = stored_scene(run).fps
    reach = round(REACH_S * fps)
    nearby = current_tracks(run, max(1, doubt.first_frame - reach), doubt.last_frame + reach)
    return moment_of(doubt, nearby, spans, fps)
