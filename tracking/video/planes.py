"""From whatever the decoder gives to upright, limited-range YUV 4:2:0 with the matrix of BT.601."""

from typing import NamedTuple, SupportsFloat

import cv2
import numpy as np
from av import VideoFrame
from av.video.plane import VideoPlane
from av.video.reformatter import ColorRange, Colorspace, VideoReformatter

from tracking.core.arrays import Bytes
from tracking.core.picture_size import halved, halvings
from tracking.video.colour import to_bt601
from tracking.video.crop import Crop
from tracking.video.depth import Levels, is_deep, is_full_range

Size = tuple[int, int]
Planes = tuple[Bytes, Bytes, Bytes]


def even(width: int, height: int) -> Size:
    """The nearest size, no larger, that 4:2:0 can hold."""
    return max(2, width - width % 2), max(2, height - height % 2)


def fitted(size: Size, longest_side_px: int) -> Size:
    """An even size of the same shape, reduced if a side is longer than this."""
    scale = min(1, longest_side_px / max(size))
    return even(round(size[0] * scale), round(size[1] * scale))


class Rendering(NamedTuple):
    """What a player does to a stored picture, in this order."""

    levels: Levels | None = None
    crop: Crop = Crop()
    mirrored: bool = False
    """Upside down."""
    turns: int = 0
    """Quarter turns anticlockwise."""

    @classmethod
    def of(cls, picture: VideoFrame) -> "Rendering":
        """With the orientation that the picture carries."""
        side_data = picture.side_data.get("DISPLAYMATRIX")
        if side_data is None:
            return cls()
        (a, b, _), (c, d, _), _ = np.frombuffer(bytes(side_data), np.int32).reshape(3, 3).astype(float)
        return cls(mirrored=bool(a * d < b * c), turns=round(picture.rotation / 90) % 4)

    def size(self, picture: VideoFrame, pixel_aspect: SupportsFloat | None = None) -> Size:
        """Width and height as browsers show them: non-square pixels stretch the picture, never shrink it."""
        aspect = float(pixel_aspect) if pixel_aspect and 0.1 < float(pixel_aspect) < 10 else 1.0
        left, right, top, bottom = self.crop
        width, height = picture.width * (1 - left - right), picture.height * (1 - top - bottom)
        size = round(width * max(aspect, 1)), round(height / min(aspect, 1))
        return size[::-1] if self.turns % 2 else size


class Renderer:
    """Renders the pictures of one file at an even size. For use by one thread."""

    def __init__(self, rendering: Rendering, size: Size) -> None:
        self._rendering = rendering
        self._size = size[::-1] if rendering.turns % 2 else size
        self._reformatter = VideoReformatter()

    def __call__(self, picture: VideoFrame) -> Planes:
        levels, crop, mirrored, turns = self._rendering
        is_interlaced = picture.interlaced_frame
        if levels and is_deep(picture):
            picture = levels.applied_to(picture)
        if is_interlaced or any(crop):
            planes = self._converted(picture, (picture.width, picture.height))
            # Two fields show different moments; together they would comb whatever moves.
            planes = [_cropped(plane, crop)[:: 1 + is_interlaced] for plane in planes]
            shrinks = self._size[0] < planes[0].shape[1]
            planes = _resized(planes, self._size, cv2.INTER_AREA if shrinks else cv2.INTER_LINEAR)
        elif steps := _only_halvings(whole := even(picture.width, picture.height), self._size):
            planes = self._converted(picture, whole)
            for size in steps:
                planes = _resized(planes, size, cv2.INTER_LINEAR)
        else:
            planes = self._converted(picture, self._size)
        if mirrored or turns:
            planes = [np.rot90(plane[::-1] if mirrored else plane, turns) for plane in planes]
        # A copy frees the decoder's buffer and gives compiled code a single array layout.
        y, u, v = (plane if plane.flags.owndata else plane.copy() for plane in planes)
        return (y, u, v) if picture.format.is_rgb else to_bt601(y, u, v, picture.colorspace)

    def _converted(self, picture: VideoFrame, size: Size) -> list[Bytes]:
        layout, is_full = picture.format, is_full_range(picture)
        if is_full or (layout.name, picture.width, picture.height) != ("yuv420p", *size):
            picture = self._reformatter.reformat(
                picture,
                *size,
                "yuv420p",
                interpolation="AREA",
                dst_colorspace=Colorspace.ITU601 if layout.is_rgb else None,
                src_color_range=ColorRange.JPEG if is_full else ColorRange.MPEG,
                dst_color_range=ColorRange.MPEG,
                threads=1,
            )
        return [_view(plane) for plane in picture.planes]


def _only_halvings(size: Size, target: Size) -> list[Size]:
    """The steps down to a target that halving reaches, and none to any other."""
    steps = halvings(size, target)
    return steps if halved([size, size, *steps][-2]) == target else []


def _resized(planes: list[Bytes], size: Size, how: int) -> list[Bytes]:
    pairs = zip(planes, [size, *[(size[0] // 2, size[1] // 2)] * 2], strict=True)
    return [np.asarray(cv2.resize(*pair, interpolation=how), np.uint8) for pair in pairs]


def _cropped(plane: Bytes, crop: Crop) -> Bytes:
    height, width = plane.shape
    top, left = int(crop.top * height + 1e-6), int(crop.left * width + 1e-6)
    return plane[
        top : height - int(crop.bottom * height + 1e-6), left : width - int(crop.right * width + 1e-6)
    ]


def _view(plane: VideoPlane) -> Bytes:
    rows = np.frombuffer(memoryview(plane), np.uint8).reshape(-1, abs(plane.line_size))
    return rows[: plane.height, : plane.width]
