"""Gathering the blobs of many frames into a chunk, with their descriptors computed in batches."""

from collections.abc import Iterable
from importlib import import_module

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.chunks import Masks
from tracking.core.frames import Patches
from tracking.detection.background.segment.blobs import Blobs
from tracking.detection.background.segment.segmenter import Steadied
from tracking.imaging.patches import cut_patches, joined

_BATCH_PIXELS = 500_000


class Collector:
    """Holds the pixels of one batch at most. A descriptor's module may ask for a `MARGIN` around each box."""

    def __init__(self, descriptors: Iterable[str]) -> None:
        self._descriptors = {name: import_module(f"tracking.descriptors.{name}") for name in descriptors}
        self._margins = {
            name: getattr(descriptor, "MARGIN", 0) for name, descriptor in self._descriptors.items()
        }
        self._patches: dict[int, list[Patches]] = {margin: [] for margin in self._margins.values()}
        self._values: dict[str, list[Floats]] = {name: [] for name in self._descriptors}
        self._waiting_pixels = 0
        self._frames = [np.empty(0, np.int32)]
        self._facts = [np.empty((0, 7), np.int64)]
        self._bits = bytearray()
        self._loose_bits = np.empty(0, bool)

    def add(self, frame: int, blobs: Blobs, seen: Steadied) -> None:
        """Take in one frame's blobs."""
        if not len(blobs.rect):
            return
        self._frames.append(np.full(len(blobs.rect), frame, np.int32))
        self._facts.append(np.column_stack([np.add(blobs.rect, (*seen.shift, 0, 0)), *blobs[1:4]]))
        bits = np.concatenate([self._loose_bits, blobs.inside])
        whole = len(bits) // 8 * 8
        self._bits += np.packbits(bits[:whole]).tobytes()
        self._loose_bits = bits[whole:]
        for margin, parts in self._patches.items():
            parts.append(cut_patches(seen.picture, seen.variant.background, blobs.rect, blobs.inside, margin))
        self._waiting_pixels += len(blobs.inside)
        if self._waiting_pixels > _BATCH_PIXELS:
            self._describe()

    def finish(self) -> tuple[Ints, Blobs, Masks, dict[str, Floats]]:
        """Of all that was added: the frames, the blobs without bitmaps, the bitmaps, the descriptors."""
        self._describe()
        facts = np.concatenate(self._facts)
        blobs = Blobs(facts[:, :4], facts[:, 4], facts[:, 5], facts[:, 6], np.empty(0, bool))
        bits = np.concatenate([np.frombuffer(self._bits, np.uint8), np.packbits(self._loose_bits)])
        descriptors = {name: np.concatenate(values) for name, values in self._values.items() if values}
        return (
            np.concatenate(self._frames),
            blobs,
            Masks(bits, facts[:, [3, 2]].astype(np.int32)),
            descriptors,
        )

    def _describe(self) -> None:
        if self._waiting_pixels:
            batches = {margin: joined(parts) for margin, parts in self._patches.items()}
            for name, descriptor in self._descriptors.items():
                self._values[name].append(descriptor.describe(batches[self._margins[name]]))
        self._patches = {margin: [] for margin in self._patches}
        self._waiting_pixels = 0
