"""What was detected in one stretch of time: the unit of parallel work and of storage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from tracking.core.arrays import Bools, Bytes, Floats, Ints
from tracking.core.packing import pack, unpack

COLUMNS = ("frame", "box", "confidence", "area", "arena")


@dataclass(frozen=True, eq=False)
class Masks:
    """One bitmap per detection. Each spans its box, at the working size."""

    bits: Bytes
    """All bitmaps, row by row and one after the other, through `np.packbits`."""
    shape: Ints
    """Rows and columns of each."""

    @classmethod
    def joined(cls, parts: Sequence["Masks"]) -> "Masks":
        """One part's rows after the other's."""
        bits = np.concatenate([np.unpackbits(part.bits, count=int(part._start[-1])) for part in parts])
        return cls(np.packbits(bits), np.concatenate([part.shape for part in parts]))

    @cached_property
    def _start(self) -> Ints:
        return np.concatenate([[0], np.cumsum(self.shape.prod(axis=1, dtype=np.int64))])

    def __getitem__(self, row: int) -> Bools:
        start, end = int(self._start[row]), int(self._start[row + 1])
        bits = np.unpackbits(self.bits[start // 8 : (end + 7) // 8])
        return bits[start % 8 : start % 8 + end - start].view(bool).reshape(self.shape[row])


@dataclass(frozen=True, eq=False)
class Chunk:
    """The columns of `Detections`, in order of frame, with the masks and cues of the same rows."""

    frame: Ints
    box: Floats
    confidence: Floats
    area: Floats
    arena: Ints
    masks: Masks | None = None
    cues: Mapping[str, Floats] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @classmethod
    def joined(cls, parts: Sequence["Chunk"]) -> "Chunk":
        """Chunks that follow each other in time, as one. A part without rows has no cues."""
        frame, box, confidence, area, arena = (
            np.concatenate([getattr(part, name) for part in parts]) for name in COLUMNS
        )
        masks = [part.masks for part in parts if part.masks is not None]
        described = [part.cues for part in parts if part.cues]
        cues = {
            name: np.concatenate([each[name] for each in described]) for name in next(iter(described), ())
        }
        warnings = tuple(sorted({warning for part in parts for warning in part.warnings}))
        return cls(
            frame, box, confidence, area, arena, Masks.joined(masks) if masks else None, cues, warnings
        )

    def to_bytes(self) -> bytes:
        """The chunk in its stored form."""
        arrays = {name: getattr(self, name) for name in COLUMNS}
        arrays |= {f"cue.{name}": values for name, values in self.cues.items()}
        if self.masks is not None:
            arrays |= {"mask.bits": self.masks.bits, "mask.shape": self.masks.shape}
        return pack(arrays, {"cues": list(self.cues), "warnings": self.warnings})


def read_masks(data: bytes) -> Masks | None:
    """The masks of a stored chunk, without unpacking the rest."""
    arrays, _ = unpack(data, "mask.")
    return Masks(arrays["mask.bits"], arrays["mask.shape"]) if arrays else None


def read_cue(data: bytes, name: str) -> Floats:
    """One cue of a stored chunk, without unpacking the rest."""
    return unpack(data, f"cue.{name}.")[0][f"cue.{name}"]
