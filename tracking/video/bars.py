"""Bars and borders that a recorder or an editor put around the picture."""

from dataclasses import dataclass

import numpy as np

from tracking.core.arrays import Ints, evenly
from tracking.core.options import Polygon
from tracking.video.footage import Footage
from tracking.video.planes import fitted


@dataclass(frozen=True)
class _Rules:
    samples: int = 6
    side_px: int = 1280
    flat_levels: int = 4
    """A bar keeps within this of one grey level. Higher, and a plain floor would pass for one."""
    edge_share: float = 0.6
    """The picture differs from a bar along this share of its edge. Objects on black make no such edge."""
    soft_px: int = 3
    """Scaling and coding blur that edge by so much."""
    text_share: float = 0.3
    """A clock or a title may fill this much of a line in a black bar that has a twin across the picture."""
    black_level: int = 20


_RULES = _Rules()


def bars(footage: Footage) -> tuple[Polygon, ...]:
    """Rectangles, in display pixels, that cover the bars at the picture's four sides."""
    keys, (width, height) = footage.key_frames, (footage.width, footage.height)
    chosen = evenly(keys, _RULES.samples)
    pictures = [frame.y for frame in footage.sample(chosen, fitted((width, height), _RULES.side_px))]
    if not pictures:
        return ()
    stack = np.array(pictures, np.int16)
    top, bottom = np.multiply(_pair(stack), height / stack.shape[1]).tolist()
    left, right = np.multiply(_pair(stack.transpose(0, 2, 1)), width / stack.shape[2]).tolist()
    rectangles = [
        (0, 0, width, top),
        (0, height - bottom, width, height),
        (0, 0, left, height),
        (width - right, 0, width, height),
    ]
    return tuple(((a, b), (c, b), (c, d), (a, d)) for a, b, c, d in rectangles if c > a and d > b)


def _pair(stack: Ints) -> tuple[int, int]:
    """The rows in the top bar and in the bottom one, of pictures of shape (samples, rows, columns)."""
    sides = stack, stack[:, ::-1]
    top, bottom = (_depth(side, _RULES.text_share) for side in sides)
    if top and abs(top - bottom) <= _RULES.soft_px and np.median(stack[:, [0, -1]]) <= _RULES.black_level:
        return top, bottom
    return _depth(sides[0], 0), _depth(sides[1], 0)


def _depth(stack: Ints, text_share: float) -> int:
    """The rows in the top bar, in which this share of a row may be text."""
    level = int(np.median(stack[:, 0]))
    if (np.abs(stack[:, 0] - level) > _RULES.flat_levels).mean(axis=1).max() > text_share:
        return 0
    differs = np.abs(stack[:, : stack.shape[1] // 2] - level) > _RULES.flat_levels
    depth = int(np.argmax(differs.mean(axis=2).max(axis=0) > text_share))
    if not depth or depth + _RULES.soft_px >= differs.shape[1]:
        return 0
    # Bars at the other two sides shorten this edge.
    edge = differs[:, depth + _RULES.soft_px]
    columns = np.flatnonzero(differs.any(axis=(0, 1)))
    inner = edge[:, columns[0] : columns[-1] + 1]
    is_straight = inner.shape[1] > edge.shape[1] / 4 and np.median(inner.mean(axis=1)) >= _RULES.edge_share
    return depth if is_straight else 0
