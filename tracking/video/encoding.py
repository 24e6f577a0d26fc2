"""Writing frames as H.264 in MP4, which every browser plays."""

import os
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import SupportsFloat

import av
from av.video.reformatter import ColorRange

from tracking.core.errors import InputError
from tracking.core.frames import Frame
from tracking.video.colour import stacked

_TICKS_PER_S = 90_000
_BT601 = 6


def write_video(
    frames: Iterable[Frame],
    path: str | os.PathLike[str],
    fps: float,
    crf: int = 21,
    longest_step_s: SupportsFloat = 0,
) -> None:
    """Write each frame at its `time_s`. The file appears whole or not at all; a lower `crf` is finer.

    MP4 holds the step between two frames in 31 bits, so a step of hours needs a coarser clock.
    """
    ticks_per_s = min(_TICKS_PER_S, int(2**30 / (float(longest_step_s) + 1)))
    path = Path(path)
    unfinished = path.with_name(f".{path.name}.part")
    frames = iter(frames)
    if (first := next(frames, None)) is None:
        raise InputError(f"There is no frame to write to {path.name}.")
    try:
        with av.open(f"file:{unfinished}", "w", "mp4", options={"movflags": "faststart"}) as container:
            # A key frame every two seconds and no B-frames: players seek and step back quickly.
            options = {"crf": str(crf), "preset": "veryfast", "bf": "0", "g": str(max(round(2 * fps), 10))}
            stream = container.add_stream("libx264", Fraction(fps).limit_denominator(10_000), options)
            codec = stream.codec_context
            codec.height, codec.width = first.y.shape
            codec.time_base = stream.time_base = Fraction(1, ticks_per_s)
            codec.colorspace, codec.color_range = _BT601, ColorRange.MPEG
            # The encoder's output depends on its threads, and the same frames should give the same file.
            codec.thread_count, codec.thread_type = 2, "FRAME"
            ticks = -1
            for frame in chain([first], frames):
                picture = av.VideoFrame.from_ndarray(stacked(frame), "yuv420p")
                picture.pts = ticks = max(ticks + 1, round(frame.time_s * ticks_per_s))
                container.mux(stream.encode(picture))
            container.mux(stream.encode())
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
