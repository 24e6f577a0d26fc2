"""Who was where, as columns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from tracking.core.arrays import Bools, Floats, Ints, rows_by_label
from tracking.core.attributes import ATTRIBUTES
from tracking.core.packing import pack, unpack

_COLUMNS = ("frame", "id", "box", "confidence", "state", "group", "arena")


class State(IntEnum):
    """How a row is known. Files spell it in lower case."""

    OBSERVED = 0
    MERGED = 1
    INTERPOLATED = 2
    EDITED = 3
    HIDDEN = 4
    """One of a known number of objects, out of sight. Its box waits where it went in."""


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
    attributes: Mapping[str, Floats] = field(default_factory=dict)
    """Those of `ATTRIBUTES` that these tracks have, each of shape (rows,)."""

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
        **attributes: ArrayLike,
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
            {name: column(values, np.float32) for name, values in attributes.items()},
        )

    @classmethod
    def joined(cls, parts: Iterable["Tracks"]) -> "Tracks":
        """All the parts' rows. No id may be in one frame twice."""
        return cls.of(**cls.concatenated(parts).columns())

    @classmethod
    def concatenated(cls, parts: Iterable["Tracks"]) -> "Tracks":
        """Parts that follow each other in time. An attribute that a part lacks is unknown there."""
        parts = [cls.of(), *parts]
        columns = {name: np.concatenate([getattr(part, name) for part in parts]) for name in _COLUMNS}
        names = dict.fromkeys(name for part in parts for name in part.attributes)
        attributes = {name: np.concatenate([part.attribute(name) for part in parts]) for name in names}
        return cls(**columns, attributes=attributes)

    @classmethod
    def from_columns(cls, columns: Mapping[str, np.ndarray]) -> "Tracks":
        """The reverse of `columns`."""
        attributes = {name: values for name, values in columns.items() if name not in _COLUMNS}
        return cls(**{name: columns[name] for name in _COLUMNS}, attributes=attributes)

    @classmethod
    def from_bytes(cls, data: bytes) -> "Tracks":
        """The reverse of `to_bytes`."""
        return cls.from_columns(unpack(data)[0])

    def to_bytes(self) -> bytes:
        """The rows in their stored form."""
        return pack(self.columns())

    def __len__(self) -> int:
        return len(self.frame)

    @property
    def is_unseen(self) -> Bools:
        """Whether each row's box is only inferred from other frames: it is interpolated or hidden."""
        return (self.state == State.INTERPOLATED) | (self.state == State.HIDDEN)

    def columns(self) -> dict[str, np.ndarray]:
        """Each column by its name, attributes included."""
        return {name: getattr(self, name) for name in _COLUMNS} | dict(self.attributes)

    def attribute(self, name: str) -> Floats:
        """One of `ATTRIBUTES`, shape (rows,): all NaN if these tracks do not have it."""
        return self.attributes[name] if name in self.attributes else np.full(len(self), np.nan, np.float32)

    def known_attributes(self, row: int) -> dict[str, float]:
        """One row's attributes by name, to three decimals, without those that are unknown."""
        values = {name: float(column[row]) for name, column in self.attributes.items()}
        return {name: round(value, 3) for name, value in values.items() if not np.isnan(value)}

    def with_attributes(self, **attributes: Floats) -> "Tracks":
        """These tracks with more attributes. Rows that were interpolated get theirs by the schema's rule."""
        added = {name: values.astype(np.float32) for name, values in attributes.items()}
        for rows in self.rows_by_id().values():
            if (is_gap := self.state[rows] == State.INTERPOLATED).any():
                for name, values in added.items():
                    values[rows[is_gap]] = ATTRIBUTES[name].filled(self.frame[rows], values[rows])[is_gap]
        return replace(self, attributes={**self.attributes, **added})

    def select(self, rows: Ints | Bools | slice) -> "Tracks":
        """Some of the rows, in rising order."""
        return Tracks.from_columns({name: values[rows] for name, values in self.columns().items()})

    def between(self, first_frame: int, last_frame: int) -> "Tracks":
        """The rows of these frames, both included."""
        bounds = np.clip([first_frame, last_frame + 1], 0, 2**31 - 1).astype(self.frame.dtype)
        return self.select(slice(*np.searchsorted(self.frame, bounds).tolist()))

    def rows_by_id(self) -> dict[int, Ints]:
        """Each identity's rows, in order of frame."""
        return rows_by_label(self.id)
