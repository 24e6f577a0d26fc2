"""The margins that a container tells players to cut off: MP4's clean aperture, Matroska's pixel crop."""

import re
from threading import Lock
from typing import Any, NamedTuple, cast

import av.logging
from av.container import InputContainer
from av.video.stream import VideoStream

_LOG_LEVEL_IN_USE = Lock()


class Crop(NamedTuple):
    """Margins, as shares of the stored picture's width and height."""

    left: float = 0
    right: float = 0
    top: float = 0
    bottom: float = 0


def stated_crop(container: InputContainer, stream: VideoStream) -> Crop:
    """The stream's crop. PyAV 18 shows it only in FFmpeg's description of the file, which is a log."""
    with _LOG_LEVEL_IN_USE, av.logging.Capture(local=False):
        level = av.logging.get_level()
        av.logging.set_level(av.logging.INFO)
        try:
            description = cast(Any, container).dumps_format()  # its stubs lack it
        finally:
            av.logging.set_level(level)
    own = re.search(rf"^ *Stream #0:{stream.index}\b.*?(?=^ *Stream #|\Z)", description, re.M | re.S)
    if not own or not (found := re.search(r"Frame [Cc]ropping: (\d+)/(\d+)/(\d+)/(\d+)", own[0])):
        return Crop()
    left, right, top, bottom = map(int, found.groups())
    width, height = stream.codec_context.width, stream.codec_context.height
    if left + right > width - 2 or top + bottom > height - 2:
        return Crop()
    return Crop(left / width, right / width, top / height, bottom / height)
