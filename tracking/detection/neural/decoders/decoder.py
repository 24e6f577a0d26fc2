"""What a family's module is given, and what it returns."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.imaging.planes import Size

Outputs = Mapping[str, np.ndarray]
"""By name, in the graph's order, each without its batch axis."""


@dataclass(frozen=True)
class Graph:
    """What a model says of itself."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    size: Size | None
    """The width and height of its picture, unless they are free."""
    metadata: Mapping[str, str]

    def config(self, name: str = "config.json") -> dict[str, Any]:
        """One of the files that came with it; empty if it did not."""
        return dict(json.loads(self.metadata.get(name, "{}")))

    @property
    def labels(self) -> dict[int, str]:
        """The names that config.json gives to the classes' numbers."""
        return {int(number): name for number, name in self.config().get("id2label", {}).items()}


class Answer(NamedTuple):
    """A network's candidates, before any is suppressed."""

    box: Floats
    """Left, top, width, height in the pixels of its input; shape (candidates, 4)."""
    score: Floats
    label: Ints
    """The number of the likeliest class."""
    class_count: int
    """0 where the outputs do not show it."""

    @classmethod
    def of_scores(cls, box: Floats, scores: Floats) -> "Answer":
        """From a score for every class, shape (candidates, classes)."""
        label = scores.argmax(axis=1)
        return cls(box, scores[np.arange(len(label)), label], label, scores.shape[1])


@dataclass(frozen=True)
class Decoder:
    """One model's way in and way out."""

    decode: Callable[[Outputs], Answer]
    size: Size
    cut: float
    """The score at which a box of this family is about as often right as wrong."""
    names: Mapping[int, str]
    keeps_aspect: bool = False
    """Whether the picture is padded to `size`, not stretched."""
    is_bgr: bool = False
    mean: Floats | float = 0.0
    std: Floats | float = 255.0
    """The input is (value - mean) / std, for values from 0 to 255."""
    other_inputs: Mapping[str, np.ndarray] = field(default_factory=dict)


def from_corners(corners: Floats) -> Floats:
    """Boxes from rows of left, top, right, bottom."""
    return np.hstack([corners[:, :2], corners[:, 2:4] - corners[:, :2]])
