"""The record of a trial among ways to find the objects."""

from typing import Any, NamedTuple


class Finalist(NamedTuple):
    """One recipe, and how it fared on the trial's frames."""

    recipe: dict[str, Any]
    """What differs from the survey's own, as the setting `detector.recipe` takes it."""
    score: float
    """From 0 to 1. Only the scores of one video can be compared."""
    objects: float
    """The mean number of blobs in a frame."""
    object_size_px: float
    frame: int
    boxes: list[list[float]]
    """Left, top, width and height of its largest blobs in that frame, for people to look at."""

    def summary(self) -> dict[str, Any]:
        """For the record of a run."""
        return {name: getattr(self, name) for name in ("recipe", "score", "objects", "object_size_px")}
