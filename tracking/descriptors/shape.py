"""A blob in its own frame of reference: pose, build and markings, whichever way it faces."""

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.compiled import inner, kernel
from tracking.core.frames import Patches

CENTROID = slice(0, 2)
"""As shares of the box's width and height."""
HEADING = slice(2, 4)
"""A unit vector along the body, towards its heavier end."""
FILL = 4
"""The area over that of the ellipse with the same moments: near 1 for anything convex."""
BUILD = slice(5, None)
"""What stays the same as an animal turns."""

_SECTIONS = 8
_SHADES = 10
_WIDTH = 12 + 3 * _SECTIONS + _SHADES


def describe(patches: Patches) -> Floats:
    """One descriptor per box."""
    descriptors = np.zeros((len(patches.shape), _WIDTH), np.float32)
    _draw_all(patches, descriptors)
    return descriptors


@kernel(fastmath=True)
def _draw_all(patches: Patches, descriptors: Floats) -> None:
    points = np.empty((4096, 6))
    for box in range(len(descriptors)):
        rows, columns = patches.shape[box]
        step, count = 1, 0
        while ((rows + step - 1) // step) * ((columns + step - 1) // step) > len(points):
            step += 1
        for row in range(0, rows, step):
            for column in range(0, columns, step):
                pixel = patches.start[box] + row * columns + column
                if patches.inside[pixel]:
                    luma, behind = float(patches.pixels[pixel, 0]), float(patches.behind[pixel, 0])
                    points[count, 0], points[count, 1] = column + 0.5, row + 0.5
                    points[count, 2] = abs(luma - behind) / max(luma, behind, 1.0) + 0.01
                    points[count, 3] = luma
                    points[count, 4], points[count, 5] = patches.pixels[pixel, 1], patches.pixels[pixel, 2]
                    count += 1
        descriptors[box, 0] = descriptors[box, 1] = 0.5
        if count:
            _draw(points[:count], step, descriptors[box])
            descriptors[box, 0] /= columns
            descriptors[box, 1] /= rows


@inner(fastmath=True)
def _draw(points: Floats, step: int, descriptor: Floats) -> None:
    """Each point is x, y, contrast, Y, U, V, and stands for `step` by `step` pixels."""
    count = len(points)
    x, y, contrast = points[:, 0].mean(), points[:, 1].mean(), points[:, 2].mean()
    xx = yy = step * step / 12
    xy = 0.0
    for point in points:
        xx += (point[0] - x) ** 2 / count
        yy += (point[1] - y) ** 2 / count
        xy += (point[0] - x) * (point[1] - y) / count
    angle, spread = np.arctan2(2 * xy, xx - yy) / 2, np.hypot(xx - yy, 2 * xy)
    length, width = np.sqrt((xx + yy + spread) / 2), np.sqrt((xx + yy - spread) / 2)
    cos, sin = np.cos(angle), np.sin(angle)
    skew = 0.0
    for point in points:
        along = ((point[0] - x) * cos + (point[1] - y) * sin) / length
        skew += along**3 - 2 * along * point[2] / contrast
    if skew > 0:
        cos, sin = -cos, -sin
    area = count * step * step
    descriptor[0], descriptor[1], descriptor[2], descriptor[3] = x, y, cos, sin
    descriptor[4] = area / (4 * np.pi * length * width)
    descriptor[5], descriptor[6], descriptor[7], descriptor[8] = (
        np.log(area),
        np.log(length),
        np.log(width),
        contrast,
    )
    for channel in range(3):
        descriptor[9 + channel] = points[:, 3 + channel].mean() / 64
    for point in points:
        along = ((point[0] - x) * cos + (point[1] - y) * sin) / length
        place = min(max((along + 2) / 4 * (_SECTIONS - 1), 0.0), _SECTIONS - 1.001)
        for side in range(2):
            share = (place - int(place) if side else 1 - (place - int(place))) / count
            section = 12 + 3 * (int(place) + side)
            descriptor[section] += share
            descriptor[section + 1] += share * point[2]
            descriptor[section + 2] += share * point[2] ** 3
        place = min(point[2] * (_SHADES - 1), _SHADES - 1.001)
        shade = 12 + 3 * _SECTIONS + int(place)
        descriptor[shade] += (1 - (place - int(place))) / count
        descriptor[shade + 1] += (place - int(place)) / count
