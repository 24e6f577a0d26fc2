"""A result scored against its labels."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from tracking.core.errors import InputError
from tracking.evaluation.losses import Losses, losses
from tracking.evaluation.matching import Matching, OnGround, Within, fitting
from tracking.evaluation.scope import in_scope
from tracking.evaluation.scores import score
from tracking.formats.reading import Source, hinted, read_detections, read_pair
from tracking.formats.track_file import TrackFile
from tracking.formats.tsai import read_tsai
from tracking.pipeline.results import tracks_in
from tracking.pipeline.run import FilePath, Run


@dataclass(frozen=True, eq=False)
class Scoring:
    """Labels and a result, and the rules by which they are compared."""

    labels: TrackFile
    found: TrackFile
    matching: Matching
    every: int | None

    @classmethod
    def of(
        cls,
        truth: Source,
        result: Source | Run,
        within: float | None,
        ground: FilePath | None,
        every: int | None,
    ) -> "Scoring":
        """Read both. For files in metres or the like, `within` is in the labels' unit."""
        if within is not None and ground is not None:
            raise InputError("Give --within or --ground, not both.")
        labels, found = read_pair(truth, tracks_in(result) if isinstance(result, Run) else result)
        if ground is not None:
            return cls(labels, found, OnGround(read_tsai(ground, labels.size or found.size)), every)
        unit, px_per_unit = (labels.plan.unit, labels.plan.px_per_unit) if labels.plan else ("px", 1.0)
        if within is not None:
            matching: Matching = Within(within * px_per_unit)
        else:
            matching = fitting(labels.tracks, found.tracks, labels.are_points or found.are_points)
        if isinstance(matching, Within):
            matching = replace(matching, unit=unit, px_per_unit=px_per_unit)
        return cls(labels, found, matching, every)

    def metrics(self) -> tuple[dict[str, float], list[str]]:
        """Every metric, and what the user should know."""
        report = score(self.labels.as_truth(), self.found.tracks, self.matching, every=self.every)
        return report.metrics, [*self.labels.warnings, *self.found.warnings, *self._misfits(), *report.notes]

    def losses(self, detections: Source | None) -> Losses:
        """The lost HOTA by cause. `detections` are what the tracker was given."""
        labels, boxes, _ = in_scope(self.labels.as_truth(), self.found.tracks, self.matching, self.every)
        given = None if detections is None else read_detections(detections).boxes
        return losses(labels, boxes, self.matching, given)

    def _misfits(self) -> Iterator[str]:
        labels, found = self.labels, self.found
        if found.size and labels.size and found.size != labels.size:
            sizes = " and ".join(f"{width} by {height}" for width, height in (labels.size, found.size))
            yield f"The labels and the result are for pictures of different sizes: {sizes}."
        if found.frames and (beyond := len(labels.tracks) - len(labels.tracks.between(*found.frames))):
            first, last = found.frames
            yield f"Only frames {first:,} to {last:,} were tracked. The {beyond:,} labels outside are misses."
        if type(self.matching) is Within and self.matching.is_derived:
            yield f"Points have no overlap, so {self.matching}: half a usual length. See --within."


def kept_detections(result: Source | Run) -> Path | None:
    """Those that `track --keep-detections` left in a result's folder."""
    content = None if isinstance(result, Run) else hinted(result).content
    path = Path(content, "detections.txt") if isinstance(content, str | PathLike) else None
    return path if path and path.is_file() else None
