"""Tracks or detections from a file, whose format is recognised from its content."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import IO

import numpy as np

from tracking.core.detections import Detections
from tracking.core.errors import InputError
from tracking.formats import mot, tidy
from tracking.formats.box_table import BoxTable
from tracking.formats.delimited import Table
from tracking.formats.labels import Extent, Labels
from tracking.formats.track_file import TrackFile

Source = str | PathLike[str] | IO[bytes]


def read_tracks(source: Source, name: str | None = None, *, video: Extent | None = None) -> TrackFile:
    labels = _labels(source, name).with_sound_boxes(video)
    labels.check_ids()
    return TrackFile(labels.name, labels.format, labels.tracks(slice(None)), warnings=labels.warnings, **labels.facts)


def read_detections(source: Source, name: str | None = None, *, video: Extent | None = None) -> Detections:
    labels = _labels(source, name).with_sound_boxes(video)
    return Detections.from_boxes(labels.frame.astype(np.int32), labels.box, labels.more.get("confidence"))


def _labels(source, name):
    if isinstance(source, str | PathLike):
        path = Path(source)
        path = path / "tracks.csv" if path.is_dir() else path
        with path.open("rb") as file:
            return _labels(file, name or str(path))
    table = BoxTable.of(Table(source, name or "the file"))
    return tidy.read(table) if tidy.recognises(table) else mot.read(table)
