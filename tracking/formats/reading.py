"""Tracks or detections from a file or a folder, whose format is recognised from its content."""

import io
from collections.abc import Callable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import IO

import numpy as np

from tracking.core.detections import Detections
from tracking.core.errors import InputError
from tracking.formats import cvat, cvml, deeplabcut, mot, tidy, xlsx
from tracking.formats.box_table import BoxTable
from tracking.formats.bundles import DETECTION_FILES, TRACK_FILES, Bundle, opened_zip
from tracking.formats.delimited import Table
from tracking.formats.labels import Extent, Labels
from tracking.formats.text import text_blocks
from tracking.formats.track_file import TrackFile
from tracking.formats.xml_elements import elements

Source = str | PathLike[str] | IO[bytes]
_XML_READERS = {"dataset": cvml.read, "annotations": cvat.read}


def read_tracks(source: Source, name: str | None = None, *, video: Extent | None = None) -> TrackFile:
    """The tracks in a file or folder. Messages call it `name`. Given a video, they must fit it."""
    labels = _read(source, name, TRACK_FILES).with_sound_boxes(video)
    labels.check_ids()
    return TrackFile(
        labels.name,
        labels.format,
        labels.tracks(labels.counted),
        labels.tracks(labels.ignored),
        labels.tracks(labels.distractor),
        warnings=labels.warnings,
        **labels.facts,
    )


def read_detections(
    source: Source,
    name: str | None = None,
    *,
    video: Extent | None = None,
    warn: Callable[[str], object] = lambda warning: None,
) -> Detections:
    """The boxes in a file or folder, without their ids, and with confidences on the file's own scale."""
    labels = _read(source, name, DETECTION_FILES).with_sound_boxes(video)
    for warning in labels.warnings:
        warn(warning)
    rows, confidence = labels.counted, labels.more.get("confidence", np.ones(len(labels.line)))
    return Detections.from_boxes(labels.frame[rows].astype(np.int32), labels.box[rows], confidence[rows])


def _read(source: Source, name: str | None, usual: tuple[str, ...]) -> Labels:
    if not isinstance(source, str | PathLike):
        return _from_file(source, name or str(getattr(source, "name", None) or "The file"), usual)
    path, name = Path(source), name or str(source)
    try:
        if path.is_dir():
            return _from_bundle(Bundle.of_folder(path, name), usual)
        if (member := f"{path.resolve().parent.name}/{path.name}") in DETECTION_FILES and path.is_file():
            folder = path.resolve().parent.parent
            return _from_bundle(Bundle.of_folder(folder, str(folder)), (member,), name)
        with path.open("rb") as file:
            return _from_file(file if file.seekable() else io.BytesIO(file.read()), name, usual)
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror or error}.") from None


def _from_file(file: IO[bytes], name: str, usual: tuple[str, ...]) -> Labels:
    file.seek(0)
    if file.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
        return _from_text(file, name)
    with opened_zip(file, name) as bundle:
        if "xl/workbook.xml" not in bundle.files:
            return _from_bundle(bundle, usual)
    with xlsx.as_csv(file, name) as text:
        return _from_text(text, name)


def _from_text(file: IO[bytes], name: str, class_names: Sequence[str] = ()) -> Labels:
    if next(text_blocks(file, name)).lstrip().startswith("<"):
        stream = elements(file, name)
        root = next(stream)
        if root.tag not in _XML_READERS:
            root.refuse(f"<{root.tag[:40]}> is neither CVML's <dataset> nor CVAT's <annotations>")
        return _XML_READERS[root.tag](stream, name)
    table = Table(file, name)
    if deeplabcut.recognises(table):
        return deeplabcut.read(table)
    boxes = BoxTable.of(table)
    return tidy.read(boxes) if tidy.recognises(boxes) else mot.read(boxes, class_names)


def _from_bundle(bundle: Bundle, usual: tuple[str, ...], name: str | None = None) -> Labels:
    def read(member: str) -> Labels:
        with bundle.files[member]() as file:
            return _from_text(file, name or f"{bundle.name}/{member}", bundle.class_names(member))

    member = bundle.main_file(usual)
    labels = read(member)
    if labels.format == "csv" and (twin := bundle.beside(member, "tracks.txt")):
        labels = _with_confidences(labels, read(twin))
    if (recording := bundle.recording(member)) is None:
        return labels
    labels = labels.with_sound_boxes(None)
    return replace(labels, facts=labels.facts | recording.facts(labels.facts.get("timeline"), labels.frame))


def _with_confidences(table: Labels, text: Labels) -> Labels:
    """A `track` folder keeps its confidences in tracks.txt. They hold unless either file was edited."""
    if np.array_equal(table.frame, text.frame) and np.array_equal(table.id, text.id):
        return replace(table, more=table.more | text.more)
    return table.noting(f"{table.name} was read. The tracks.txt beside it has other rows, and was not.")
