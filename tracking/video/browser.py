"""Videos that browsers can play and seek in, frame for frame."""

import os
from collections.abc import Iterator

import numpy as np

from tracking.core.frames import Frame
from tracking.core.progress import Progress, silent
from tracking.video.clip import Clip
from tracking.video.encoding import write_video
from tracking.video.footage import Footage
from tracking.video.planes import fitted
from tracking.video.source import open_media, opened

_LONGEST_SIDE_PX = 1920


def plays_in_browser(footage: Footage) -> bool:
    """Whether every browser shows the file as it is, at the times in `file_times_s`."""
    clip, *others = footage.parts
    if others or not isinstance(clip, Clip) or clip.index.warnings:
        return False
    if clip.index.rendering.mirrored or any(clip.index.rendering.crop) or clip.index.is_edited:
        return False  # browsers differ in what they make of these
    with opened(clip.source) as file:
        head = file.read(12)
    if head[4:8] != b"ftyp" or head[8:] == b"qt  " or clip.index.times_s[0] != 0:
        return False
    with open_media(clip.source) as (container, stream):
        codec = stream.codec_context
        return (
            (codec.name, codec.pix_fmt) in (("h264", "yuv420p"), ("h264", "yuvj420p"))
            and codec.profile != "High 4:4:4 Predictive"
            and len(container.streams.video) == 1
            and all(
                sound.codec_context and sound.codec_context.name == "aac" for sound in container.streams.audio
            )
            and bool(np.all(np.diff(clip.index.keys[:, 0], append=len(footage.timeline)) <= 1000))
        )


def write_browser_copy(footage: Footage, path: str | os.PathLike[str], progress: Progress = silent) -> None:
    """An upright MP4 without sound, whose frames have the times in `file_times_s`."""
    size = fitted((footage.width, footage.height), _LONGEST_SIDE_PX)

    def frames() -> Iterator[Frame]:
        for frame in footage.frames(size=size):
            progress("convert", frame.number / len(footage.timeline))
            yield frame._replace(time_s=float(footage.file_times_s[frame.number - 1]))

    longest_step_s = np.diff(footage.file_times_s).max(initial=0)
    write_video(frames(), path, footage.parts[0].index.fps, crf=23, longest_step_s=longest_step_s)
