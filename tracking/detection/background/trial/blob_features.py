"""What the trial measures of blobs."""

from typing import NamedTuple

import numpy as np

from tracking.core.arrays import Bytes, Floats
from tracking.core.compiled import kernel
from tracking.detection.background.segment.blobs import Blobs


class BlobFeatures(NamedTuple):
    """Each has shape (blobs,), but `centre` (blobs, 2). Lengths are in working pixels."""

    centre: Floats
    fill: Floats
    """The area over that of the ellipse with the same moments: near 1 for anything convex."""
    edge: Floats
    """The mean strength of the picture's edges along the outline, in grey levels."""
    floor_edge: Floats
    """The same in the floor. It is the stronger one around a place that an object has left."""
    movement: Floats
    """The moved edges within the blob, per pixel of outline."""


@kernel()
def blob_features(blobs: Blobs, edges: Bytes, floor_edges: Bytes, movement: Floats) -> BlobFeatures:
    """The maps all have the picture's shape."""
    count = len(blobs.area)
    centre, values = np.zeros((count, 2)), np.zeros((4, count))
    start = 0
    for blob in range(count):
        left, top, width, height = blobs.rect[blob]
        x = y = xx = yy = xy = outline = 0.0
        for row in range(height):
            for column in range(width):
                at = start + row * width + column
                if not blobs.inside[at]:
                    continue
                x, y = x + column, y + row
                xx, yy, xy = xx + column * column, yy + row * row, xy + column * row
                values[3, blob] += movement[top + row, left + column]
                is_inner = 0 < row < height - 1 and 0 < column < width - 1
                is_inner = is_inner and blobs.inside[at - width] and blobs.inside[at + width]
                if not (is_inner and blobs.inside[at - 1] and blobs.inside[at + 1]):
                    outline += 1
                    values[1, blob] += edges[top + row, left + column]
                    values[2, blob] += floor_edges[top + row, left + column]
        start += width * height
        area = blobs.area[blob]
        x, y = x / area, y / area
        spread = (xx / area - x * x + 1 / 12) * (yy / area - y * y + 1 / 12) - (xy / area - x * y) ** 2
        centre[blob, 0], centre[blob, 1] = left + x, top + y
        values[0, blob] = area / (4 * np.pi * np.sqrt(spread))
        for feature in range(1, 4):
            values[feature, blob] /= outline
    return BlobFeatures(centre, values[0], values[1], values[2], values[3])
