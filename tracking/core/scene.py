"""What is known of a video as a whole."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from tracking.core.arrays import Bools, Bytes
from tracking.core.packing import pack, unpack
from tracking.core.timeline import Timeline
from tracking.core.trial import Finalist

_MAPS = ("picture", "arenas", "occluders")
_FACTS = ("width", "height", "first_frame", "last_frame", "objects", "object_size_px")


@dataclass(frozen=True, eq=False)
class Scene:
    """The survey's findings. Maps are at the working size and span the whole picture."""

    width: int
    height: int
    """In the pixels of the picture as a player shows it."""
    timeline: Timeline
    first_frame: int
    last_frame: int
    """The frames to track, both included."""
    objects: int | None = None
    """How many objects are there all the time, if the user said so."""
    object_size_px: float | None = None
    """The square root of a typical object's area; None without a video."""
    picture: Bytes | None = None
    """The empty scene in RGB, for people to look at. It may be finer than the maps."""
    arenas: Bytes | None = None
    """0 where nothing is detected; elsewhere the arena's number, or 1 where none is drawn."""
    occluders: Bools | None = None
    """Posts, signs and whatever else stands in front of the objects."""
    model: Mapping[str, np.ndarray] = field(default_factory=dict)
    """The detector's own arrays: backgrounds keyed by time, thresholds. Trackers do not read them."""
    warnings: tuple[str, ...] = ()
    camera_moves: bool = False
    """Whether the camera pans or is carried, so that a place in the picture is no place in the world."""
    trial: tuple[Finalist, ...] = ()
    """The ways to find the objects that were compared last, beginning with the one in use."""
    grid: tuple[int, ...] = ()
    """The rows and columns of `arenas`, if they were found and not drawn. Each holds one object."""

    @classmethod
    def blank(
        cls, width: int, height: int, frame_count: int, fps: float, objects: int | None = None
    ) -> "Scene":
        """A scene of which no pixel was seen."""
        return cls(width, height, Timeline.steady(frame_count, fps), 1, frame_count, objects)

    @classmethod
    def from_bytes(cls, data: bytes) -> "Scene":
        """The reverse of `to_bytes`."""
        arrays, facts = unpack(data)
        return cls(
            **{name: facts[name] for name in _FACTS},
            timeline=Timeline(arrays["times_s"], facts["fps"]),
            picture=arrays.get("picture"),
            arenas=arrays.get("arenas"),
            occluders=arrays.get("occluders"),
            model={name[6:]: array for name, array in arrays.items() if name.startswith("model.")},
            warnings=tuple(facts["warnings"]),
            camera_moves=facts.get("camera_moves", False),
            grid=tuple(facts.get("grid", ())),
            trial=tuple(Finalist(*each) for each in facts.get("trial", ())),
        )

    def to_bytes(self) -> bytes:
        """The scene in its stored form."""
        arrays = {name: getattr(self, name) for name in _MAPS if getattr(self, name) is not None}
        arrays |= {f"model.{name}": array for name, array in self.model.items()}
        facts = {
            name: getattr(self, name)
            for name in (*_FACTS, "fps", "warnings", "camera_moves", "trial", "grid")
        }
        return pack(arrays | {"times_s": self.timeline.times_s}, facts)

    @property
    def fps(self) -> float:
        """The typical frame rate."""
        return self.timeline.fps
