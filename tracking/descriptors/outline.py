"""Whether a blob's outline lies in the frame or in the background.

A real object brings its edges with it. The ghost of something that has left has them in the background.
"""

import numpy as np

from tracking.core.arrays import Bytes, Floats
from tracking.core.compiled import inner, kernel
from tracking.core.frames import Patches

MARGIN = 2
"""The pixels around each box that the patches must include."""


@kernel()
def describe(patches: Patches) -> Floats:
    """Edge strength summed along the outline in the frame, the same in the background, the outline's length.

    The strength is the change of colour across the outline, from a pixel inside to a pixel outside.
    The picture's border is no part of an outline.
    """
    inside = patches.inside
    sums = np.zeros((len(patches.shape), 3), np.float32)
    for box in range(len(sums)):
        rows, columns = patches.shape[box, 0], patches.shape[box, 1]
        in_frame = in_background = length = 0
        for row in range(rows):
            for column in range(columns):
                here = patches.start[box] + row * columns + column
                for step, at, end in ((np.int64(1), column, columns), (np.int64(columns), row, rows)):
                    if at + 1 < end and inside[here] != inside[here + step]:
                        # Edges are soft, so reach one pixel further each way where there is one.
                        before = here - step if at > 0 else here
                        after = here + 2 * step if at + 2 < end else here + step
                        in_frame += _change(patches.pixels, before, after)
                        in_background += _change(patches.behind, before, after)
                        length += 1
        sums[box, 0], sums[box, 1], sums[box, 2] = in_frame, in_background, length
    return sums


@inner()
def _change(pixels: Bytes, a: int, b: int) -> int:
    total = 0
    for channel in range(3):
        total += int(abs(np.int64(pixels[a, channel]) - np.int64(pixels[b, channel])))
    return total
