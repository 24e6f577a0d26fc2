"""A result scored against its labels."""

from collections.abc import Iterator

from tracking.core.errors import InputError
from tracking.evaluation.matching import Matching, OnGround, Overlap, Within
from tracking.evaluation.scores import score
from tracking.formats.reading import Source, read_pair
from tracking.formats.track_file import TrackFile
from tracking.formats.tsai import read_tsai
from tracking.pipeline.results import tracks_in
from tracking.pipeline.run import FilePath, Run


def scored(
    truth: Source, result: Source | Run, within: float | None, ground: FilePath | None, every: int | None
) -> tuple[dict[str, float], Matching, list[str]]:
    """The metrics, how boxes were matched, and what the user should know."""
    if within is not None and ground is not None:
        raise InputError("Give --within or --ground, not both.")
    labels, found = read_pair(truth, tracks_in(result) if isinstance(result, Run) else result)
    matching: Matching = Overlap() if within is None else Within(within)
    if ground is not None:
        matching = OnGround(read_tsai(ground, labels.size or found.size))
    report = score(labels.as_truth(), found.tracks, matching, every=every)
    notes = [*labels.warnings, *found.warnings, *_misfits(labels, found), *report.notes]
    return report.metrics, matching, notes


def _misfits(labels: TrackFile, found: TrackFile) -> Iterator[str]:
    if found.size and labels.size and found.size != labels.size:
        sizes = " and ".join(f"{width} by {height}" for width, height in (labels.size, found.size))
        yield f"The labels and the result are for pictures of different sizes: {sizes}."
    if found.frames and (beyond := len(labels.tracks) - len(labels.tracks.between(*found.frames))):
        first, last = found.frames
        yield f"Only frames {first:,} to {last:,} were tracked. The {beyond:,} labels outside are misses."
