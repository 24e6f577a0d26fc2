"""Taking resting objects out of a background. The median holds whatever stays put for half of the time."""

import numpy as np

from tracking.core.arrays import Bytes, Floats
from tracking.core.machine import in_threads
from tracking.descriptors import outline
from tracking.detection.background.segment.blobs import Blobs
from tracking.imaging.median import median_without
from tracking.imaging.patches import cut_patches
from tracking.imaging.planes import Planes, above, square


def edges(blobs: Blobs, picture: Planes, background: Planes) -> Floats:
    """The outline descriptor of each blob."""
    return outline.describe(cut_patches(picture, background, blobs.rect, blobs.inside, outline.MARGIN))


def presence(blobs: Blobs, picture: Planes, background: Planes) -> Floats:
    """The share of each blob's outline that lies in the picture: near 1 for an object, 0 for a ghost."""
    seen, behind, _ = edges(blobs, picture, background).T
    return (seen + 1) / (seen + behind + 2)


def uncovered(background: Planes, samples: Planes, sightings: list[Blobs], object_size: float) -> Planes:
    """The median again, without the objects. Where a ghost showed twice, only those samples count."""
    rim = square(object_size / 5)
    left_out = np.zeros(samples.y.shape, np.uint8)
    witnesses = np.zeros(background.y.shape, np.uint8)

    def bare_in(index: int) -> Bytes | None:
        """Leave a sample's objects out, and give the mask of its ghosts."""
        blobs = sightings[index]
        share = presence(blobs, samples.at(index), background)
        left_out[index] = blobs.mask(background.size, share > 1 / 2, rim)
        ghosts = (share < 1 / 3) & (blobs.area > 0.1 * object_size**2)
        return blobs.mask(background.size, ghosts, rim) if ghosts.any() else None

    bare = in_threads(bare_in, range(len(sightings)))
    for ghosts in bare:
        witnesses += 0 if ghosts is None else ghosts & 1
    rested = above(witnesses, 1)
    if rested.any():
        for mask, ghosts in zip(left_out, bare, strict=True):
            mask |= rested if ghosts is None else rested & ~ghosts
    return median_without(samples, left_out, background)
