"""A run's queue of doubtful moments, for the run page and the API."""

from dataclasses import dataclass

from django.http import Http404

from tracker_site.edits.reading import current_tracks, log_of, track_spans
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_doubts, stored_scene
from tracking.core.result import Doubt
from tracking.corrections.review import REACH_S, Moment, Spans, moment_of, open_doubts


@dataclass(frozen=True)
class Queue:
    """What is left to review."""

    run: Run
    spans: Spans
    doubts: dict[int, Doubt]
    """The open ones by their number, most doubtful first."""
    total: int
    """How many the tracker reported."""
    share_left: float
    """Of the summed doubt: settling the first few removes most of it."""

    @classmethod
    def of(cls, run: Run) -> "Queue":
        """The queue after the edits so far."""
        log, reported = log_of(run), stored_doubts(run)
        spans = track_spans(run, log)
        doubts = open_doubts(reported, log, spans)
        left, whole = (sum(each.doubt for each in some) for some in (doubts.values(), reported))
        return cls(run, spans, doubts, len(reported), left / whole if whole else 0.0)

    def moment(self, number: int) -> Moment:
        """Who went into one of the open doubts, who came out, and its repair."""
        if (doubt := self.doubts.get(number)) is None:
            raise Http404(f"Doubt {number} is not open.")
        fps = stored_scene(self.run).fps
        reach = round(REACH_S * fps)
        nearby = current_tracks(self.run, max(1, doubt.first_frame - reach), doubt.last_frame + reach)
        return moment_of(doubt, nearby, self.spans, fps)
