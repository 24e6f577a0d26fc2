"""Taking resting objects out of a background. The medoid holds whatever stays put for half of the time."""

import cv2
import numpy as np

from tracking.core.arrays import Bools
from tracking.cues import outline
from tracking.detection.blobs import Blobs
from tracking.detection.patches import cut_patches
from tracking.detection.planes import Planes


def are_ghosts(blobs: Blobs, picture: Planes, background: Planes) -> Bools:
    """Whether each blob is the place that something has left: its outline lies in the background."""
    edges = outline.describe(cut_patches(picture, background, blobs.rect, blobs.inside, outline.MARGIN))
    return edges[:, 1] > 2 * edges[:, 0]


def uncovered(
    background: Planes, samples: Planes, sightings: list[Blobs], object_size: float
) -> Planes | None:
    """The background, with the floor as it was seen while a resting object was away. None if none ever was."""
    bare = np.zeros(samples.y.shape, np.uint8)
    anywhere = np.zeros(background.y.shape, np.uint8)
    for index, blobs in enumerate(sightings):
        ghosts = are_ghosts(blobs, samples.at(index), background) & (blobs.area > 0.1 * object_size**2)
        for place, bitmap in blobs.select(np.flatnonzero(ghosts)).bitmaps():
            bare[index][place] |= bitmap
            anywhere[place] += bitmap
    if anywhere.max() < 2:
        return None
    rim = np.ones((int(object_size / 4) | 3,) * 2, np.uint8)
    mended = background.copy()
    _, _, stats, _ = cv2.connectedComponentsWithStats(cv2.dilate((anywhere > 1).astype(np.uint8), rim))
    for left, top, width, height, _ in stats[1:].tolist():
        rows = slice(top // 2 * 2, (top + height + 1) // 2 * 2)
        columns = slice(left // 2 * 2, (left + width + 1) // 2 * 2)
        witnesses = np.stack([cv2.dilate(mask[rows, columns], rim) > 0 for mask in bare])
        for plane, stack, step in zip(mended, samples, (1, 2, 2), strict=True):
            place = tuple(slice(span.start // step, span.stop // step) for span in (rows, columns))
            saw = witnesses[:, ::step, ::step]
            ordered = np.sort(np.where(saw, stack[:, *place], 255), axis=0)
            count = saw.sum(axis=0)
            middle = np.take_along_axis(ordered, np.maximum(count - 1, 0)[None] // 2, axis=0)[0]
            np.copyto(plane[place], middle, where=count > 1)
    return mended
