"""Pictures of more than 8 bits. Cameras use little of such a range, so the scene's own is spread over 8."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from av import VideoFrame
from av.video.reformatter import ColorRange

_WHITE = 2**16 - 1


@dataclass(frozen=True)
class _Spreading:
    still_percent: float = 5
    """Of what stands still, this much may be clipped at each end: a lamp must not flatten the animals."""
    moving_percent: float = 1
    """The same for what moves, and for the floor under it."""
    moving_sigmas: float = 6
    """A pixel this far from its usual value shows movement. Lower, and noise would count."""
    margin: float = 0.25
    """Room at each end for the frames that were not looked at, as a share of the range."""
    least_sigmas: float = 100
    """The least range, in units of the noise. Lower, and noise would fill the picture."""
    enough_share: float = 1 / 3
    """A scene that uses this much of its format's range is left as players show it."""
    sampled_side_px: int = 400


_SPREADING = _Spreading()


class Levels(NamedTuple):
    """The values that become black and white: out of 16 bits, or as stored where they are floats."""

    black: float
    white: float

    def applied_to(self, picture: VideoFrame) -> VideoFrame:
        """The picture in 8 bits. What is not a number becomes black."""
        values = (_values(picture) - np.float32(self.black)) * np.float32(255 / (self.white - self.black))
        shades = np.nan_to_num(values.clip(0, 255)).round().astype(np.uint8)
        return VideoFrame.from_ndarray(shades, "gray" if shades.ndim == 2 else "rgb24")


class Sample(NamedTuple):
    """Some of a deep picture's values, always from the same places."""

    values: np.ndarray
    step: float
    """Between neighbouring values of the format; 0 for floats."""

    @classmethod
    def of(cls, picture: VideoFrame) -> "Sample":
        """A sample of this picture."""
        stride = 1 + max(picture.width, picture.height) // _SPREADING.sampled_side_px
        step = 0 if _is_float(picture) else 2 ** (16 - _bits(picture))
        return cls(_values(picture)[::stride, ::stride].astype(np.float32).ravel(), step)


def is_deep(picture: VideoFrame) -> bool:
    """Whether a value has more than 8 bits."""
    return _bits(picture) > 8


def is_full_range(picture: VideoFrame) -> bool:
    """Whether black is 0, and not 16 of 255."""
    layout = picture.format
    return picture.color_range == ColorRange.JPEG or layout.is_rgb or layout.name.startswith(("gray", "yuvj"))


def scene_levels(samples: Sequence[Sample]) -> Levels | None:
    """The range that the scene in these pictures uses; None where the format's own serves."""
    rules, (first, step) = _SPREADING, samples[0]
    values = np.array([each.values for each in samples if len(each.values) == len(first)], float)
    values = values[:, np.isfinite(values).all(axis=0)]
    if not values.size:
        return Levels(0, 1)
    # Bars, stuck pixels and saturated ones, such as those of a burnt-in clock, are no part of the scene.
    is_live = (np.ptp(values, axis=0) > 0) & (values.max(axis=0) != _WHITE)
    values = values[:, is_live] if is_live.any() else values
    usual = np.broadcast_to(np.median(values, axis=0), values.shape)
    change = np.abs(values - usual)
    noise = 1.4826 * np.median(change)
    moves = change > rules.moving_sigmas * noise
    ends = [*np.percentile(usual[0], [rules.still_percent, 100 - rules.still_percent])]
    if moves.any():
        ends += [
            *np.percentile([values[moves], usual[moves]], [rules.moving_percent, 100 - rules.moving_percent])
        ]
    low, high = min(ends), max(ends)
    span = max((1 + 2 * rules.margin) * (high - low), rules.least_sigmas * noise, 255 * step) or 1
    black, white = (low + high - span) / 2, (low + high + span) / 2
    if low >= 0 and black < span:  # near enough to keep, so that half the light stays half as bright
        black, white = 0, max(white, span)
    return (
        None if step and white - black > rules.enough_share * _WHITE else Levels(float(black), float(white))
    )


def _bits(picture: VideoFrame) -> int:
    return max(component.bits for component in picture.format.components)


def _is_float(picture: VideoFrame) -> bool:
    return "f32" in picture.format.name or "f16" in picture.format.name


def _values(picture: VideoFrame) -> np.ndarray:
    """Grey of shape (height, width), or RGB of shape (height, width, 3)."""
    if _is_float(picture):
        values = picture.to_ndarray()
        return values[..., :3] if values.ndim == 3 else values
    return picture.reformat(
        format="gray16le" if picture.format.name.startswith(("gray", "ya")) else "rgb48le",
        src_color_range=ColorRange.JPEG if is_full_range(picture) else ColorRange.MPEG,
        dst_color_range=ColorRange.JPEG,
        threads=1,
    ).to_ndarray()
