"""What was detected in one stretch of time: the unit of parallel work and of storage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tracking.core.arrays import Bools, Bytes, Floats, Ints, spans_to_indices
from tracking.core.detection_rows import COLUMNS, DetectionRows, concatenated
from tracking.core.packing import pack, unpack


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
        packed, loose = [], np.empty(0, np.uint8)
        for part in parts:
            bits = np.concatenate([loose, np.unpackbits(part.bits, count=int(part._start[-1]))])
            bits, loose = np.split(bits, [len(bits) // 8 * 8])
            packed.append(np.packbits(bits))
        return cls(np.concatenate([*packed, np.packbits(loose)]), np.concatenate([p.shape for p in parts]))

    @cached_property
    def _start(self) -> Ints:
        return np.concatenate([[0], np.cumsum(self.shape.prod(axis=1, dtype=np.int64))])

    def select(self, rows: Ints) -> "Masks":
        """Some of the bitmaps."""
        pixels = spans_to_indices(self._start[rows], np.diff(self._start)[rows])
        return Masks(np.packbits(np.unpackbits(self.bits)[pixels]), self.shape[rows])

    def __getitem__(self, row: int) -> Bools:
        start, end = self._start[row : row + 2].tolist()
        bits = np.unpackbits(self.bits[start // 8 : (end + 7) // 8])
        return bits[start % 8 : start % 8 + end - start].view(bool).reshape(self.shape[row].tolist())


@dataclass(frozen=True, eq=False, kw_only=True)
class Chunk(DetectionRows):
    """Rows with their masks and descriptors, all in memory."""

    masks: Masks | None = None
    descriptors: Mapping[str, Floats] = field(default_factory=dict)
    """By the name of a module in `tracking.descriptors`; each of shape (rows, its width)."""

    @classmethod
    def joined(cls, parts: Sequence["Chunk"]) -> "Chunk":
        """Chunks that follow each other in time, as one. A part without rows has no descriptors."""
        masks = [part.masks for part in parts if part.masks is not None]
        described = [part.descriptors for part in parts if part.descriptors]
        descriptors = {
            name: np.concatenate([each[name] for each in described]) for name in next(iter(described), ())
        }
        return cls(
            **concatenated(parts), masks=Masks.joined(masks) if masks else None, descriptors=descriptors
        )

    def in_order(self) -> "Chunk":
        """The same rows in order of frame."""
        return (
            self if (np.diff(self.frame) >= 0).all() else self.select(np.argsort(self.frame, kind="stable"))
        )

    def select(self, rows: Ints) -> "Chunk":
        """Some of the rows, with their masks and descriptors."""
        return replace(
            self,
            **{name: values[rows] for name, values in self.columns().items()},
            masks=self.masks and self.masks.select(rows),
            descriptors={name: values[rows] for name, values in self.descriptors.items()},
        )

    def to_bytes(self, *, compressed: bool = True) -> bytes:
        """The chunk in its stored form."""
        arrays = self.columns() | {f"descriptor.{name}": each for name, each in self.descriptors.items()}
        if self.masks is not None:
            arrays |= {"mask.bits": self.masks.bits, "mask.shape": self.masks.shape}
        facts = {"descriptors": list(self.descriptors), "classes": self.classes, "warnings": self.warnings}
        return pack(arrays, facts, compressed=compressed)


def read_rows(data: bytes) -> tuple[DetectionRows, frozenset[str]]:
    """The rows of a stored chunk and the names of its descriptors, without unpacking the rest."""
    arrays, facts = unpack(data, COLUMNS)
    rows = DetectionRows(**arrays, classes=tuple(facts["classes"]), warnings=tuple(facts["warnings"]))
    return rows, frozenset(facts["descriptors"])


def read_masks(data: bytes) -> Masks | None:
    """The masks of a stored chunk, without unpacking the rest."""
    arrays, _ = unpack(data, "mask.")
    return Masks(arrays["mask.bits"], arrays["mask.shape"]) if arrays else None


def read_descriptor(data: bytes, name: str) -> Floats:
    """One descriptor of a stored chunk, without unpacking the rest."""
    return unpack(data, f"descriptor.{name}.")[0][f"descriptor.{name}"]
