"""Runs side by side: on one video, and combined over several."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from tracker_site.edits.reading import log_of, revision, track_spans
from tracker_site.footage.models import Video
from tracker_site.reports.answers import Answer, Answers
from tracker_site.runs.models import Run
from tracking.evaluation.glossary import METRICS
from tracking.evaluation.scores import combined
from tracking.trackers.catalogue import TRACKERS

MOST_RUNS = 500
_SECTIONS = {tracker.package for tracker in TRACKERS.values()}


@dataclass(frozen=True)
class Entry:
    """A run under the name that tells it from the others of its video."""

    label: str
    run: Run
    answer: Answer
    is_edited: bool

    @property
    def track_count(self) -> int:
        """How many tracks it has now."""
        return len(track_spans(self.run, log_of(self.run))) if self.is_edited else self.run.track_count

    @property
    def metrics(self) -> dict[str, float] | None:
        """Its score, once there is one."""
        return self.answer.finding and self.answer.finding["metrics"]


@dataclass(frozen=True)
class Combined:
    """One tracker over all the videos."""

    label: str
    runs: list[Run]
    metrics: dict[str, float]


def entries_by_video(runs: Sequence[Run], answers: Answers) -> dict[Video, list[Entry]]:
    """Each video's runs, oldest first. Namesakes are numbered."""
    found: dict[Video, list[Entry]] = defaultdict(list)
    namesakes, seen = Counter((run.video_id, str(run)) for run in runs), Counter[Any]()
    for run in sorted(runs, key=lambda run: (run.video.name, run.created)):
        seen[key := (run.video_id, str(run))] += 1
        label = f"{run} ({seen[key]})" if namesakes[key] > 1 else str(run)
        found[run.video].append(Entry(label, run, answers.score(run), revision(run) > 0))
    return dict(found)


def combined_rows(videos: Mapping[Video, Sequence[Entry]]) -> list[Combined]:
    """A row for each tracker, or name of a run, that has a score on every scored video: its latest there.

    One that lacks a video gets no row, since its figures could not be set beside the others.
    """
    latest = [
        scored
        for entries in videos.values()
        if (
            scored := {
                str(entry.run): (entry.run, entry.answer.finding) for entry in entries if entry.answer.finding
            }
        )
    ]
    if len(latest) < 2 or any(entry.answer.job for entries in videos.values() for entry in entries):
        return []
    return [
        Combined(
            name, [each[name][0] for each in latest], combined(each[name][1]["tally"] for each in latest)
        )
        for name in latest[0]
        if all(name in each for each in latest)
    ]


def best_values(scores: Sequence[Mapping[str, float] | None]) -> dict[str, float]:
    """The best value of each metric that has a best, where the scores differ."""
    best = {}
    for name, metric in METRICS.items():
        values = {score[name] for score in scores if score}
        if len(values) > 1 and metric.better != "neither":
            best[name] = max(values) if metric.better == "higher" else min(values)
    return best


def differing_settings(runs: Sequence[Run]) -> dict[str, list[Any]]:
    """Each run's value of every setting on which runs that use it differ. An unused one shows as a dash."""
    used = [dict(_in_effect(run)) for run in runs]
    names = dict.fromkeys(name for settings in used for name in settings)
    return {
        name: [settings.get(name, "\N{EN DASH}") for settings in used]
        for name in names
        if len({json.dumps(settings[name]) for settings in used if name in settings}) > 1
    }


def _in_effect(run: Run) -> Iterator[tuple[str, Any]]:
    yield "tracker", run.tracker
    if run.tracker not in TRACKERS:
        return
    yield "detections", run.detections.name if run.detections else "built in"
    for name, value in run.all_settings.items():
        if not isinstance(value, dict):
            yield name, value
        elif name not in _SECTIONS or name == TRACKERS[run.tracker].package:
            yield from ((f"{name}.{key}", inner) for key, inner in value.items())
