"""From whatever the decoder gives to upright, limited-range YUV 4:2:0."""

from fractions import Fraction

import cv2
import numpy as np
from av import VideoFrame
from av.video.plane import VideoPlane
from av.video.reformatter import ColorRange, VideoReformatter

from tracking.core.arrays import Bytes

Size = tuple[int, int]
Planes = tuple[Bytes, Bytes, Bytes]


def even(width: int, height: int) -> Size:
    """The nearest size, no larger, that 4:2:0 can hold."""
    return max(2, width - width % 2), max(2, height - height % 2)


def fitted(size: Size, longest_side_px: int) -> Size:
    """An even size of the same shape, reduced if a side is longer than this."""
    scale = min(1, longest_side_px / max(size))
    return even(round(size[0] * scale), round(size[1] * scale))


class Upright:
    """Turns, mirrors and scales the pictures of one file as a player would. For use by one thread."""

    def __init__(self, turns: int, mirrored: bool, size: Size) -> None:
        self._turns, self._mirrored = turns, mirrored
        self._width, self._height = size[::-1] if turns % 2 else size
        self._reformatter = VideoReformatter()

    def __call__(self, picture: VideoFrame) -> Planes:
        if picture.interlaced_frame:
            planes = self._top_field(picture)
        else:
            planes = self._converted(picture, self._width, self._height)
        # One copy frees the decoder's buffer and gives compiled code a single array layout.
        y, u, v = (np.rot90(p[::-1] if self._mirrored else p, self._turns).copy() for p in planes)
        return y, u, v

    def _converted(self, picture: VideoFrame, width: int, height: int) -> list[Bytes]:
        layout = picture.format
        is_full = (
            picture.color_range == ColorRange.JPEG
            or layout.is_rgb
            or layout.name.startswith(("gray", "yuvj"))
        )
        if is_full or (layout.name, picture.width, picture.height) != ("yuv420p", width, height):
            picture = self._reformatter.reformat(
                picture,
                width,
                height,
                "yuv420p",
                interpolation="AREA",
                src_color_range=ColorRange.JPEG if is_full else ColorRange.MPEG,
                dst_color_range=ColorRange.MPEG,
                threads=1,
            )
        return [_view(plane) for plane in picture.planes]

    def _top_field(self, picture: VideoFrame) -> list[Bytes]:
        """The two fields show different moments; together they would comb whatever moves."""
        planes = self._converted(picture, self._width, picture.height)
        heights = (self._height, self._height // 2, self._height // 2)
        return [
            np.asarray(cv2.resize(plane[::2], (plane.shape[1], height)))
            for plane, height in zip(planes, heights, strict=True)
        ]


def orientation(picture: VideoFrame) -> tuple[int, bool]:
    """Quarter turns anticlockwise, and whether the picture is flipped upside down before them."""
    side_data = picture.side_data.get("DISPLAYMATRIX")
    if side_data is None:
        return 0, False
    (a, b, _), (c, d, _), _ = np.frombuffer(bytes(side_data), np.int32).reshape(3, 3).astype(float)
    return round(picture.rotation / 90) % 4, bool(a * d < b * c)


def display_size(picture: VideoFrame, pixel_aspect: Fraction | None) -> Size:
    """Width and height as browsers show them: non-square pixels stretch the picture, never shrink it."""
    aspect = float(pixel_aspect) if pixel_aspect and 0.1 < pixel_aspect < 10 else 1.0
    size = round(picture.width * max(aspect, 1)), round(picture.height / min(aspect, 1))
    return size[::-1] if orientation(picture)[0] % 2 else size


def _view(plane: VideoPlane) -> Bytes:
    rows = np.frombuffer(memoryview(plane), np.uint8).reshape(-1, abs(plane.line_size))
    return rows[: plane.height, : plane.width]
