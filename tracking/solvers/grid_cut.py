"""The exact two-label cut of a pixel grid with a Potts penalty.

Votes among neighbours, which are counted for many pixels at a time, settle most of the grid. The rest is
push-relabel with nothing but global relabelling, in which only the pixels without excess are visited. On
segmentation problems paths are short, so a few sweeps do, and there are no search trees to mend.
"""

import numpy as np

from tracking.core.arrays import Bytes, Ints
from tracking.core.compiled import inner

_MAY, _MUST = 1, 16
"""A pixel's state, as two digits to base 16, so that one sum counts the neighbours of either kind."""
_VOTES = 8
"""More leave less to the flow, and each is a pass over the whole grid."""
_SETTLED, _UNREACHED, _SOURCE = -2, -1, 0
"""Levels. A higher one is the number of steps from the nearest pixel with excess."""


@inner()
def cut_grid(gain: Ints, width: int, penalty: int) -> Bytes:
    """1 in the smallest set of pixels with the highest total gain, less `penalty` for each side of outline.

    The grid's rows of `width` follow each other in `gain`, which is used up. Its outermost pixels must be
    ruled out, by a gain of `-4 * penalty` or less.
    """
    state = _voted(gain, width, penalty)
    level, band = np.empty(len(gain), np.int32), np.empty(len(gain), np.int32)
    for at in range(width):
        level[at] = level[len(level) - 1 - at] = _SETTLED
    left, own, right, below = state[width - 1 :], state[width:], state[width + 1 :], state[2 * width :]
    excess, first_level = gain[width:], level[width:]
    for at in range(len(below)):
        votes = np.uint8(state[at] + left[at] + right[at] + below[at])
        excess[at] += np.int32(penalty) * np.int32((votes & 15) + (votes >> 4) - 4)
        first_level[at] = (_SOURCE if excess[at] > 0 else _UNREACHED) if own[at] == _MAY else _SETTLED
    count = 0
    for pixel in range(len(level)):
        if level[pixel] == _UNREACHED:
            band[count] = pixel
            count += 1
    _saturate(band, count, gain, penalty, level, (1, -1, width, -width))
    for pixel in range(len(level)):
        state[pixel] = (state[pixel] > _MAY) | (level[pixel] >= _SOURCE)
    return state


@inner()
def _voted(gain: Ints, width: int, penalty: int) -> Bytes:
    """Bounds on the set: `_MAY` where a pixel may be in it, and `_MAY + _MUST` where it must.

    A pixel is in the set just if enough of its neighbours are. Applied to a bound, that gives a tighter one.
    """
    size = len(gain)
    needed, state, earlier = np.empty(size, np.uint8), np.empty(size, np.uint8), np.empty(size, np.uint8)
    two, four = np.int32(2 * penalty), np.int32(4 * penalty)
    for pixel in range(size):
        own = gain[pixel]
        needed[pixel] = int(own <= four) + (own <= two) + (own <= 0) + (own <= -two) + (own <= -four)
        state[pixel] = earlier[pixel] = _MAY * (own > -four) + _MUST * (own > four)
    for _ in range(_VOTES):
        state, earlier = earlier, state
        left, right, below = earlier[width - 1 :], earlier[width + 1 :], earlier[2 * width :]
        least, voted = needed[width:], state[width:]
        for at in range(size - 2 * width):
            votes = np.uint8(earlier[at] + left[at] + right[at] + below[at])
            may, must = np.uint8(votes & np.uint8(15)), np.uint8(votes >> np.uint8(4))
            voted[at] = _MAY * (may >= least[at]) + _MUST * (must >= least[at])
    return state


@inner()
def _saturate(
    band: Ints, count: int, excess: Ints, penalty: int, level: Ints, steps: tuple[int, int, int, int]
) -> None:
    """Draw each deficit towards the nearest excess, until the pixels that excess can reach have none.

    The first `count` of `band` are the open pixels without excess. Those out of its reach are settled.
    Unsigned indices spare the test for a negative one.
    """
    queue, inflow = np.empty(len(band), np.int32), np.zeros(4 * len(band), np.int16)
    has_deficit = count > 0
    while has_deficit:
        head = reached = kept = 0
        for pixel in band[:count]:
            is_fed = False
            for side in range(4):
                is_source = level[np.uintp(pixel + steps[side])] == _SOURCE
                is_fed |= is_source & (inflow[np.uintp(4 * pixel + side)] < penalty)
            level[np.uintp(pixel)], queue[np.uintp(reached)] = 2 * is_fed - 1, pixel
            reached += is_fed
        while head < reached < count:
            pixel = queue[np.uintp(head)]
            head += 1
            for side in range(4):
                other = np.uintp(pixel + steps[side])
                if level[other] == _UNREACHED and inflow[np.uintp(4 * pixel + side)] > -penalty:
                    level[other], queue[np.uintp(reached)] = level[np.uintp(pixel)] + 1, other
                    reached += 1
        for pixel in band[:count]:
            is_lost = level[np.uintp(pixel)] == _UNREACHED
            level[np.uintp(pixel)] -= is_lost
            band[np.uintp(kept)] = pixel
            kept += not is_lost
        count, has_deficit = kept, False
        for index in range(reached - 1, -1, -1):
            pixel = queue[np.uintp(index)]
            deficit, nearer = -excess[np.uintp(pixel)], level[np.uintp(pixel)] - 1
            if deficit <= 0:
                continue
            has_deficit = True
            for side in range(4):
                giver, way = pixel + steps[side], np.uintp(4 * pixel + side)
                other = np.uintp(giver)
                if level[other] == nearer:
                    flow = min(deficit, penalty - inflow[way])
                    band[np.uintp(count)] = giver
                    count += 0 < excess[other] <= flow
                    deficit -= flow
                    excess[other] -= flow
                    inflow[way] += flow
                    inflow[np.uintp(4 * giver + (side ^ 1))] -= flow
            excess[np.uintp(pixel)] = -deficit
        for pixel in band[kept:count]:
            level[np.uintp(pixel)] = _UNREACHED
