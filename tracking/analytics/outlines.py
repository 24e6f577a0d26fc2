"""How far points are from lines, polygons and circles."""

from collections.abc import Sequence

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.compiled import kernel
from tracking.core.shapes import Outline


def signed_distance(points: Floats, parts: Sequence[Outline]) -> Floats:
    """Each point's distance to the nearest of some outlines, in pixels, and negative inside any."""
    return np.min([_to_outline(points, part) for part in parts], axis=0)


def _to_outline(points: Floats, outline: Outline) -> Floats:
    if outline.shape == "polygon":
        return to_polygon(points, outline.corners)
    centre, rim = np.array(outline.points)
    return np.hypot(*(points - centre).T) - np.hypot(*(rim - centre))


def narrowness_px(outline: Outline) -> float:
    """Half the ratio of area to perimeter: a quarter of a long strip's width, or of a circle's radius."""
    corners = outline.corners
    edges = np.roll(corners, -1, axis=0) - corners
    area = abs(corners[:, 0] @ edges[:, 1] - corners[:, 1] @ edges[:, 0]) / 2
    return float(area / np.hypot(*edges.T).sum() / 2)


@kernel()
def to_polygon(points: Floats, corners: Floats) -> Floats:
    """The distance to a closed outline, negative inside. Two corners are a line, with no inside."""
    distance = np.empty(len(points))
    for i in range(len(points)):
        nearest, inside = np.inf, False
        for k in range(len(corners)):
            x, y = points[i, 0] - corners[k, 0], points[i, 1] - corners[k, 1]
            edge_x, edge_y = corners[k - 1, 0] - corners[k, 0], corners[k - 1, 1] - corners[k, 1]
            share = min(1.0, max(0.0, (x * edge_x + y * edge_y) / max(edge_x**2 + edge_y**2, 1e-12)))
            nearest = min(nearest, (x - share * edge_x) ** 2 + (y - share * edge_y) ** 2)
            if (corners[k, 1] > points[i, 1]) != (corners[k - 1, 1] > points[i, 1]):
                inside ^= x < edge_x * y / edge_y
        distance[i] = -np.sqrt(nearest) - 1e-9 if inside else np.sqrt(nearest)
    return distance
