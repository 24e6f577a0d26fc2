"""Rows as a reader found them, and the checks that they pass on their way to Tracks."""

from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.boxes import around
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.core.tracks import Tracks
from tracking.formats.recording import Recording

LARGEST_ID = 2**53 - 1
"""Above this a float no longer tells whole numbers apart."""
NO_ID = -1
FARTHEST_PX = 1e9
NO_SIZE_PX = 1e-3
_PER_ROW = (
    *("line", "frame", "id", "box", "ignored", "distractor"),
    *("classes", "class_numbers", "time_s", "embedding"),
)


@dataclass(frozen=True, eq=False)
class Labels:
    """Boxes in the file's order and unit, each with its line, so that a complaint can name it."""

    name: str
    format: str
    line: Ints
    frame: Floats
    """From 1, unless "first_frame" is open."""
    id: Floats
    box: Floats
    """Left, top, width, height, shape (rows, 4)."""
    more: dict[str, Floats] = field(default_factory=dict)
    """Further columns of Tracks, attributes among them."""
    ignored: Bools | None = None
    distractor: Bools | None = None
    """The rows that are set aside, as in `Truth`."""
    classes: np.ndarray | None = None
    """The name of each row's class; empty where it has none."""
    class_numbers: Floats | None = None
    """Those of MOTChallenge's truth, which a file beside it may name."""
    time_s: Floats | None = None
    starts_s: float | None = None
    """For samples that were taken by a clock and not by frame: when in the video their time 0 is."""
    recording: Recording | None = None
    """The footage's rate and length, where the file or one beside it states them."""
    embedding: Floats | None = None
    """A detector's appearance vectors, shape (rows, any)."""
    shape: Literal["box", "pose", "point"] = "box"
    """What the file gave. The box of a pose or a point may have no extent."""
    unit: str | None = "px"
    """"px", "fraction" of the picture, one of `units.METRES`, or None if the file does not say."""
    px_per_unit: float | None = None
    y_up: bool = False
    open: frozenset[str] = frozenset()
    """The `Hints` that the format leaves open, for `settling`."""
    least_frame: float | None = None
    """While "first_frame" is open: the least frame that the file names, with a position or without.

    It is at most 1 in a format whose description counts from 1.
    """
    counts: str = "line"
    """What the numbers in `line` count."""
    facts: dict[str, Any] = field(default_factory=dict)
    """Further fields of TrackFile."""
    warnings: tuple[str, ...] = ()

    @classmethod
    def from_rows(cls, name: str, format: str, rows: "array[float] | Floats", **fields: Any) -> "Labels":
        """Labels from line, frame, id and box, row after row."""
        limits().check("rows", np.size(rows) // 7, f"{name}, boxes")
        table = np.array(rows, float).reshape(-1, 7)
        return cls(name, format, table[:, 0].astype(int), table[:, 1], table[:, 2], table[:, 3:], **fields)

    @classmethod
    def from_points(
        cls, name: str, format: str, where: Sequence[Any], points: Floats, size: Any = 0.0, **fields: Any
    ) -> "Labels":
        """Labels from line, frame and id, and points of shape (..., 2), all broadcast. NaN is no point.

        `size` is the side of a square around each, where the file tells how large its objects are.
        """
        line, frame, id, side = (
            np.broadcast_to(values, points.shape[:-1]).ravel() for values in (*where, np.nan_to_num(size))
        )
        limits().check("rows", len(line), f"{name}, points")
        points = points.reshape(-1, 2)
        box = around(points, side[:, None].clip(0))
        labels = cls(name, format, line, frame.astype(float), id.astype(float), box, shape="point", **fields)
        return labels.select(np.all(np.isfinite(points), axis=1))

    @classmethod
    def joined(cls, parts: Sequence["Labels"]) -> "Labels":
        """The rows of several parts of one file. All else but names and warnings is the first part's."""
        columns = {
            name: np.concatenate([getattr(part, name) for part in parts])
            for name in _PER_ROW
            if all(getattr(part, name) is not None for part in parts)
        }
        more = {
            name: np.concatenate([part.more.get(name, part._unknown(name)) for part in parts])
            for name in dict.fromkeys(name for part in parts for name in part.more)
        }
        names = {id: name for part in parts for id, name in part.facts.get("names", {}).items()}
        warnings = tuple(dict.fromkeys(warning for part in parts for warning in part.warnings))
        values: dict[str, Any] = dict.fromkeys(_PER_ROW) | columns
        return replace(parts[0], **values, more=more, warnings=warnings).stating(names=names)

    def __len__(self) -> int:
        return len(self.line)

    @property
    def counted(self) -> Bools:
        """The rows that are not set aside."""
        aside = [rows for rows in (self.ignored, self.distractor) if rows is not None]
        return ~np.any([np.zeros(len(self), bool), *aside], axis=0)

    def select(self, rows: Bools) -> "Labels":
        """Some of the rows."""
        if rows.all():
            return self
        columns = {name: values[rows] for name in _PER_ROW if (values := getattr(self, name)) is not None}
        return replace(self, **columns, more={name: values[rows] for name, values in self.more.items()})

    def stating(self, **facts: Any) -> "Labels":
        """The same labels with more facts."""
        return replace(self, facts=self.facts | facts)

    def noting(self, warning: str) -> "Labels":
        """The same labels with a warning, which is given once."""
        return replace(self, warnings=tuple(dict.fromkeys((*self.warnings, warning))))

    def refuse(self, wrong: Bools, cause: Callable[[int], str]) -> None:
        """Raise for the first wrong row, if there is one."""
        if wrong.any():
            row, others = int(wrong.argmax()), int(wrong.sum()) - 1
            more = f" The same goes for {others:,} more." if others else ""
            raise InputError(f"{self.name}, {self.counts} {self.line[row]}: {cause(row)}.{more}")

    def need_whole(self, title: str, values: Floats, least: int, most: int) -> None:
        """Refuse values that are fractions or out of range."""
        self.refuse(values != np.floor(values), lambda row: f"{title} {values[row]:g} is not a whole number")
        self.refuse(values < least, lambda row: f"{title} {values[row]:.0f} is below {least}")
        self.refuse(values > most, lambda row: f"{title} {values[row]:g} is above {most:,}")

    def check_frames(self) -> None:
        """Refuse frame numbers that are none, and frames that are too full."""
        if not len(self):
            return
        bounds, last = limits(), int(self.frame.argmax())
        bounds.check("frame_number", self.frame[last], f"{self.name}, {self.counts} {self.line[last]}, frame")
        self.need_whole("frame", self.frame, 0, bounds.frame_number)
        frames, counts = np.unique(self.frame, return_counts=True)
        busiest = f"{self.name}, boxes in frame {frames[counts.argmax()]:.0f}"
        bounds.check("detections_per_frame", counts.max(), busiest)

    def check_boxes(self) -> None:
        """Refuse boxes that no picture could hold."""
        self.refuse(~np.all(abs(self.box) < FARTHEST_PX, axis=1), lambda row: "the box is beyond any picture")
        self.refuse(
            np.any(self.box[:, 2:] <= 0, axis=1) & (self.shape == "box"),
            lambda row: "the box's size is {:g} by {:g}, and must be positive".format(*self.box[row, 2:]),
        )

    def identified(self) -> "Labels":
        """The rows that belong to a track. Ids that cannot name one are refused."""
        unnamed = self.id == NO_ID
        if len(self) and unnamed.all():
            raise InputError(f"{self.name} holds detections, not tracks: no box has an id other than -1.")
        labels = self.select(~unnamed)
        labels.need_whole("id", labels.id, 0, LARGEST_ID)
        order = np.lexsort((labels.id, labels.frame))
        same = (np.diff(labels.frame[order]) == 0) & (np.diff(labels.id[order]) == 0)
        earlier = np.full(len(order), -1)
        earlier[order[1:][same]] = labels.line[order[:-1][same]]
        labels.refuse(
            earlier >= 0,
            lambda row: f"id {labels.id[row]:.0f} is twice in one frame; see {self.counts} {earlier[row]}",
        )
        note = f"{self.name}: {unnamed.sum():,} boxes belong to no track, and were left out."
        return labels.noting(note) if unnamed.any() else labels

    def tracks(self, rows: Bools | None) -> Tracks:
        """Some of the rows, once they have passed the checks."""
        if rows is None:
            return Tracks.of()
        more = {name: values[rows] for name, values in self.more.items()}
        return Tracks.of(self.frame[rows], self.id[rows], self.box[rows], **more)

    def class_by_id(self) -> dict[int, str]:
        """The class that most of each track's rows have."""
        if self.classes is None or not (has_one := (self.classes != "") & self.counted).any():
            return {}
        names, kind = np.unique(self.classes[has_one].astype(str), return_inverse=True)
        votes, counts = np.unique(np.column_stack([self.id[has_one], kind]), axis=0, return_counts=True)
        return {int(id): str(names[int(kind)]) for id, kind in votes[np.argsort(counts, kind="stable")]}

    def _unknown(self, column: str) -> Floats:
        return np.full(len(self), 1.0 if column == "confidence" else np.nan)


def confidences(values: Any) -> Floats:
    """A file's scores, on any scale, as Tracks can hold them. One that is missing counts as 1."""
    return np.nan_to_num(np.asarray(values, float), nan=1).clip(-1e30, 1e30)


def around_points(points: Floats) -> Floats:
    """The box around the points along the last axis but one, of which at least one is not NaN."""
    near, far = np.nanmin(points, axis=-2), np.nanmax(points, axis=-2)
    return np.concatenate([near, far - near], axis=-1)
