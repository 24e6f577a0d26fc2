"""What every reader gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tracking.core.errors import InputError
from tracking.core.packing import pack, unpack
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks
from tracking.core.truth import Truth
from tracking.core.verdict import Verdict
from tracking.formats.labels import Labels
from tracking.formats.units import Scale

_TABLES = ("tracks", "ignored", "distractors")


@dataclass(frozen=True, eq=False)
class TrackFile:
    """The tracks in a file, and whatever else it says about them."""

    name: str
    format: str
    tracks: Tracks
    ignored: Tracks = field(default_factory=Tracks.of)
    distractors: Tracks = field(default_factory=Tracks.of)
    """Labels that the file sets aside; see `Truth`."""
    timeline: Timeline | None = None
    size: tuple[int, int] | None = None
    """The picture's width and height."""
    names: Mapping[int, str] = field(default_factory=dict)
    classes: Mapping[int, str] = field(default_factory=dict)
    """Both by id."""
    warnings: tuple[str, ...] = ()
    frames: tuple[int, int] | None = None
    """The first and the last that were tracked, where that is known."""
    are_points: bool = False
    """Whether the file gave no boxes, so that overlap means nothing."""
    scale: Scale | None = None
    """For a file in metres or the like, how its positions became the pixels of `tracks`."""
    metres_per_px: float | None = None
    """The size of a pixel, if the footage states it."""
    camera_moves: bool = False
    verdict: Verdict | None = None
    """That of the run which wrote a `track` folder."""

    @classmethod
    def of(cls, labels: Labels) -> "TrackFile":
        """From labels that are settled."""
        labels = labels.identified()
        tracks, ignored, distractors = map(labels.tracks, (labels.counted, labels.ignored, labels.distractor))
        facts: dict[str, Any] = {
            "classes": labels.class_by_id(),
            "are_points": labels.shape == "point",
        } | labels.facts
        warnings = (*(labels.recording.warnings if labels.recording else ()), *labels.warnings)
        return cls(labels.name, labels.format, tracks, ignored, distractors, warnings=warnings, **facts)

    @property
    def cautions(self) -> tuple[str, ...]:
        """What must be said beside any of its numbers: its warnings, and its verdict unless that is good."""
        return (*self.warnings, *(self.verdict.cautions if self.verdict else ()))

    @property
    def plan(self) -> Scale | None:
        """The scale, if the pixels are those of a drawing, and so mean nothing to the user."""
        return self.scale if self.scale and self.scale.is_plan else None

    def as_truth(self) -> Truth:
        """The file as labels. A MOTChallenge file's seventh column is then a flag, if it holds 0 and 1."""
        if not len(self.tracks):
            raise InputError(f"{self.name} holds no labels to score against.")
        flag = self.tracks.confidence
        if self.format == "mot" and np.array_equal(np.unique(flag), [0, 1]):
            return Truth(self.tracks.select(flag == 1), self.tracks.select(flag == 0))
        return Truth(self.tracks, self.ignored, self.distractors)

    def at_rate(self, fps: float | None) -> "TrackFile":
        """The same file with its frame rate replaced or supplied, if one is given."""
        if fps is None:
            return self
        if not 1e-4 <= fps <= 1e6:
            raise InputError(f"The frame rate must be between 0.0001 and 1,000,000, not {fps:g}.")
        frame_count = max(
            len(self.timeline or ()), int(self.tracks.frame.max(initial=0)), *(self.frames or ())
        )
        return replace(self, timeline=Timeline.steady(frame_count, fps))

    def to_bytes(self) -> bytes:
        """The file's content in its stored form."""
        arrays = {
            f"{table}.{name}": values
            for table in _TABLES
            for name, values in getattr(self, table).columns().items()
        }
        facts = {name: getattr(self, name) for name in ("name", "format", "size", "warnings", "frames")}
        facts |= {"are_points": self.are_points}
        facts |= {"names": list(self.names.items()), "classes": list(self.classes.items())}
        if self.timeline is not None:
            arrays["times_s"], facts["fps"] = self.timeline.times_s, self.timeline.fps
        return pack(arrays, facts)

    @classmethod
    def from_bytes(cls, data: bytes) -> "TrackFile":
        """The reverse of `to_bytes`."""
        arrays, facts = unpack(data)
        tracks, ignored, distractors = (
            Tracks.from_columns(
                {
                    name.partition(".")[2]: each
                    for name, each in arrays.items()
                    if name.startswith(f"{table}.")
                }
            )
            for table in _TABLES
        )
        return cls(
            facts["name"],
            facts["format"],
            tracks,
            ignored,
            distractors,
            Timeline(arrays["times_s"], facts["fps"]) if "fps" in facts else None,
            facts["size"] and tuple(facts["size"]),
            dict(facts["names"]),
            dict(facts["classes"]),
            tuple(facts["warnings"]),
            tuple(facts["frames"]) if facts.get("frames") else None,
            facts.get("are_points", False),
        )
