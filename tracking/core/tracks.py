"""Who was where, as columns."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from tracking.core.arrays import Bools, Floats, Ints, rows_by_label
from tracking.core.packing import pack, unpack


class State(IntEnum):
    """How a row is known. Files spell it in lower case."""

    OBSERVED = 0
    MERGED = 1
    INTERPOLATED = 2
    EDITED = 3


@dataclass(frozen=True, eq=False)
class Tracks:
    """One row per identity and frame, in order of frame and then id."""

    frame: Ints
    id: Ints
    box: Floats
    """Left, top, width, height, in the pixels of the picture as a player shows it."""
    confidence: Floats
    state: Ints
    group: Ints
    """Shared by the members of one merged blob for as long as they stay the same; 0 when alone."""
    arena: Ints
    """From 1; 0 where no arenas are drawn."""

    @classmethod
    def of(
        cls,
        frame: ArrayLike = (),
        id: ArrayLike = (),
        box: ArrayLike = (),
        confidence: ArrayLike = 1.0,
        state: ArrayLike = State.OBSERVED,
        group: ArrayLike = 0,
        arena: ArrayLike = 0,
    ) -> "Tracks":
        """Tracks from columns in any order of rows. A single value stands for a whole column."""
        frames = np.asarray(frame, np.int32)
        ids = np.broadcast_to(np.asarray(id, np.int64), frames.shape)
        order = np.lexsort((ids, frames))

        def column(values: ArrayLike, kind: type) -> np.ndarray:
            return np.broadcast_to(np.asarray(values, kind), frames.shape)[order]

        return cls(
            frames[order],
            ids[order],
            np.asarray(box, np.float64).reshape(-1, 4)[order],
            column(confidence, np.float32),
            column(state, np.uint8),
            column(group, np.int32),
            column(arena, np.int16),
        )

    @classmethod
    def joined(cls, parts: Iterable["Tracks"]) -> "Tracks":
        """All the parts' rows. No id may be in one frame twice."""
        tables = [part.columns() for part in (cls.of(), *parts)]
        return cls.of(**{name: np.concatenate([table[name] for table in tables]) for name in tables[0]})

    @classmethod
    def from_bytes(cls, data: bytes) -> "Tracks":
        """The reverse of `to_bytes`."""
        return cls(**unpack(data)[0])

    def to_bytes(self) -> bytes:
        """The rows in their stored form."""
        return pack(self.columns())

    def __len__(self) -> int:
        return len(self.frame)

    def columns(self) -> dict[str, np.ndarray]:
        """Each column by its name."""
        return {column.name: getattr(self, column.name) for column in fields(self)}

    def select(self, rows: Ints | Bools | slice) -> "Tracks":
        """Some of the rows, in rising order."""
        return Tracks(**{name: values[rows] for name, values in self.columns().items()})

    def between(self, first_frame: int, last_frame: int) -> "Tracks":
        """The rows of these frames, both included."""
        bounds = np.clip([first_frame, last_frame + 1], 0, 2**31 - 1).astype(self.frame.dtype)
        return self.select(slice(*np.searchsorted(self.frame, bounds).tolist()))

    def rows_by_id(self) -> dict[int, Ints]:
        """Each identity's rows, in order of frame."""
        return rows_by_label(self.id)
