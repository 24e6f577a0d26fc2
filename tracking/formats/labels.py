"""Rows as a reader found them, and the checks that they pass on their way to Tracks."""

from array import array
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import around
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.core.tracks import Tracks

LARGEST_ID = 2**53 - 1
"""Above this a float no longer tells whole numbers apart."""
FARTHEST_PX = 1e9


@dataclass(frozen=True)
class Extent:
    """The video that a file is said to describe."""

    width: int
    height: int
    frame_count: int


@dataclass(frozen=True, eq=False)
class Labels:
    """Boxes in the file's order, each with its line, so that a complaint can name it."""

    name: str
    format: str
    line: Ints
    frame: Floats
    id: Floats
    box: Floats
    more: dict[str, Floats] = field(default_factory=dict)
    """Further columns of Tracks."""
    ignored: Bools = field(default_factory=lambda: np.zeros(1, bool))
    distractor: Bools = field(default_factory=lambda: np.zeros(1, bool))
    """The rows that are set aside, as in `Truth`. One value stands for all rows."""
    facts: dict[str, Any] = field(default_factory=dict)
    """Further fields of TrackFile."""
    warnings: tuple[str, ...] = ()

    @classmethod
    def from_rows(cls, name: str, format: str, rows: "array[float]") -> "Labels":
        """Labels from line, frame, id and box, row after row."""
        limits().check("rows", len(rows) // 7, f"{name}, boxes")
        table = np.array(rows).reshape(-1, 7)
        return cls(name, format, table[:, 0].astype(int), table[:, 1], table[:, 2], table[:, 3:])

    @property
    def counted(self) -> Bools:
        """The rows that are not set aside."""
        return np.broadcast_to(~(self.ignored | self.distractor), self.line.shape)

    def noting(self, warning: str) -> "Labels":
        """The same labels with a warning, which is given once."""
        return replace(self, warnings=tuple(dict.fromkeys((*self.warnings, warning))))

    def refuse(self, wrong: Bools, cause: Callable[[int], str]) -> None:
        """Raise for the first wrong row, if there is one."""
        if wrong.any():
            row, others = int(wrong.argmax()), int(wrong.sum()) - 1
            more = f" The same goes for {others:,} more." if others else ""
            raise InputError(f"{self.name}, line {self.line[row]}: {cause(row)}.{more}")

    def need_whole(self, title: str, values: Floats, least: int, most: int) -> None:
        """Refuse values that are fractions or out of range."""
        self.refuse(values != np.floor(values), lambda row: f"{title} {values[row]:g} is not a whole number")
        self.refuse(values < least, lambda row: f"{title} {values[row]:.0f} is below {least}")
        self.refuse(values > most, lambda row: f"{title} {values[row]:g} is above {most:,}")

    def with_sound_boxes(self, video: Extent | None) -> "Labels":
        """Check all but the ids, and count frames from 1."""
        if not len(self.line):
            return self.noting(f"{self.name} holds no boxes.")
        bounds, last = limits(), int(self.frame.argmax())
        bounds.check("frame_number", self.frame[last], f"{self.name}, line {self.line[last]}, frame")
        self.need_whole("frame", self.frame, 0, bounds.frame_number)
        self.refuse(~(abs(self.box).max(axis=1) < FARTHEST_PX), lambda row: "the box is beyond any picture")
        self.refuse(
            self.box[:, 2:].min(axis=1) <= 0,
            lambda row: "the box's size is {:g} by {:g}, and must be positive".format(*self.box[row, 2:]),
        )
        frames, counts = np.unique(self.frame, return_counts=True)
        busiest = f"{self.name}, boxes in frame {frames[counts.argmax()]:.0f}"
        bounds.check("detections_per_frame", counts.max(), busiest)
        labels = self
        if frames[0] == 0:
            note = f"{self.name} counts frames from 0; they were moved up by 1."
            labels = replace(self, frame=self.frame + 1).noting(note)
        return labels if video is None else labels._fitted(video)

    def check_ids(self) -> None:
        """Refuse ids that cannot name a track."""
        if len(self.id) and (self.id == -1).all():
            raise InputError(
                f"{self.name} holds detections, not tracks: every id is -1, or no column is named id."
            )
        self.need_whole("id", self.id, 0, LARGEST_ID)
        order = np.lexsort((self.id, self.frame))
        same = (np.diff(self.frame[order]) == 0) & (np.diff(self.id[order]) == 0)
        earlier = np.full(len(order), -1)
        earlier[order[1:][same]] = order[:-1][same]
        self.refuse(
            earlier >= 0,
            lambda row: f"id {self.id[row]:.0f} is twice in one frame; see line {self.line[earlier[row]]}",
        )

    def tracks(self, rows: Bools) -> Tracks:
        """Some of the rows, once they have passed the checks."""
        rows = np.broadcast_to(rows, self.line.shape)
        more = {name: values[rows] for name, values in self.more.items()}
        return Tracks.of(self.frame[rows], self.id[rows], self.box[rows], **more)

    def _fitted(self, video: Extent) -> "Labels":
        size = f"{video.width} by {video.height}"
        if (stated := self.facts.get("size")) and stated != (video.width, video.height):
            raise InputError(
                f"{self.name} is for a picture of {stated[0]} by {stated[1]}; the video is {size}."
            )
        self.refuse(
            self.frame > video.frame_count,
            lambda row: f"frame {self.frame[row]:.0f} is past the video's end, frame {video.frame_count}",
        )
        corner, sides = self.box[:, :2], self.box[:, 2:]
        gap = np.maximum(corner - [video.width, video.height], -(corner + sides))
        # Trackers and labellers follow an object a little way out of view; another video's boxes go further.
        far = (gap - sides).max(axis=1) > 0
        if far.mean() > 0.05:
            self.refuse(far, lambda row: f"the box lies outside the video's picture of {size}")
        if not far.any():
            return self
        note = f"{self.name}: {far.sum():,} boxes lie outside the picture, first on line {self.line[far][0]}."
        return self.noting(note)


def around_points(points: Floats) -> Floats:
    """The box around the points along the last axis but one. Where they have no extent it has a pixel."""
    near, far = np.nanmin(points, axis=-2), np.nanmax(points, axis=-2)
    return around((near + far) / 2, np.where(far > near, far - near, 1))
