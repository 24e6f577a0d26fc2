"""Evidence from outside a file on where its objects are: the video, or another file of the same video."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import areas, centres
from tracking.formats.labels import Labels
from tracking.formats.track_file import TrackFile

if TYPE_CHECKING:
    from tracking.video.footage import Footage

Reading = tuple[Floats, Floats]
"""The frame of each row, from 1, and its box in pixels."""
_FRAMES_ASKED = 12
_PICTURE_PX = 960
_LEAST_SHARE = 0.7
"""Of the boxes on which two readings differ, the better must win this share."""
_LEAST_SIGMAS = 3.0
"""And by so many standard deviations of a fair coin, so that it takes nine boxes at the least."""


@dataclass(frozen=True)
class Extent:
    """The video that a file is said to describe."""

    width: int
    height: int
    frame_count: int
    open: "Callable[[], Footage] | None" = None
    """Called only for a file that leaves a question open."""

    @classmethod
    def of(cls, footage: "Footage") -> "Extent":
        """That of footage which is open already."""
        return cls(footage.width, footage.height, len(footage.timeline), lambda: footage)

    @cached_property
    def footage(self) -> "Footage | None":
        """The video itself, if it is at hand."""
        return self.open() if self.open else None

    def support(self, readings: list[Reading]) -> Floats:
        """How much the inside of each box differs from the empty scene, shape (readings, rows)."""
        import cv2

        from tracking.video.planes import fitted

        frames, boxes = (np.array(column) for column in zip(*readings, strict=True))
        support = np.full(frames.shape, np.nan)
        size = fitted((self.width, self.height), _PICTURE_PX)
        wanted = np.unique(frames[(frames >= 1) & (frames <= self.frame_count)]).astype(int)
        pictures = (
            {frame.number: frame.y for frame in self.footage.sample(wanted, size)} if self.footage else {}
        )
        if not pictures:
            return support
        background = np.median(list(pictures.values()), axis=0).astype(np.uint8)
        boxes = boxes * np.tile(np.divide(size, (self.width, self.height)), 2)
        for number, picture in pictures.items():
            box, sums = boxes[frames == number], cv2.integral(cv2.absdiff(picture, background))
            (left, top), (right, bottom) = (
                np.round(corner).clip(0, size).astype(int).T
                for corner in (box[:, :2], box[:, :2] + box[:, 2:])
            )
            inside = sums[bottom, right] - sums[top, right] - sums[bottom, left] + sums[top, left]
            support[frames == number] = inside / np.maximum(areas(box), 1)
        return support


@dataclass(frozen=True)
class OtherFile:
    """Labels beside a result, or a result beside labels. Its own questions are settled."""

    labels: Labels

    @classmethod
    def of(cls, file: TrackFile) -> "OtherFile":
        """A file that has been read."""
        rows, facts = file.tracks, {"size": file.size, "scale": file.scale}
        columns = rows.frame, rows.frame.astype(float), rows.id.astype(float), rows.box
        return cls(
            Labels(file.name, file.format, *columns, shape="point" if file.are_points else "box", facts=facts)
        )

    def support(self, readings: list[Reading]) -> Floats:
        """Minus each box's distance to the likest of the other file's, shape (readings, rows)."""
        support = np.full((len(readings), len(readings[0][0])), np.nan)
        for found, (frames, boxes) in zip(support, readings, strict=True):
            for frame in np.intersect1d(frames, self.labels.frame):
                own, others = boxes[frames == frame], self.labels.box[self.labels.frame == frame]
                apart = abs(centres(own)[:, None] - centres(others)).sum(axis=2)
                if self.labels.shape == "box":
                    apart += abs(own[:, None, 2:] - others[:, 2:]).sum(axis=2) / 2
                found[frames == frame] = -apart.min(axis=1)
        return support


Witness = Extent | OtherFile


def favoured(readings: Mapping[str, Reading], witness: Witness) -> str | None:
    """The reading of some rows that beats each of the others in a sign test, if one does."""
    rows = _rows_asked(next(iter(readings.values()))[0])
    support = witness.support([(frames[rows], boxes[rows]) for frames, boxes in readings.values()])
    wins = (support[:, None] > support).sum(axis=2)
    differing = wins + wins.T
    beats = (wins >= _LEAST_SHARE * differing) & (wins - wins.T >= _LEAST_SIGMAS * np.sqrt(differing.clip(1)))
    return next((name for name, row in zip(readings, beats, strict=True) if row.sum() == len(row) - 1), None)


def frames_early(frames: Floats, boxes: Floats, witness: Witness) -> int | None:
    """0 if the rows fit best where they are, 1 if they do one frame later, and else None.

    Boxes that are off to one side, as by a shadow, fit each later frame better. A true shift peaks at 1.
    """
    best = favoured({str(shift): (frames + shift, boxes) for shift in (0, 1, 2)}, witness)
    return {"0": 0, "1": 1}.get(best or "")


def _rows_asked(frames: Floats) -> Ints:
    """Those of a few frames, spread over the file."""
    asked = np.quantile(np.unique(frames), np.linspace(0.05, 0.95, _FRAMES_ASKED), method="nearest")
    return np.flatnonzero(np.isin(frames, asked))
