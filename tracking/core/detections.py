"""What the detector saw, as columns. Boxes stay in memory; masks and cues are read chunk by chunk."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints, rows_by_label
from tracking.core.boxes import areas
from tracking.core.chunks import COLUMNS, Chunk, read_cue, read_masks
from tracking.core.packing import unpack


class _Store:
    """The chunks behind some Detections, of which the latest few stay unpacked."""

    def __init__(self, load: Callable[[int], bytes], sizes: list[int], cue_names: frozenset[str]) -> None:
        self.starts = np.cumsum([0, *sizes])
        self.cue_names = cue_names
        self.masks = lru_cache(4)(lambda chunk: read_masks(load(chunk)))
        self.cue = lru_cache(4)(lambda chunk, name: read_cue(load(chunk), name))

    def chunk_of(self, rows: Ints) -> Ints:
        return np.searchsorted(self.starts, rows, side="right") - 1


@dataclass(frozen=True, eq=False)
class Detections:
    """One row per blob or box, in order of frame, in the pixels of the picture as a player shows it."""

    frame: Ints
    box: Floats
    """Left, top, width, height."""
    confidence: Floats
    """From 0 to 1."""
    area: Floats
    """A blob's foreground in square pixels; for a box from a file, the whole box."""
    arena: Ints
    """From 1; 0 where no arenas are drawn."""
    are_blobs: bool = True
    """A blob may hold several objects or a part of one; a box from a file is meant to hold just one."""
    warnings: tuple[str, ...] = ()
    _store: _Store | None = None
    _stored_row: Ints | None = None

    @classmethod
    def from_boxes(
        cls, frame: Ints, box: Floats, confidence: Floats | None = None, *, are_blobs: bool = False
    ) -> "Detections":
        """Detections with no pixels behind them. The rows may come in any order."""
        order = np.argsort(frame, kind="stable")
        box = np.asarray(box, np.float32).reshape(-1, 4)[order]
        sure = np.ones(len(box)) if confidence is None else np.asarray(confidence)[order]
        frame = np.asarray(frame, np.int32)[order]
        return cls(frame, box, sure.astype(np.float32), areas(box), np.zeros(len(box), np.int16), are_blobs)

    @classmethod
    def from_stored(cls, load: Callable[[int], bytes], count: int, *, are_blobs: bool = True) -> "Detections":
        """Join one or more chunks. `load` gives a chunk's bytes by its index, now and again later."""
        parts = [unpack(load(index), COLUMNS) for index in range(count)]
        frame, box, confidence, area, arena = (
            np.concatenate([arrays[name] for arrays, _ in parts]) for name in COLUMNS
        )
        sizes = [len(arrays["frame"]) for arrays, _ in parts]
        cue_names = frozenset(name for _, facts in parts for name in facts["cues"])
        store = _Store(load, sizes, cue_names)
        warnings = tuple(dict.fromkeys(warning for _, facts in parts for warning in facts["warnings"]))
        return cls(frame, box, confidence, area, arena, are_blobs, warnings, store, np.arange(len(frame)))

    @classmethod
    def from_chunks(cls, chunks: list[Chunk], *, are_blobs: bool = True) -> "Detections":
        """Join chunks that are in memory."""
        stored = [chunk.to_bytes() for chunk in chunks]
        return cls.from_stored(stored.__getitem__, len(stored), are_blobs=are_blobs)

    def __len__(self) -> int:
        return len(self.frame)

    def select(self, rows: Ints | Bools | slice) -> "Detections":
        """Some of the rows, in rising order, with their masks and cues."""
        columns = {name: getattr(self, name)[rows] for name in COLUMNS}
        stored_row = None if self._stored_row is None else self._stored_row[rows]
        return replace(self, **columns, _stored_row=stored_row)

    def rows_between(self, first_frame: int, last_frame: int) -> slice:
        """The rows of these frames, both included."""
        bounds = np.array([first_frame, last_frame + 1], self.frame.dtype)
        return slice(*np.searchsorted(self.frame, bounds).tolist())

    def has_cue(self, name: str) -> bool:
        """False when there was no video to read the cue from, or nothing was detected."""
        return len(self) > 0 and self._store is not None and name in self._store.cue_names

    def cue(self, name: str, rows: Ints) -> Floats:
        """A cue's values for at least one row. Ask for rows near each other in time."""
        positions, values = zip(*self._cue_parts(name, rows), strict=True)
        return np.concatenate(values)[np.argsort(np.concatenate(positions))]

    def cue_sums(self, name: str, labels: Ints, label_count: int) -> Floats:
        """A cue summed over the rows of each label. Rows labelled -1 are left out."""
        from scipy.sparse import csr_array

        rows = np.flatnonzero(labels >= 0)
        sums = np.zeros((label_count, self.cue(name, np.zeros(1, int)).shape[1]))
        for positions, values in self._cue_parts(name, rows):
            present, label = np.unique(labels[rows[positions]], return_inverse=True)
            sums[present] += csr_array((np.ones(len(label)), (label, np.arange(len(label))))) @ values
        return sums

    def mask(self, row: int) -> Bools | None:
        """The bitmap that spans a row's box, if there is one. Ask in order of time."""
        if self._store is None or self._stored_row is None:
            return None
        stored_row = self._stored_row[row]
        chunk = int(self._store.chunk_of(stored_row))
        masks = self._store.masks(chunk)
        return None if masks is None else masks[stored_row - self._store.starts[chunk]]

    def _cue_parts(self, name: str, rows: Ints) -> Iterator[tuple[Ints, Floats]]:
        if self._store is None or self._stored_row is None:
            raise KeyError(name)
        stored_rows = self._stored_row[rows]
        for chunk, positions in rows_by_label(self._store.chunk_of(stored_rows)).items():
            yield positions, self._store.cue(chunk, name)[stored_rows[positions] - self._store.starts[chunk]]
