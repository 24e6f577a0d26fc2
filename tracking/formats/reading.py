"""Tracks or detections from a file, a folder or a table in memory. The format is told from the content."""

import io
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import IO, TYPE_CHECKING, Any, NamedTuple, TypeVar, Union, cast

import numpy as np

from tracking.core.errors import InputError
from tracking.formats import mot
from tracking.formats.bundles import DETECTION_FILES, KNOWN_FILES, TRACK_FILES, Bundle, file_bytes
from tracking.formats.catalogue import labels_in, member_labels, recognised
from tracking.formats.delimited import ArrayTable, Table
from tracking.formats.documents import opened
from tracking.formats.given_boxes import GivenBoxes
from tracking.formats.hints import Ambiguous, Hints, read_hints
from tracking.formats.labels import Labels
from tracking.formats.settling import least_frame, settled
from tracking.formats.track_file import TrackFile
from tracking.formats.witnesses import Extent, OtherFile, frames_early

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")
Content = Union[str, PathLike[str], IO[bytes], np.ndarray, "pd.DataFrame"]


class Hinted(NamedTuple):
    """A file or table with its user's answers on how to read it."""

    content: Content
    hints: Hints


Source = Content | Hinted


def hinted(source: Source) -> Hinted:
    """Any source with its hints, which may be none."""
    return source if isinstance(source, Hinted) else Hinted(source, Hints())


def with_hints(source: T, given: Mapping[str, Any] | Iterable[str] | None) -> T | Hinted:
    """A source with the reading options of a call or a command line, if there are any."""
    return Hinted(cast(Content, source), read_hints(given)) if given and source is not None else source


def name_of(source: Source) -> str:
    """A file's name without its folder, or a word for a table in memory."""
    content = hinted(source).content
    return Path(content).name if isinstance(content, str | PathLike) else "table"


def read_tracks(source: Source, name: str | None = None, *, video: Extent | None = None) -> TrackFile:
    """The tracks in a source. Messages call it `name`. Given a video, they must fit it."""
    content, hints = hinted(source)
    return TrackFile.of(settled(read_labels(content, name, hints), hints, video)).at_rate(hints.fps)


def read_pair(truth: Source, result: Source | TrackFile) -> tuple[TrackFile, TrackFile]:
    """Labels and a result of one video. What one of them leaves open, the other helps to settle."""
    content, truth_hints = hinted(truth)
    with _asking_about_truth():
        given = read_labels(content, None, truth_hints)
    # A result that lags must not move the labels to its own frames, so it is no witness of those.
    is_open = "first_frame" in given.open and truth_hints.first_frame is None
    if is_unsure := is_open and least_frame(given) > 0 and given.time_s is None:
        given = replace(given, open=given.open - {"first_frame"})

    def labels_beside(found: TrackFile | None) -> TrackFile:
        with _asking_about_truth():
            return TrackFile.of(settled(given, truth_hints, OtherFile.of(found) if found else None))

    labels, is_result_from_0 = None, False
    if not isinstance(result, TrackFile):
        content, hints = hinted(result)
        rows = read_labels(content, None, hints)
        is_result_from_0 = least_frame(rows) == 0
        with suppress(Ambiguous):
            labels = labels_beside(None)
        labels = None if labels and labels.plan and rows.unit == "px" else labels
        result = TrackFile.of(settled(rows, hints, OtherFile.of(labels) if labels else None))
    labels = labels or labels_beside(result)
    if is_unsure and (given.frame.min(initial=np.inf) > 1 or is_result_from_0):
        _check_in_step(labels, result)
    return labels, result


def _check_in_step(labels: TrackFile, result: TrackFile) -> None:
    """Ask if the labels count from 0, should they fit the result best one frame later."""
    rows = labels.tracks
    if len(rows) and frames_early(rows.frame.astype(float), rows.box, OtherFile.of(result)) == 1:
        cause = (
            f"{labels.name} fits {result.name} best one frame later. "
            "Either it counts frames from 0, or the result lags."
        )
        raise Ambiguous(cause, "first_frame", "0", "1", flag="--read-truth")


@contextmanager
def _asking_about_truth() -> Iterator[None]:
    try:
        yield
    except Ambiguous as question:
        raise Ambiguous(question.cause, question.key, *question.answers, flag="--read-truth") from None


def read_detections(source: Source, name: str | None = None, *, video: Extent | None = None) -> GivenBoxes:
    """The boxes in a source, without their ids, and with confidences on the file's own scale."""
    content, hints = hinted(source)
    return GivenBoxes.of(settled(read_labels(content, name, hints, DETECTION_FILES), hints, video))


def read_labels(
    source: Content, name: str | None, hints: Hints, usual: tuple[str, ...] = TRACK_FILES
) -> Labels:
    """The rows as the source has them, unsettled. In a folder, the first of the `usual` files is read."""
    if isinstance(source, np.ndarray):
        return labels_in(ArrayTable(name or "The array", source), hints)
    if hasattr(source, "to_csv"):
        has_titled_index = any(source.index.names)  # type: ignore[union-attr]
        return labels_in(
            Table(name or "The table", source.to_csv(index=has_titled_index, lineterminator="\n"), ".", ","),
            hints,
        )
    if not isinstance(source, str | PathLike):
        if not hasattr(source, "read"):
            raise InputError(f"Give a path, an array or a pandas table, not a {type(source).__name__}.")
        return _from_file(source, name or str(getattr(source, "name", None) or "The file"), hints, usual)
    path, name = Path(source), name or str(source)
    try:
        if path.is_dir():
            return _from_bundle(Bundle.of_folder(path, name), hints, usual)
        if (member := f"{path.resolve().parent.name}/{path.name}") in DETECTION_FILES and path.is_file():
            folder = path.resolve().parent.parent
            files = {
                each: partial(file_bytes, folder / each) for each in KNOWN_FILES if (folder / each).is_file()
            }
            return _from_bundle(Bundle(str(folder), files), hints, (member,), name)
        with path.open("rb") as file:
            return _from_file(file if file.seekable() else io.BytesIO(file.read()), name, hints, usual)
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror or error}.") from None


def _from_file(file: IO[bytes], name: str, hints: Hints, usual: tuple[str, ...]) -> Labels:
    document = opened(file, name, hints)
    return (
        _from_bundle(document, hints, usual) if isinstance(document, Bundle) else labels_in(document, hints)
    )


def _from_bundle(bundle: Bundle, hints: Hints, usual: tuple[str, ...], name: str | None = None) -> Labels:
    member = bundle.main_file(usual)
    if member is None and (labels := recognised(bundle, hints)) is not None:
        return labels
    if (member := member or bundle.only_file()) is None:
        raise InputError(f"{bundle.name} holds none of {', '.join(usual)}, and no YOLO labels.")
    recording = bundle.recording(member)
    if recording and not hints.rules:
        hints = hints.model_copy(update={"rules": mot.rules_named(recording.name, Path(bundle.name).name)})
    labels = member_labels(bundle, member, hints, name)
    if PurePosixPath(member).name == "gt.txt" and (names := bundle.beside(member, "labels.txt")):
        labels = mot.with_class_names(
            labels, [line.strip() for line in bundle.text(names).split("\n") if line.strip()]
        )
    for title in ("tracks.txt", "detailed.csv") if labels.format == "csv" else ():
        if (twin := bundle.beside(member, title)) and twin != member:
            labels = _with_twin(labels, member_labels(bundle, twin, hints), title)
    if recording is None:
        return labels
    # Both kinds of folder count frames from 1 and give corners and sizes, unless the numbers cannot be that.
    is_sound = labels.frame.min(initial=1) > 0
    questions = labels.open - {"box", "first_frame"} if is_sound else labels.open
    return replace(labels, open=questions, recording=recording).stating(size=recording.size)


def _with_twin(table: Labels, twin: Labels, title: str) -> Labels:
    """A `track` folder has confidences in tracks.txt and the rest in detailed.csv, unless it was edited."""
    has_same_rows = np.array_equal(table.frame, twin.frame) and np.array_equal(table.id, twin.id)
    if has_same_rows and (twin.format != "csv" or np.allclose(table.box, twin.box, atol=0.01)):
        labels = replace(table, more=twin.more | table.more, classes=twin.classes)
        return labels.stating(names=twin.facts["names"])
    return table.noting(f"{table.name} was read. The {title} beside it has other rows, and was not.")
