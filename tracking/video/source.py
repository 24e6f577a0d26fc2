"""Where bytes come from, and the one way in which FFmpeg is allowed to open them."""

import errno
import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import IO, Any, NamedTuple, cast

import av
from av.container import InputContainer
from av.stream import Disposition
from av.video.stream import VideoStream

from tracking.core.errors import InputError, StorageError
from tracking.core.limits import limits

# Only formats that hold their own pictures. Playlists and concat lists name other files, so they stay out.
TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
FORMATS = (
    "mov,avi,matroska,mpeg,mpegts,asf,flv,ogg,mxf,dv,nut,ivf,dhav,yuv4mpegpipe,gif,apng,"
    "h264,hevc,m4v,mpegvideo,obu,mjpeg,mpjpeg,"
    "jpeg_pipe,png_pipe,bmp_pipe,webp_pipe,pgm_pipe,ppm_pipe"
)
ANY_METADATA: dict[str, Any] = {"metadata_errors": "replace"} if av.__version__.startswith("18.") else {}
"""PyAV 18, the last for Python 3.11, must be told to bear with titles that are not UTF-8."""
_BARE_WITH_RATE = ("h264", "hevc", "obu")
_STILLS = ("mjpeg", "png", "bmp")
"""Beside a stream of another codec, one of these is a cover or a thumbnail."""


class Source(NamedTuple):
    """A file by the name that users know. Each call of `open` gives a new seekable binary file."""

    name: str
    open: Callable[[], IO[bytes]]

    @classmethod
    def at(cls, path: Path) -> "Source":
        """A file on disk."""
        return cls(path.name, lambda: path.open("rb"))


class _Watched(io.RawIOBase):
    """A file that remembers the storage's failure. Parsers take one for the file's end, or for damage."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.failure: Exception | None = None

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        try:
            data = b"" if self.failure else self._file.read(len(buffer))
        except Exception as error:  # each storage's client has errors of its own
            self.failure, data = error, b""
        buffer[: len(data)] = data
        return len(data)


@contextmanager
def opened(source: Source) -> Iterator[IO[bytes]]:
    """The source's file. If the storage fails, the block always ends in a `StorageError`."""
    try:
        file = source.open()
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise InputError(f"{source.name} cannot be opened: {error.strerror or error}.") from None
    except OSError as error:
        raise _storage_error(source, error) from error
    with file:
        watched = _Watched(file)
        try:
            yield io.BufferedReader(watched)
        finally:
            if watched.failure:
                raise _storage_error(source, watched.failure) from watched.failure


def _storage_error(source: Source, cause: Exception) -> StorageError:
    why = getattr(cause, "strerror", None) or str(cause) or type(cause).__name__
    return StorageError(f"{source.name} could not be read from its storage ({why}). Try again.")


@contextmanager
def open_media(source: Source) -> Iterator[tuple[InputContainer, VideoStream]]:
    """The source's container and main picture stream. No other file or address can be reached from it."""
    guards = {"protocol_whitelist": "none", "format_whitelist": FORMATS}
    with opened(source) as file:

        def seek(offset: int, whence: int) -> int:
            try:
                return file.seek(offset, whence)
            except (OSError, ValueError):  # a damaged file can name any place
                return -errno.EINVAL

        # FFmpeg would go by the file's name as well as by its content.
        nameless = cast(IO[bytes], SimpleNamespace(read=file.read, seek=seek, tell=file.tell))
        try:
            container = av.open(
                nameless,
                "r",
                options={"max_pixels": str(2 * limits().picture_pixels)},
                container_options=guards,
                buffer_size=2**17,
                **ANY_METADATA,
            )
        except av.FFmpegError:
            raise InputError(f"{source.name} {_why_unreadable(file)}.") from None
        with container:
            yield container, picture_stream(container, source.name)


def picture_stream(container: InputContainer, name: str) -> VideoStream:
    """The largest stream of moving pictures, ready to decode. Sound and cover pictures are passed over."""
    streams = [each for each in container.streams.video if not each.disposition & Disposition.attached_pic]
    if not streams:
        raise InputError(f"{name} holds no video{', only sound' if container.streams.audio else ''}.")
    decodable = [each for each in streams if each.codec_context is not None]
    if not decodable:
        raise InputError(f"{name} uses a codec that cannot be decoded. Export it as H.264.")
    stream = max(decodable, key=lambda each: (each.codec_context.name not in _STILLS, _pixels(each)))
    limits().check("picture_pixels", _pixels(stream), f"Pixels in a frame of {name}")
    # The decoder counts its padding too, hence the factor. This guards against a later, larger frame.
    stream.codec_context.options = {"max_pixels": str(2 * limits().picture_pixels)}
    return stream


def has_clock(container: InputContainer) -> bool:
    """Whether the format holds time stamps. For the others, FFmpeg makes some up."""
    name = container.format.name
    return name not in (*_BARE_WITH_RATE, "mjpeg", "mpjpeg") and not name.endswith("_pipe")


def stated_fps(container: InputContainer, stream: VideoStream) -> float | None:
    """The rate that the source itself states. Where it states none, FFmpeg says 25."""
    if has_clock(container):
        return float(stream.guessed_rate or stream.average_rate or 0) or None
    return (
        float(stream.codec_context.framerate or 0) or None
        if container.format.name in _BARE_WITH_RATE
        else None
    )


def _pixels(stream: VideoStream) -> int:
    return stream.codec_context.width * stream.codec_context.height


def _why_unreadable(file: IO[bytes]) -> str:
    file.seek(0)
    head = file.read(64)
    if not head:
        return "is empty"
    if head[4:8] == b"ftyp":
        return "is cut short or damaged: the index of an MP4 or MOV file is missing, so no frame can be found"
    if head.startswith((b"RIFF", b"\x1aE\xdf\xa3")):
        return "is cut short or damaged before its first frame, or is not a video"
    if head.lstrip().startswith((b"#EXTM3U", b"ffconcat", b"file ")):
        return "is a playlist, not a video. Give the video files themselves"
    return "is not a video in any format that can be read"
