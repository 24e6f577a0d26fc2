"""What a video's files said of their time, and how they were joined. It is stored with the frames' times."""

from dataclasses import asdict, dataclass

from tracker_site.footage.models import FrameTimes, Video
from tracking.core.packing import pack, unpack
from tracking.video.footage import Footage
from tracking.video.index import Seam
from tracking.video.seams import clock_of


@dataclass(frozen=True)
class FileClock:
    """One file of a video."""

    name: str
    clock: str | None
    """In ISO 8601, from its name or its metadata."""
    first_frame: int
    gap_s: float
    shared_frames: int
    warnings: list[str]

    @property
    def seam(self) -> Seam:
        """How it follows on the file before."""
        return Seam(self.gap_s, self.shared_frames, self.warnings)


def times_of(video: Video, footage: Footage) -> FrameTimes:
    """The row to store for a new video."""
    files, first = [], 1
    for part in footage.parts:
        clock, seam = clock_of(part), part.index.seam
        stated = clock.isoformat() if clock else None
        files.append(FileClock(part.name, stated, first, seam.gap_s, seam.shared_frames, list(seam.warnings)))
        first += len(part.index.times_s) - seam.shared_frames
    facts = {"files": list(map(asdict, files))}
    return FrameTimes(video=video, data=pack({"times_s": footage.file_times_s}, facts))


def file_clocks(video: Video) -> list[FileClock]:
    """Empty for a video that was stored without them: its files were joined end to end."""
    facts = unpack(bytes(FrameTimes.objects.get(video=video).data))[1]
    return [FileClock(**file) for file in facts.get("files", ())]
