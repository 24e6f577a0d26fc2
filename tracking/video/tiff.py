"""TIFF files, as microscopes and scientific cameras write them: each page is a frame."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
from av import VideoFrame
from tifffile import PHOTOMETRIC, TiffFile, TiffPageSeries

from tracking.core.arrays import Ints
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.video import timing
from tracking.video.depth import is_deep
from tracking.video.index import Index
from tracking.video.parts import Decoded, Picture
from tracking.video.planes import Rendering
from tracking.video.source import Source, opened
from tracking.video.tiff_metadata import stated_in

_ORIENTATIONS = {
    2: (True, 2),
    3: (False, 2),
    4: (True, 0),
    5: (True, 3),
    6: (False, 3),
    7: (True, 1),
    8: (False, 1),
}
_MOST_SAMPLES = 4

logging.getLogger("tifffile").addHandler(logging.NullHandler())  # its findings become our warnings


@dataclass(frozen=True, eq=False)
class Stack(Decoded):
    """A TIFF file with its index."""

    source: Source
    pages: Ints
    """The pages of each frame, shape (frames, channels x depths); -1 for one that another file holds."""
    run_offset: int | None
    """Where all pages' pixels lie in a row, if only the first has a header, as in ImageJ's large files."""

    def pictures(self, wanted: Ints) -> Iterator[Picture]:
        """See `Decoded`."""
        with _tiff(self.source) as tiff:
            for frame in wanted.tolist():
                try:
                    picture = _picture(
                        np.max([self._page(tiff, page) for page in self.pages[frame].tolist()], 0)
                    )
                except Exception:  # each compression has errors of its own; the storage's end the block
                    continue
                yield Picture(frame, picture)

    def _page(self, tiff: TiffFile, number: int) -> np.ndarray:
        """Grey of shape (height, width), or RGB of shape (height, width, 3)."""
        page = tiff.pages.first
        if self.run_offset is not None and page.dtype is not None:
            tiff.filehandle.seek(self.run_offset + number * page.nbytes)
            values = tiff.filehandle.read_array(tiff.byteorder + page.dtype.char, page.size).reshape(
                page.shape
            )
        elif number >= 0 and (own := tiff.pages[number].aspage()).shape == page.shape:
            values = own.asarray(maxworkers=1)
        else:
            raise LookupError
        if "S" in page.axes:
            values = np.moveaxis(values, page.axes.index("S"), -1)
            return values[..., :3] if values.shape[-1] >= 3 else values[..., 0]
        if page.photometric == PHOTOMETRIC.PALETTE and page.colormap is not None:
            return (page.colormap.T >> (8 if page.colormap.max() > 255 else 0)).astype(np.uint8)[values]
        if page.photometric == PHOTOMETRIC.MINISWHITE:
            return -values if values.dtype.kind == "f" else ~values
        return values


def open_tiff(source: Source) -> Stack:
    """The first series of pages in a TIFF. Of several channels or depths, each pixel's brightest is taken."""
    with _tiff(source) as tiff:
        first, series = tiff.pages.first, tiff.series[0]
        pixels = first.size / min(first.samplesperpixel, _MOST_SAMPLES)
        limits().check(
            "picture_pixels",
            max(pixels, math.prod(first.chunks) / _MOST_SAMPLES),
            f"Pixels in a page of {source.name}",
        )
        limits().check("frame_number", series.size / first.size, f"Pages in {source.name}")
        pages, run_offset = _pages(tiff), series.dataoffset if series.is_truncated else None
        times_s, metres_per_px = stated_in(tiff, len(pages))
        warnings = list(_oddities(source.name, tiff, pages))
        mirrored, turns = _ORIENTATIONS.get(first.tags.valueof("Orientation"), (False, 0))
    rendering = Rendering(mirrored=mirrored, turns=turns)
    index = Index.of_stills((0, 0), np.arange(len(pages)) / timing.ASSUMED_FPS, timing.ASSUMED_FPS)
    stack = Stack(source.name, index, source, pages, run_offset)
    if (found := next(stack.pictures(np.arange(min(len(pages), 10))), None)) is None:
        raise InputError(f"{source.name} is a TIFF whose pictures cannot be read.")
    width, height = rendering.size(found.pixels)
    index = replace(index, width=width, height=height, states_fps=times_s is not None, warnings=warnings)
    index = replace(index, rendering=rendering, is_deep=is_deep(found.pixels), metres_per_px=metres_per_px)
    if times_s is not None and len(times_s) > 1:
        index = replace(
            index, times_s=times_s, fps=timing.typical_fps(times_s, 1 / (times_s[1] - times_s[0]))
        )
    return replace(stack, index=index)


@contextmanager
def _tiff(source: Source) -> Iterator[TiffFile]:
    with opened(source) as file:
        try:
            # An OME description may name other files, and only this one may be read.
            with TiffFile(file, _multifile=False, is_mmstack=False, is_ndtiff=False) as tiff:
                yield tiff
        except (InputError, MemoryError):
            raise
        except Exception as error:  # a damaged header can trip the parser anywhere
            raise InputError(f"{source.name} is a TIFF that is cut short or damaged.") from error


def _pages(tiff: TiffFile) -> Ints:
    series = tiff.series[0]
    if not tiff.is_ome and series.size == series.keyframe.size:  # written page by page, each as a series
        alike = [each for each in tiff.series if each.shape == series.shape]
        return np.array([_page_numbers(each) for each in alike])
    axes = [(axis, size) for axis, size in zip(series.axes, series.shape, strict=True) if axis not in "YXS"]
    if not axes:
        return np.array([_page_numbers(series)])
    names, sizes = zip(*axes, strict=True)
    # Without a word on time, ImageJ calls the pages of a plain stack slices.
    time = names.index("T") if "T" in names else int(np.argmax(sizes))
    numbers = np.arange(math.prod(sizes)) if series.is_truncated else np.array(_page_numbers(series))
    return np.moveaxis(numbers.reshape(sizes), time, 0).reshape(sizes[time], -1)


def _page_numbers(series: TiffPageSeries) -> list[int]:
    return [-1 if page is None else page.index for page in series]


def _oddities(name: str, tiff: TiffFile, pages: Ints) -> Iterator[str]:
    if pages.shape[1] > 1:
        yield (
            f"{name} has {pages.shape[1]} channels or depths for each moment, "
            "and each pixel's brightest is used. To track one of them, save it as a stack of its own."
        )
    if tiff.is_ome and len(tiff.series) > 1:
        yield f"{name} holds {len(tiff.series)} series of pictures, and only the first is read."
    if tiff.pages.next_page_offset:
        tiff.filehandle.seek(tiff.pages.next_page_offset)
        is_open_ended = any(tiff.filehandle.read(tiff.tiff.offsetsize))
        if is_open_ended or pages.size < (tiff.imagej_metadata or {}).get("images", 0):
            yield f"{name} is cut short: it ends after {len(pages):,} frames."


def _picture(values: np.ndarray) -> VideoFrame:
    if values.dtype == bool:
        values = values * np.uint8(255)
    layouts = {
        "uint8": ("gray", "rgb24"),
        "uint16": ("gray16le", "rgb48le"),
        "float32": ("grayf32le", "gbrpf32le"),
    }
    kind = values.dtype.name if values.dtype.name in layouts else "float32"
    return VideoFrame.from_ndarray(np.ascontiguousarray(values, kind), layouts[kind][values.ndim - 2])
