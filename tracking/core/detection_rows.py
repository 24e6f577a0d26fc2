"""What every detector says of each thing that it saw. Trackers read these columns, never their source."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints

COLUMNS = (
    *("frame", "box", "confidence", "area", "arena"),
    *("least_objects", "most_objects", "box_noise", "class_scores", "camera"),
)
MANY = 255
"""As `most_objects`: any number."""


@dataclass(frozen=True, eq=False, kw_only=True)
class DetectionRows:
    """One row per blob or box, in order of frame, in the pixels of the picture as a player shows it."""

    frame: Ints
    box: Floats
    """Left, top, width, height; shape (rows, 4)."""
    confidence: Floats
    """The probability that the row is no false alarm."""
    area: Floats
    """The square pixels of its mask, or of its box if the detector drew no mask."""
    arena: Ints
    """From 1; 0 where no arenas are drawn."""
    least_objects: Ints
    """The whole objects that it holds at least, unless it is a false alarm. With 0 it may be a fragment."""
    most_objects: Ints
    """The objects that it holds at most, up to `MANY`."""
    box_noise: Floats
    """The standard deviation of the box's edges, as a share of its size.

    It is 0 for the bounds of a mask, and NaN where it has to be estimated from the boxes themselves.
    """
    class_scores: Floats
    """The probability of each of `classes`, shape (rows, classes). All 0 where the class is unknown."""
    camera: Floats
    """How far the camera has shifted the row's frame, as x and y; shape (rows, 2). NaN where unknown."""
    classes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.frame)

    @cached_property
    def may_be_group(self) -> Bools:
        """Whether each row may hold several objects."""
        return self.most_objects > 1

    @cached_property
    def may_be_fragment(self) -> Bools:
        """Whether each row may be only a part of an object."""
        return self.least_objects == 0

    @cached_property
    def is_one_object(self) -> Bools:
        """Whether each row is one whole object, unless it is a false alarm."""
        return ~(self.may_be_group | self.may_be_fragment)

    @cached_property
    def jitters(self) -> Bools:
        """Whether each box is an estimate, and not the exact bounds of a mask."""
        return self.box_noise != 0

    def columns(self) -> dict[str, Any]:
        """Each column by its name."""
        return {name: getattr(self, name) for name in COLUMNS}

    def rows_between(self, first_frame: int, last_frame: int) -> slice:
        """The rows of these frames, both included."""
        bounds = np.array([first_frame, last_frame + 1], self.frame.dtype)
        return slice(*np.searchsorted(self.frame, bounds).tolist())


def blob_columns(count: int) -> dict[str, Any]:
    """What holds for any blob: it is a part of an object, one or several, exactly bounded, of no class."""
    return _alike(count, least=0, most=MANY, noise=0.0)


def box_columns(count: int) -> dict[str, Any]:
    """What holds for any detector's box: it is meant for just one object, and jitters."""
    return _alike(count, least=1, most=1, noise=np.nan)


def _alike(count: int, least: int, most: int, noise: float) -> dict[str, Any]:
    return {
        "least_objects": np.full(count, least, np.uint8),
        "most_objects": np.full(count, most, np.uint8),
        "box_noise": np.full(count, noise, np.float32),
        "class_scores": np.zeros((count, 0), np.float32),
        "camera": np.full((count, 2), np.nan, np.float32),
    }


def concatenated(parts: Sequence[DetectionRows]) -> dict[str, Any]:
    """The fields of one or more parts' rows, part after part, with the classes and warnings of all."""
    classes = tuple(dict.fromkeys(name for part in parts for name in part.classes))
    tables = [part.columns() for part in parts]
    for part, table in zip(parts, tables, strict=True):
        table["class_scores"] = np.zeros((len(part), len(classes)), np.float32)
        table["class_scores"][:, [classes.index(name) for name in part.classes]] = part.class_scores
    columns = {name: np.concatenate([table[name] for table in tables]) for name in COLUMNS}
    warnings = tuple(dict.fromkeys(warning for part in parts for warning in part.warnings))
    return columns | {"classes": classes, "warnings": warnings}
