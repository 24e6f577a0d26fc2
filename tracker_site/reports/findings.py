"""The calculations behind reports. They give what JSON can hold, so that a worker can do them too."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from tracker_site.edits.reading import current_tracks
from tracker_site.footage.detections import stored_detections
from tracker_site.footage.truth import stored_truth
from tracker_site.reports.rules import Rule
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_scene
from tracker_site.runs.services import IMPORTED
from tracker_site.runs.stored_detection import StoredDetection, chunk_files, detections_of
from tracking.core.arrays import Ints
from tracking.core.detection_rows import DetectionRows
from tracking.core.errors import InputError
from tracking.core.scene import Scene
from tracking.core.truth import Truth
from tracking.evaluation.disagreement import disagreement
from tracking.evaluation.losses import losses
from tracking.evaluation.scope import in_scope
from tracking.evaluation.scores import score
from tracking.formats.track_file import TrackFile

Finding = dict[str, Any]
MOST_LISTED = 500
_MOST_BARS = 120


def against_truth(run: Run, arguments: Mapping[str, Any]) -> Finding:
    """A run's score, with its edits, over the frames that it was asked to track."""
    rule, scene = Rule(**arguments["rule"]), stored_scene(run)
    labels, truth, notes = _truth_of(run, scene)
    tracks = current_tracks(run)
    matching = rule.matching(truth.tracks, tracks, labels.are_points)
    report = score(truth, tracks, matching, every=rule.every)

    bar_frames = -(-(scene.last_frame - scene.first_frame + 1) // _MOST_BARS)
    edges = np.arange(scene.first_frame, scene.last_frame + bar_frames + 1, bar_frames)
    mistakes = report.mistakes
    switches = mistakes.switches[:MOST_LISTED].tolist()
    return {
        "truth": labels.name,
        "matching": str(matching),
        "notes": [*notes, *report.notes],
        "metrics": report.metrics,
        "tally": report.tally,
        "over_time": {"frames": edges[:-1].tolist(), "frames_per_bar": bar_frames}
        | {kind: counts.tolist() for kind, counts in mistakes.over_time(edges).items()},
        "switches": {
            "count": len(mistakes.switches),
            "items": [
                dict(zip(("frame", "object", "before", "after"), row, strict=True)) for row in switches
            ],
        },
        "misses": _longest(mistakes.misses),
        "false_boxes": _longest(mistakes.false_boxes),
    }


def causes_of_loss(run: Run, arguments: Mapping[str, Any]) -> Finding:
    """The HOTA that a run lost, by cause, worst first."""
    rule, tracks = Rule(**arguments["rule"]), current_tracks(run)
    labels, truth, _ = _truth_of(run, stored_scene(run))
    matching = rule.matching(truth.tracks, tracks, labels.are_points)
    return dict(losses(*in_scope(truth, tracks, matching, rule.every)[:2], matching, _detections_of(run)))


def against_run(run: Run, arguments: Mapping[str, Any]) -> Finding:
    """Where a run and another differ, in the frames that both cover."""
    other = run.video.runs.filter(pk=arguments["other"]).first()
    if other is None:
        raise InputError("The other run was deleted.")
    scenes = stored_scene(run), stored_scene(other)
    span = max(scene.first_frame for scene in scenes), min(scene.last_frame for scene in scenes)
    if span[0] > span[1]:
        raise InputError("The two runs have no frame in common.")
    first, second = current_tracks(run, *span), current_tracks(other, *span)
    found = disagreement(first, second, Rule(**arguments["rule"]).matching(first, second))
    return {
        "agreement": found.agreement,
        "partings": {"count": len(found.partings), "items": list(map(asdict, found.partings[:MOST_LISTED]))},
        "only_first": _longest(found.only_first),
        "only_second": _longest(found.only_second),
    }


CALCULATIONS = {
    "reports.score": against_truth,
    "reports.losses": causes_of_loss,
    "reports.disagreement": against_run,
}


def _truth_of(run: Run, scene: Scene) -> tuple[TrackFile, Truth, list[str]]:
    """The video's labels, those in the frames that the run covers, and notes on them."""
    if (labels := stored_truth(run.video)) is None:
        raise InputError(f"{run.video.name} has no ground truth.")
    whole, span = labels.as_truth(), (scene.first_frame, scene.last_frame)
    truth = Truth(*(kind.between(*span) for kind in (whole.tracks, whole.ignored, whole.distractors)))
    frames = "frames {:,} to {:,}".format(*span)
    if not len(truth.tracks):
        raise InputError(f"{labels.name} has no labels in {frames}, which this run covers.")
    is_trimmed = len(truth.tracks) < len(whole.tracks)
    return (
        labels,
        truth,
        [*labels.warnings, *[f"The run covers {frames}; labels outside were left out."] * is_trimmed],
    )


def _detections_of(run: Run) -> DetectionRows | None:
    """What its tracker was given, if that is still stored."""
    if run.tracker == IMPORTED:
        return None
    if run.detections:
        return stored_detections(run.detections)
    survey = StoredDetection.of(run).survey()
    return (
        detections_of(survey, ()) if survey and len(chunk_files(survey, ())) == survey.chunk_count else None
    )


def _longest(stretches: Ints) -> Finding:
    rows = stretches[np.argsort(-stretches[:, 3], kind="stable")[:MOST_LISTED]].tolist()
    names = ("first_frame", "last_frame", "id", "boxes")
    return {"count": len(stretches), "items": [dict(zip(names, row, strict=True)) for row in rows]}
