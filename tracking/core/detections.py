"""What a tracker is given. The rows stay in memory; masks and descriptors are read chunk by chunk."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints, rows_by_label
from tracking.core.boxes import areas
from tracking.core.chunks import Chunk, read_descriptor, read_masks, read_rows
from tracking.core.detection_rows import DetectionRows, blob_columns, box_columns, concatenated
from tracking.core.packing import pack

_UNPACKED_ROWS = 400_000
"""Of descriptors. More spare each further arena the unpacking, and take about 170 bytes each."""


class _StoredChunk(NamedTuple):
    load: Callable[[], bytes]
    rows: int
    descriptors: frozenset[str] = frozenset()


class _Store:
    """The chunks behind some Detections, of which the latest few stay unpacked."""

    def __init__(self, chunks: list[_StoredChunk]) -> None:
        self.chunks = chunks
        self.starts = list(accumulate((chunk.rows for chunk in chunks), initial=0))
        named = [chunk.descriptors for chunk in chunks if chunk.rows]
        self.descriptors = frozenset.intersection(*named) if named else frozenset()
        self.masks = lru_cache(4)(lambda index: read_masks(chunks[index].load()))
        kept = max(3, _UNPACKED_ROWS // max([1, *(chunk.rows for chunk in chunks)]))
        self.descriptor = lru_cache(kept)(lambda index, name: read_descriptor(chunks[index].load(), name))

    def chunk_of(self, rows: Ints) -> Ints:
        return np.searchsorted(self.starts, rows, side="right") - 1


@dataclass(frozen=True, eq=False, kw_only=True)
class Detections(DetectionRows):
    """Rows whose masks and descriptors, where they have any, are read when they are asked for."""

    _store: _Store | None = None
    _stored_row: Ints | None = None

    @classmethod
    def from_boxes(cls, frame: Ints, box: Floats, confidence: Floats | None = None) -> "Detections":
        """A detector's boxes with no pixels behind them. The rows may come in any order."""
        order = np.argsort(frame, kind="stable")
        box = np.asarray(box, np.float32).reshape(-1, 4)[order]
        sure = np.ones(len(box)) if confidence is None else np.asarray(confidence)[order]
        return cls(
            frame=np.asarray(frame, np.int32)[order],
            box=box,
            confidence=sure.astype(np.float32),
            area=areas(box),
            arena=np.zeros(len(box), np.int16),
            **box_columns(len(box)),
        )

    @classmethod
    def from_blobs(cls, frame: Ints, box: Floats, confidence: Floats | None = None) -> "Detections":
        """The same for the bounds of blobs, which merge and break up."""
        return replace(cls.from_boxes(frame, box, confidence), **blob_columns(len(frame)))

    @classmethod
    def from_stored(cls, load: Callable[[int], bytes], count: int) -> "Detections":
        """One or more chunks in order of time. `load` gives a chunk's bytes by its index, now and later."""
        parts = [read_rows(load(index)) for index in range(count)]
        store = _Store(
            [_StoredChunk(partial(load, i), len(rows), names) for i, (rows, names) in enumerate(parts)]
        )
        fields = concatenated([rows for rows, _ in parts])
        return cls(**fields, _store=store, _stored_row=np.arange(store.starts[-1]))

    @classmethod
    def from_chunks(cls, chunks: list[Chunk]) -> "Detections":
        """Chunks that are in memory."""
        stored = [chunk.to_bytes() for chunk in chunks]
        return cls.from_stored(stored.__getitem__, len(stored))

    @classmethod
    def joined(cls, parts: Sequence["Detections"]) -> "Detections":
        """The rows of one or more parts, in order of frame. Only the descriptors that all have are kept."""
        chunks: list[_StoredChunk] = []
        stored_rows = []
        for part in parts:
            own = np.arange(len(part)) if part._stored_row is None else part._stored_row
            stored_rows.append(own + sum(chunk.rows for chunk in chunks))
            chunks += part._store.chunks if part._store else [_StoredChunk(partial(pack, {}), len(part))]
        whole = cls(**concatenated(parts), _store=_Store(chunks), _stored_row=np.concatenate(stored_rows))
        return whole.select(np.argsort(whole.frame, kind="stable"))

    def select(self, rows: Ints | Bools | slice) -> "Detections":
        """Some of the rows, in order of frame, with their masks and descriptors."""
        columns = {name: values[rows] for name, values in self.columns().items()}
        stored_row = None if self._stored_row is None else self._stored_row[rows]
        return replace(self, **columns, _stored_row=stored_row)

    def has_descriptor(self, name: str) -> bool:
        """False when there was no video to read the descriptor from, or nothing was detected."""
        return len(self) > 0 and self._store is not None and name in self._store.descriptors

    def descriptor(self, name: str, rows: Ints) -> Floats:
        """A descriptor of one or more rows, shape (rows, width). Ask for rows near each other in time."""
        positions, values = zip(*self._descriptor_parts(name, rows), strict=True)
        return np.concatenate(values)[np.argsort(np.concatenate(positions))]

    def descriptor_sums(self, name: str, labels: Ints, label_count: int) -> Floats:
        """A descriptor summed over each label's rows, shape (labels, width). Label -1 is left out."""
        from scipy.sparse import csr_array

        rows = np.flatnonzero(labels >= 0)
        sums = np.zeros((label_count, self.descriptor(name, np.zeros(1, int)).shape[1]))
        for positions, values in self._descriptor_parts(name, rows):
            present, label = np.unique(labels[rows[positions]], return_inverse=True)
            sums[present] += csr_array((np.ones(len(label)), (label, np.arange(len(label))))) @ values
        return sums

    def mask(self, row: int) -> Bools | None:
        """The bitmap that spans a row's box, if there is one. Ask in order of time."""
        if self._store is None or self._stored_row is None:
            return None
        stored_row = int(self._stored_row[row])
        chunk = bisect_right(self._store.starts, stored_row) - 1
        masks = self._store.masks(chunk)
        return None if masks is None else masks[stored_row - self._store.starts[chunk]]

    def _descriptor_parts(self, name: str, rows: Ints) -> Iterator[tuple[Ints, Floats]]:
        if self._store is None or self._stored_row is None:
            raise KeyError(name)
        stored_rows = self._stored_row[rows]
        for chunk, positions in rows_by_label(self._store.chunk_of(stored_rows)).items():
            values = self._store.descriptor(chunk, name)
            yield positions, values[stored_rows[positions] - self._store.starts[chunk]]
