"""A benchmark's folder: its sequences, and other people's results for them."""

import glob
from dataclasses import dataclass
from pathlib import Path

from tracking.core.errors import InputError
from tracking.evaluation.scores import Tally, score
from tracking.formats.bundles import PICTURES
from tracking.formats.hints import Hints
from tracking.formats.mot import rules_named
from tracking.formats.reading import Hinted, read_tracks

COMBINED = "COMBINED"
AS_MOT = Hints(first_frame=1, box="size", unit="px")
"""A benchmark's files are in its format, and nothing about them is open."""


@dataclass(frozen=True)
class Sequence:
    """A folder with seqinfo.ini. It may lack labels, as those of a test set do."""

    folder: Path
    rules: str | None

    @property
    def name(self) -> str:
        """What its result files are called."""
        return self.folder.name

    @property
    def detections(self) -> Path | None:
        """The public boxes, if it has any."""
        return path if (path := self.folder / "det/det.txt").is_file() else None

    @property
    def has_pictures(self) -> bool:
        """Whether its frames are there."""
        return any(path.suffix.lower() in PICTURES for path in self.folder.glob("*/*"))

    @property
    def has_labels(self) -> bool:
        """Whether it can be scored."""
        return (self.folder / "gt/gt.txt").is_file()

    def score(self, result: Path) -> Tally:
        """As TrackEval does: every frame counts, whether it has labels or not."""
        labels = read_tracks(
            Hinted(self.folder / "gt/gt.txt", AS_MOT.model_copy(update={"rules": self.rules}))
        )
        tracks = read_tracks(Hinted(result, AS_MOT)).tracks
        if (last := tracks.frame.max(initial=0)) > (length := len(labels.timeline or ())):
            raise InputError(f"{result} goes on to frame {last:,}, and {self.name} has only {length:,}.")
        return score(labels.as_truth(), tracks, is_whole=True).tally


def sequences_in(folder: Path, rules: str | None) -> list[Sequence]:
    """The sequences in a folder, or the one that it is. Their names or the folder's tell the rules."""
    found = [*folder.glob("seqinfo.ini")] or sorted(folder.glob("*/seqinfo.ini"))
    if not found:
        parts = sorted({str(path.parents[1]) for path in folder.glob("*/*/seqinfo.ini")})
        advice = f"Give {' or '.join(parts)}." if parts else "Each needs a folder with seqinfo.ini."
        raise InputError(f"{folder} holds no sequences. {advice}")
    folders = [path.absolute().parent for path in found]
    if any(each.name == COMBINED for each in folders):
        raise InputError(f"{folder} holds a sequence called {COMBINED}, which is the name of their total.")
    return [Sequence(each, rules or rules_named(each.name, each.parent.name)) for each in folders]


def results_in(folder: Path, sequences: list[Sequence]) -> dict[str, Path]:
    """The folders of SEQUENCE.txt by their trackers' names: this one, its `data`, or those of each in it."""
    folder = folder.resolve()
    for pattern in ("", "data/", "*/data/", "*/"):
        found = {
            path.parent
            for each in sequences
            for path in folder.glob(f"{pattern}{glob.escape(each.name)}.txt")
        }
        for data in found:
            if lacking := [each.name for each in sequences if not (data / f"{each.name}.txt").is_file()]:
                raise InputError(f"{data} has no result for {', '.join(lacking)}.")
        if found:
            return {(data.parent if data.name == "data" else data).name: data for data in sorted(found)}
    raise InputError(f"{folder} holds no results, such as {sequences[0].name}.txt.")
