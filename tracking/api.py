"""The public functions. Each imports its stages when it is called, so that it loads only what it needs."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from datetime import datetime
from os import PathLike
from threading import Event
from typing import TYPE_CHECKING, Any

from tracking.core.progress import Progress, silent

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from tracking.evaluation.losses import Losses
    from tracking.formats.reading import Content
    from tracking.pipeline.run import Run
    from tracking.streaming.rows import Row

File = str | PathLike[str]
Read = Mapping[str, Any] | Sequence[str] | None
"""What a file leaves open, by name or as KEY=VALUE; see docs/formats.md."""


def track(
    video: "File | Sequence[File] | Iterable[ArrayLike] | None" = None,
    detections: "Content | None" = None,
    *,
    background: File | None = None,
    read: Read = None,
    progress: Progress = silent,
    **settings: Any,
) -> "Run":
    """Track a video, another detector's boxes, or those boxes with the video's appearance.

    `video` may be a list of the files of one recording, or frames in grey or RGB. `detections` are a file,
    an array of MOTChallenge rows or a pandas table. `background` is an image of the empty scene. `settings`
    are those of docs/settings.md, where `tracker` may also be a function; see docs/research.md.
    """
    from tracking.formats.reading import with_hints
    from tracking.pipeline.run import run_stages
    from tracking.settings import read_settings
    from tracking.trackers.catalogue import plugged_in
    from tracking.video.arrays import as_paths

    if isinstance(tracker := settings.get("tracker"), str) or callable(tracker):
        settings["tracker"] = plugged_in(tracker)
    chosen = read_settings(settings)
    with nullcontext() if video is None else as_paths(video) as paths:
        return run_stages(paths, with_hints(detections, read), chosen, progress, background)


def stream(
    source: str | int | PathLike[str],
    *,
    window: int | None = None,
    fps: float | None = None,
    detect_by: str | None = None,
    give_up_s: float | None = None,
    stop: Event | None = None,
    warn: Callable[[str], None] = warnings.warn,
    **settings: Any,
) -> Iterator["Row"]:
    """Track a file, a camera's number, an address, or "-" for MOTChallenge detections on standard input.

    Rows come in order of frame, `window` frames after they were seen. Setting `stop` ends the stream as
    the end of a file does, with the rows that were still open. A lost source is tried again for
    `give_up_s`, or for ever. `settings` are those of the detector, the model and `sliding-window`;
    the setting `source` is called `detect_by` here.
    """
    from tracking.streaming.session import frames_of

    named = {"window": window, "fps": fps, "source": detect_by}
    settings |= {name: value for name, value in named.items() if value is not None}
    return (row for rows in frames_of(source, settings, give_up_s, stop or Event(), warn) for row in rows)


def evaluate(
    truth: "Content",
    result: "Content | Run",
    *,
    within: float | None = None,
    ground: File | None = None,
    every: int | None = None,
    read: Read = None,
    read_truth: Read = None,
) -> dict[str, float]:
    """Every metric of a result by name: HOTA, MOTA, IDF1, IDSW and the rest of docs/metrics.md.

    Boxes match by overlap, unless `within` gives a distance between centres in pixels, or `ground` a Tsai
    calibration under which feet match within a metre. `every` says that one frame in so many is labelled.
    """
    from tracking.formats.reading import with_hints
    from tracking.pipeline.scoring import Scoring

    scoring = Scoring.of(with_hints(truth, read_truth), with_hints(result, read), within, ground, every)
    metrics, notes = scoring.metrics()
    _warn(notes)
    return metrics


def explain(
    truth: "Content",
    result: "Content | Run",
    detections: "Content | None" = None,
    *,
    within: float | None = None,
    ground: File | None = None,
    every: int | None = None,
) -> "Losses":
    """The `HOTA` of a result, the `causes` of what it lost, and the `ceiling` that its detections allow."""
    from tracking.pipeline.scoring import Scoring, kept_detections

    scoring = Scoring.of(truth, result, within, ground, every)
    return scoring.losses(kept_detections(result) if detections is None else detections)


def measure(
    tracks: "Content | Run",
    *,
    fps: float | None = None,
    layout: File | None = None,
    table: str = "tracks",
    bin_s: float | None = None,
    start: datetime | str | None = None,
    amendments: File | None = None,
    read: Read = None,
) -> list[dict[str, Any]]:
    """The rows of one table of measures: by default a row per track, with `id`, `duration_s`, `distance_px`.

    `tracks` is a run, a `track` folder, a file or a table; `start` is the local time of the first frame.
    """
    from tracking.analytics.study import records
    from tracking.formats.reading import with_hints
    from tracking.pipeline.measuring import measured

    found = measured(with_hints(tracks, read), fps, layout, table, bin_s, start, amendments_file=amendments)
    _warn(found.warnings)
    return records(found.tables[table])


def count(
    tracks: "Content | Run",
    line: Sequence[float],
    *,
    fps: float | None = None,
    anchor: str = "centre",
    read: Read = None,
) -> dict[str, Any]:
    """The `total`, `forward` and `backward` crossings of the line x1, y1, x2, y2, `by_class`, and each one.

    Forward is from the left to the right of someone who walks from the first point to the second.
    """
    from tracking.formats.reading import with_hints
    from tracking.pipeline.counting import counted
    from tracking.pipeline.results import tracks_in

    file = tracks_in(with_hints(tracks, read), fps)
    counts = counted(file, line, anchor)
    _warn([*file.cautions, *counts["warnings"]])
    return counts


def _warn(messages: Iterable[str]) -> None:
    """Tell the caller of a public function."""
    for message in dict.fromkeys(messages):
        warnings.warn(message, stacklevel=3)
