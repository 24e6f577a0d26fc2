"""Where the picture changes between nearby frames. Nothing that the detector learnt has a say."""

from collections.abc import Mapping
from dataclasses import dataclass

import cv2
import numpy as np

from tracking.core.arrays import Bytes, Floats, Ints
from tracking.core.scene import Scene
from tracking.imaging.planes import square
from tracking.imaging.stabilising import find_shift, landmarks


@dataclass(frozen=True)
class _Constants:
    moments: int = 40
    """Pairs of frames, however long the video is."""
    lag_s: float = 0.2
    """Between the two of a pair. Less misses slow objects; more lets the light change."""
    decoded_frames: int = 1000
    """About how many a decoder must pass through to reach all pairs."""
    least_change: int = 8
    """In grey levels. Below it lie a codec's artefacts."""
    noise_factor: float = 6.0
    """A change must also be this many times the median one."""
    points: int = 2000
    """Kept of each pair's changed pixels."""


_C = _Constants()


@dataclass(frozen=True, eq=False)
class Movement:
    """A sample of the pixels that differ between each of some frames and the one `lag` later."""

    lag: int
    frames: Ints
    """The earlier of each pair that was compared, rising."""
    frame: Ints
    point: Floats
    """X and y in the picture as a player shows it; shape (points, 2), in order of `frame`."""
    patch: Ints
    """Shared by the points that hang together; numbered from 0 through all frames."""
    area: Floats
    """The square pixels that each point stands for."""


def frame_pairs(scene: Scene, key_frames: Ints) -> Ints:
    """Which frames to compare, shape (pairs, 2). In a long video they lie shortly after key frames."""
    length = scene.last_frame - scene.first_frame + 1
    lag = int(np.clip(round(_C.lag_s * scene.fps), 1, max(length // 4, 1)))
    count = min(_C.moments, length - lag)
    even = scene.first_frame + ((np.arange(count) + 0.5) * (length - lag) / max(count, 1)).astype(int)
    keys = np.append(scene.first_frame, key_frames[key_frames > scene.first_frame])
    keys = keys[keys <= scene.last_frame]
    key = keys[np.searchsorted(keys, even, side="right") - 1]
    share = min(1, max(8 / len(keys), _C.decoded_frames / length))
    first = np.unique(key + ((even - key) * share).astype(int))
    return np.column_stack([first, first + lag])


def movement_in(pictures: Mapping[int, Bytes], pairs: Ints, scene: Scene) -> Movement:
    """Compare the pairs whose grey pictures are there, where the scene is open to detection."""
    frames = [first for first, last in pairs.tolist() if first in pictures and last in pictures]
    lag = int(pairs[0, 1] - pairs[0, 0]) if len(pairs) else 1
    parts, patches = [np.zeros((0, 5))], 0
    for frame in frames:
        changed = _changed(pictures[frame], pictures[frame + lag])
        if scene.arenas is not None:
            changed &= cv2.resize(scene.arenas, changed.shape[::-1], interpolation=cv2.INTER_NEAREST) > 0
        _, labels = cv2.connectedComponents(cv2.dilate(changed, square(5)))
        pixels = np.flatnonzero(changed.view(bool))
        kept = np.sort(np.random.default_rng(0).choice(pixels, min(len(pixels), _C.points), replace=False))
        scale = np.array([scene.width, scene.height]) / changed.shape[::-1]
        point = (np.column_stack(np.divmod(kept, changed.shape[1])[::-1]) + 0.5) * scale
        found, patch = np.unique(labels.ravel()[kept], return_inverse=True)
        area = np.full(len(kept), scale.prod() * len(pixels) / max(len(kept), 1))
        parts.append(np.column_stack([np.full(len(kept), frame), point, patches + patch, area]))
        patches += len(found)
    table = np.concatenate(parts)
    numbers, point = table.astype(np.int32), table[:, 1:3].astype(np.float32)
    return Movement(lag, np.array(frames, int), numbers[:, 0], point, numbers[:, 3], table[:, 4])


def _changed(before: Bytes, after: Bytes) -> Bytes:
    """1 where a pixel of either picture has no like among its neighbours in the other.

    A shake of the camera and a change of exposure are undone first.
    """
    shift = find_shift(after, landmarks(before))
    if shift.x or shift.y:
        back = np.array([[1.0, 0, -shift.x], [0, 1, -shift.y]])
        after = np.asarray(
            cv2.warpAffine(after, back, before.shape[::-1], before.copy(), 0, cv2.BORDER_TRANSPARENT)
        )
    gain = float(np.median((before[::4, ::4] + 1.0) / (after[::4, ::4] + 1.0)))
    one, other = cv2.blur(before, (3, 3)), cv2.blur(cv2.convertScaleAbs(after, alpha=gain), (3, 3))
    apart = np.zeros_like(one)
    for own, rest in ((one, other), (other, one)):
        brighter, darker = (
            cv2.subtract(own, cv2.dilate(rest, square(3))),
            cv2.subtract(cv2.erode(rest, square(3)), own),
        )
        apart = np.maximum(apart, np.maximum(brighter, darker))
    noise = float(np.median(cv2.absdiff(one, other)[::4, ::4]))
    return (apart > max(_C.least_change, _C.noise_factor * noise)).view(np.uint8)
