"""What footage is made of."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from av import VideoFrame

from tracking.core.arrays import Ints
from tracking.video.index import Index
from tracking.video.planes import Planes, Renderer, Size


class Part(Protocol):
    """A file, a series of images, or anything else that holds frames. They count from 0 here."""

    @property
    def name(self) -> str: ...

    @property
    def index(self) -> Index: ...

    def read(self, wanted: Ints, size: Size) -> Iterator[tuple[int, Planes, bool]]:
        """Those of the rising frames that decode: each frame, its planes, and whether it was patched up."""


class Picture(NamedTuple):
    """A frame as it is stored."""

    frame: int
    pixels: VideoFrame
    is_patched: bool = False


@dataclass(frozen=True, eq=False)
class Decoded(ABC):
    """A part whose pictures come from files, in any layout and depth."""

    name: str
    index: Index

    @abstractmethod
    def pictures(self, wanted: Ints) -> Iterator[Picture]:
        """Those of the rising frames that decode."""

    def read(self, wanted: Ints, size: Size) -> Iterator[tuple[int, Planes, bool]]:
        """See `Part`."""
        render = Renderer(self.index.rendering, size)
        for frame, pixels, is_patched in self.pictures(wanted):
            yield frame, render(pixels), is_patched
