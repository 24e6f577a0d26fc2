"""One queue of doubts for all of a study's runs, and the pictures by which each is judged."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import cv2
import numpy as np
from django.contrib.auth.models import User
from django.http import Http404

from tracker_site.edits.reading import current_tracks
from tracker_site.edits.review import moment_at, queue_of
from tracker_site.edits.services import Proposal, make_edit
from tracker_site.footage.services import open_video
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_scene
from tracker_site.studies.standing import Standing
from tracking.core.arrays import Bytes
from tracking.core.errors import InputError
from tracking.core.result import Doubt
from tracking.core.tracks import Tracks
from tracking.corrections.edits import Accept
from tracking.corrections.review import Moment
from tracking.video.colour import to_rgb
from tracking.video.palette import colour_of

_COLUMNS, _ROWS, _STILL_PX = 4, 2, 300
_AROUND_S = 0.4


@dataclass(frozen=True)
class Item:
    """An open doubt."""

    run: Run
    number: int
    shift: float = 0.0
    """How far its repair would move a difference."""


def open_items(standing: Standing) -> Iterator[Item]:
    """Those that move the result most come first, and then the most doubtful.

    The order is that of the last measuring, so that a reviewer never waits for the next.
    """
    runs = {measured: run for run, measured in standing.measured.items()}
    shifts = {}
    with suppress(InputError):  # the sheet is not ready for a report
        shifts = {(runs[each.run], each.number): each.largest_shift for each in standing.report().levers}
    ranked = sorted(
        ((run, number, doubt) for measured, run in runs.items() for number, doubt in measured.measures.queue),
        key=lambda each: (-shifts.get(each[:2], 0), -each[2]),
    )
    still_open: dict[Run, dict[int, Doubt]] = {}
    for run, number, _ in ranked:
        if run not in still_open:
            still_open[run] = queue_of(run).doubts
        if number in still_open[run]:
            yield Item(run, number, shifts.get((run, number), 0))


def settle(run: Run, user: User, number: int, seen: int, *, is_wrong: bool) -> int:
    """Accept a doubt or make its repair, as of the log's entry `seen`. Returns the new entry's number."""
    edit = moment_at(run, number).repair if is_wrong else Accept()
    if edit is None:
        raise InputError("This doubt has no ready repair.")
    return make_edit(run, user, Proposal(edit=edit, doubt=number, seen=seen)).number


def stills_jpeg(run: Run, number: int) -> bytes:
    """Frames from before a doubt to after it, in reading order, cut to the tracks that it is about."""
    run.video.require_pictures()
    if (doubt := queue_of(run).doubts.get(number)) is None:
        raise Http404(f"Doubt {number} is not open.")
    ids, first, last = _subject(doubt, moment_at(run, number), stored_scene(run).fps)
    frames = (
        np.linspace(max(first, 1), min(last, run.video.frame_count), _COLUMNS * _ROWS).round().astype(int)
    )
    tracks = current_tracks(run, int(frames[0]), int(frames[-1]))
    tracks = tracks.select(np.isin(tracks.id, ids))
    if doubt.box:  # of something that was missed, and so has no id
        tracks = Tracks.of(shown := np.unique(frames), 0, [doubt.box] * len(shown))
    stills = {
        frame.number: _still(to_rgb(frame), tracks, frame.number)
        for frame in open_video(run.video).sample(np.unique(frames))
    }
    blank = np.zeros((_STILL_PX, _STILL_PX, 3), np.uint8)
    rows = [np.hstack([stills.get(each, blank) for each in row]) for row in frames.reshape(_ROWS, _COLUMNS)]
    return cv2.imencode(".jpg", np.vstack(rows)[..., ::-1])[1].tobytes()


def _subject(doubt: Doubt, moment: Moment, fps: float) -> tuple[list[int], int, int]:
    """The tracks that a repair would change, and the first and last frame to show."""
    views = [view for each in moment.passages[:2] for view in (each.before, each.after) if view]
    frames, around = (
        [doubt.first_frame, doubt.last_frame, *(view.frame for view in views)],
        round(_AROUND_S * fps) + 1,
    )
    return [*doubt.ids[:2], *(view.id for view in views)], min(frames) - around, max(frames) + around


def _still(rgb: Bytes, tracks: Tracks, frame: int) -> Bytes:
    """One square around all the tracks' boxes, with those of this frame drawn and numbered."""
    boxes = tracks.box if len(tracks) else np.array([[0, 0, *rgb.shape[1::-1]]])
    low, high = boxes[:, :2].min(axis=0), (boxes[:, :2] + boxes[:, 2:]).max(axis=0)
    side = (high - low).max() + np.median(boxes[:, 2:].max(axis=1)) + 1
    scale, corner = _STILL_PX / side, (low + high - side) / 2
    still = cv2.warpAffine(rgb, np.c_[np.eye(2), -corner] * scale, (_STILL_PX, _STILL_PX))
    shown = tracks.between(frame, frame)
    for track, box in zip(shown.id.tolist(), shown.box, strict=True):
        colour = tuple(bytes.fromhex(colour_of(track)[1:]))
        left, top, right, bottom = (
            np.rint(np.r_[box[:2] - corner, box[:2] + box[2:] - corner] * scale).astype(int).tolist()
        )
        cv2.rectangle(still, (left, top), (right, bottom), colour, 2)
        cv2.putText(
            still, str(track or "?"), (left, max(top - 5, 15)), cv2.FONT_HERSHEY_SIMPLEX, 0.6, colour, 2
        )
    return np.asarray(
        cv2.rectangle(still, (0, 0), (_STILL_PX - 1, _STILL_PX - 1), (255, 255, 255), 2), np.uint8
    )
