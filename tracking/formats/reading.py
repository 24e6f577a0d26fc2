"""Tracks or detections from a file, a folder or a table in memory. The format is told from the content."""

import io
import re
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import IO, TYPE_CHECKING, Union

import numpy as np

from tracking.core.errors import InputError
from tracking.formats import mot
from tracking.formats.bundles import DETECTION_FILES, KNOWN_FILES, TRACK_FILES, Bundle, file_bytes
from tracking.formats.catalogue import labels_in, member_labels, recognised
from tracking.formats.delimited import ArrayTable, Table
from tracking.formats.detection_file import DetectionFile
from tracking.formats.documents import opened
from tracking.formats.hints import Hints
from tracking.formats.labels import Labels
from tracking.formats.settling import settled
from tracking.formats.track_file import TrackFile
from tracking.formats.witnesses import Extent

if TYPE_CHECKING:
    import pandas as pd

Source = Union[str, PathLike[str], IO[bytes], np.ndarray, "pd.DataFrame"]
NO_HINTS = Hints()


def read_tracks(
    source: Source, name: str | None = None, *, video: Extent | None = None, hints: Hints = NO_HINTS
) -> TrackFile:
    """The tracks in a source. Messages call it `name`. Given a video, they must fit it."""
    return TrackFile.of(settled(read_labels(source, name, hints), hints, video)).at_rate(hints.fps)


def read_detections(
    source: Source, name: str | None = None, *, video: Extent | None = None, hints: Hints = NO_HINTS
) -> DetectionFile:
    """The boxes in a source, without their ids, and with confidences on the file's own scale."""
    return DetectionFile.of(settled(read_labels(source, name, hints, DETECTION_FILES), hints, video))


def read_labels(
    source: Source, name: str | None, hints: Hints, usual: tuple[str, ...] = TRACK_FILES
) -> Labels:
    """The rows as the source has them, not yet settled. In a folder, the first of the `usual` files is read."""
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
    if (
        recording
        and not hints.rules
        and (year := re.match(r"MOT(16|17|20)-", recording.name or Path(bundle.name).name))
    ):
        hints = hints.model_copy(update={"rules": "mot20" if year[1] == "20" else "mot17"})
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
    """A `track` folder keeps confidences in tracks.txt and bodies in detailed.csv. They hold unless edited."""
    has_same_rows = np.array_equal(table.frame, twin.frame) and np.array_equal(table.id, twin.id)
    if has_same_rows and (twin.format != "csv" or np.allclose(table.box, twin.box, atol=0.01)):
        labels = replace(table, more=twin.more | table.more, classes=twin.classes)
        return labels.stating(names=twin.facts["names"])
    return table.noting(f"{table.name} was read. The {title} beside it has other rows, and was not.")
