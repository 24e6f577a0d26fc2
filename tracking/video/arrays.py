"""Frames in memory as footage."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from tracking.core.errors import InputError


@contextmanager
def as_paths(video: Any) -> Iterator[list[Path]]:
    """A path or several as they are. Frames become a folder of lossless pictures until the block ends.

    The detector reads frames out of order and more than once, which an iterator cannot give.
    """
    items = iter([video] if isinstance(video, str | PathLike) else video)
    if (first := next(items, None)) is None:
        raise InputError("The video has no frames.")
    if isinstance(first, str | PathLike):
        yield [Path(first), *map(Path, items)]
        return
    with tempfile.TemporaryDirectory(prefix="unbraid-") as scratch:
        (folder := Path(scratch, "frames")).mkdir()
        for number, frame in enumerate(chain([first], items), 1):
            picture = cv2.imencode(".png", _as_stored(np.asarray(frame), number))[1]
            (folder / f"{number:08}.png").write_bytes(picture.tobytes())
        yield [folder]


def _as_stored(frame: np.ndarray, number: int) -> np.ndarray:
    """Grey, RGB or RGBA as grey or BGR, of 8 or 16 bits."""
    if frame.ndim < 2 or frame.shape[2:] not in ((), (1,), (3,), (4,)) or not frame.size:
        raise InputError(
            f"Frame {number} has the shape {frame.shape}, not (height, width) or (height, width, 3)."
        )
    if frame.dtype not in (np.uint8, np.uint16):
        white = 1 if frame.dtype.kind in "fb" else 255
        if frame.dtype.kind not in "fbiu" or not ((frame >= 0) & (frame <= white)).all():
            raise InputError(f"Frame {number} must hold uint8, uint16, or floats from 0 to 1.")
        frame = np.round(frame * (255 / white)).astype(np.uint8)
    return frame if frame.ndim == 2 else frame[..., 2::-1]
