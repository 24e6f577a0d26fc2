"""Labels to score a result against."""

from dataclasses import dataclass, field

from tracking.core.tracks import Tracks


@dataclass(frozen=True, eq=False)
class Truth:
    """The labels that count, and two kinds that need not be found."""

    tracks: Tracks
    ignored: Tracks = field(default_factory=Tracks.of)
    """Not what is being tracked, such as a parked car among people: a result's box on one is false."""
    distractors: Tracks = field(default_factory=Tracks.of)
    """Too like what is being tracked to blame anyone, such as a reflection: a box on one is left out."""
