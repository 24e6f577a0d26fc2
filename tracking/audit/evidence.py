"""What the tracks are held against. It is small, so that it can be kept and used again after a repair."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tracking.audit.movement import Movement
from tracking.core.arrays import Bools, Floats, Ints, spans_to_indices
from tracking.core.detection_rows import DetectionRows
from tracking.core.limits import limits
from tracking.core.packing import pack, unpack
from tracking.core.scene import Scene

_FRAMES = 100


@dataclass(frozen=True, eq=False)
class Detected:
    """The likely detections in some frames, whether or not a tracker used them."""

    frames: Ints
    frame: Ints
    box: Floats
    area: Floats
    arena: Ints
    is_whole: Bools
    """Whether a model or a file says that it is one object."""
    capped: Ints
    """The first few of all frames that hold as many detections as the limit allows."""

    @classmethod
    def sampled(cls, rows: DetectionRows, scene: Scene) -> "Detected":
        """From frames that are spread evenly over the scene's."""
        frames = np.unique(np.linspace(scene.first_frame, scene.last_frame, _FRAMES).astype(np.int32))
        starts, ends = np.searchsorted(rows.frame, [frames, frames + 1])
        some = spans_to_indices(starts, ends - starts)
        some = some[rows.confidence[some] >= 0.5]
        is_whole = (rows.least_objects[some] == 1) & (rows.most_objects[some] == 1)
        most = limits().detections_per_frame
        lasts = rows.frame[most - 1 :]
        capped = np.unique(lasts[lasts == rows.frame[: len(lasts)]])[:_FRAMES]
        columns = rows.frame[some], rows.box[some], rows.area[some], rows.arena[some]
        return cls(frames, *columns, is_whole, capped)


@dataclass(frozen=True, eq=False)
class AuditEvidence:
    """Either part may be missing: imported tracks have no detections, and a file of boxes no movement."""

    movement: Movement | None = None
    detected: Detected | None = None

    def to_bytes(self) -> bytes:
        """The stored form."""
        parts = {name: vars(part) for name, part in vars(self).items() if part is not None}
        return pack({f"{name}.{key}": value for name, part in parts.items() for key, value in part.items()})

    @classmethod
    def from_bytes(cls, data: bytes) -> "AuditEvidence":
        """The reverse of `to_bytes`."""
        arrays, _ = unpack(data)

        def part(name: str, kind: type) -> Any:
            own = {key.partition(".")[2]: value[()] for key, value in arrays.items() if key.startswith(name)}
            return kind(**own) if own else None

        return cls(part("movement", Movement), part("detected", Detected))
