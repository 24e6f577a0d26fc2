"""What one pass over a file's packets tells: its frames, their times and where decoding can begin."""

from array import array
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice
from typing import NamedTuple

import numpy as np
from av.container import InputContainer
from av.video.stream import VideoStream

from tracking.core.arrays import Floats, Ints
from tracking.core.errors import InputError
from tracking.core.limits import limits
from tracking.video import timing
from tracking.video.clocks import clock_in_metadata
from tracking.video.crop import Crop, stated_crop
from tracking.video.depth import is_deep
from tracking.video.packets import Decoder, Numbered, read_packets
from tracking.video.planes import Rendering, Size
from tracking.video.source import Source, has_clock, open_media, stated_fps

_TRIAL_PACKETS, _LONG_TRIAL_PACKETS = 8, 64
_MOST_REORDERING = 32
_MAY_CROP = ("mov", "matroska")
_TRANSPORT_UNITS = (188, 192, 204)
_PACKET = np.dtype([(name, float) for name in ("pts", "dts", "position", "size", "is_key", "is_hidden")])


class Seam(NamedTuple):
    """How a file follows on the one before."""

    gap_s: float = 0.0
    shared_frames: int = 0
    """Its first frames that the one before has too. They are left out."""
    warnings: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Index:
    """One video file. Packets and frames count from 0 here."""

    width: int
    height: int
    fps: float
    states_fps: bool
    times_s: Floats
    """Each frame's time stamp."""
    packets: Ints
    """The packet that holds each frame."""
    keys: Ints
    """For each key frame: its frame, its packet, and the packet's time stamp, position and size."""
    warnings: list[str]
    rendering: Rendering = field(default_factory=Rendering)
    is_deep: bool = False
    first_key_packet: int = 0
    is_strict: bool = False
    """Whether the first packets keep to their standard, so that a later departure from it is damage."""
    is_edited: bool = False
    """Whether an edit list hides frames between those that it shows."""
    metres_per_px: float | None = None
    clock: datetime | None = None
    """When the file was made, by its metadata."""
    seam: Seam = field(default_factory=Seam)

    @classmethod
    def of_stills(cls, size: Size, times_s: Floats, fps: float) -> "Index":
        """Upright pictures of which each is a key frame."""
        keys = np.zeros((len(times_s), 5), np.int64)
        keys[:, 0] = np.arange(len(keys))
        return cls(*size, fps, True, times_s, keys[:, 0], keys, [])


def index_file(source: Source) -> Index:
    """Index a file. Only where its stamps do not tell the order of the frames is all of it decoded."""
    with open_media(source) as (container, stream):
        listed = _listed_stamps(stream) if container.format.name == "avi" else {}
        table = _packet_table(container, stream, source.name)
        _restore_stamps(table, listed)
        is_torn = container.format.name == "mpegts" and all(
            (container.size or 0) % n for n in _TRANSPORT_UNITS
        )
        tick_s = float(stream.time_base or 1)
        own_fps, is_timed = stated_fps(container, stream), has_clock(container)
        step_s = 1 / (own_fps or timing.ASSUMED_FPS)
        crop = stated_crop(container, stream) if container.format.name.startswith(_MAY_CROP) else Crop()
        reorders = stream.codec_context.has_b_frames
        has_order = not reorders or (container.format.name != "avi" and not np.isnan(table["pts"]).any())
        promised_s = _promised_s(container, stream)
        clock = clock_in_metadata(container.metadata) or clock_in_metadata(stream.metadata)

    # At each cut of an edit list, the stamps step back to frames that are needed but not shown.
    is_cut = table["is_hidden"].any()
    offsets = 0 if is_cut else timing.clock_offsets(table["dts"] * tick_s, step_s)
    shown_s, decoded_s = table["pts"] * tick_s + offsets, table["dts"] * tick_s + offsets
    start = int(np.argmax(table["is_key"]))
    gops = np.cumsum(table["is_key"], dtype=np.int64)
    packets: Ints = np.lexsort((shown_s, gops * is_cut)) if reorders else np.arange(len(table))
    packets = packets[(packets >= start) & (table["is_hidden"][packets] == 0)]
    if not has_order or not _is_the_order(source, packets, start, reorders):
        packets = _decoded_order(source, start, None)
    if not len(packets):
        raise InputError(f"{source.name} holds no frame that can be decoded: it is cut short or damaged.")

    stamps_s = shown_s[packets]
    if is_cut:
        stamps_s = _joined_at_cuts(stamps_s, gops[packets], np.unique(gops[table["is_hidden"] > 0]))
    if (np.diff(stamps_s[~np.isnan(stamps_s)]) < 0).any():
        stamps_s = decoded_s[np.sort(packets)]
    times_s = timing.rising(stamps_s if is_timed else np.full(len(packets), np.nan), step_s)
    fps = timing.typical_fps(times_s, own_fps or timing.ASSUMED_FPS)
    with open_media(source) as (container, stream):
        _, picture = next(Decoder(stream).pictures(_packets(container, stream, start, None)))
        rendering = Rendering.of(picture)._replace(crop=crop)
        size = rendering.size(picture, stream.sample_aspect_ratio)
    return Index(
        *size,
        fps,
        is_timed or own_fps is not None,
        times_s,
        packets,
        _keys(table, packets),
        _losses(source.name, times_s - times_s[0], fps, promised_s, is_torn),
        rendering,
        is_deep(picture),
        first_key_packet=start,
        is_strict=_passes_strictly(source, start),
        is_edited=bool(is_cut and np.ptp(packets) >= len(packets)),
        clock=clock,
    )


def _packets(
    container: InputContainer, stream: VideoStream, start: int, stop: int | None
) -> Iterator[Numbered]:
    return islice(enumerate(read_packets(container, stream)), start, stop)


def _passes_strictly(source: Source, start: int) -> bool:
    with open_media(source) as (container, stream):
        decoder = Decoder(stream, strict=True)
        deque(decoder.pictures(_packets(container, stream, start, start + 2)), maxlen=0)
        return not decoder.faults


def _packet_table(container: InputContainer, stream: VideoStream, name: str) -> np.ndarray:
    most = limits().frame_number
    values = array("d")
    for packet in islice(read_packets(container, stream), most + 1):
        stamps = (np.nan if stamp is None else stamp for stamp in (packet.pts, packet.dts))
        values.extend((*stamps, packet.pos or -1, packet.size, packet.is_keyframe, packet.is_discard))
    table = np.frombuffer(values, _PACKET)
    limits().check("frame_number", len(table), f"Frames in {name}")
    if not len(table):
        raise InputError(f"{name} holds no frame: it is cut short or damaged.")
    return table


def _joined_at_cuts(stamps_s: Floats, gops: Ints, cut_gops: Ints) -> Floats:
    """With B-frames, FFmpeg's stamps leap or overlap by a few frames at a cut. Players show one step."""
    if not len(steps := np.diff(stamps_s)):
        return stamps_s
    is_cut = np.diff(np.searchsorted(cut_gops, gops)) + np.diff(np.searchsorted(cut_gops, gops, "right")) > 0
    return stamps_s - np.append(0, np.nancumsum(np.where(is_cut, steps - np.nanmedian(steps), 0)))


def _listed_stamps(stream: VideoStream) -> dict[int, int]:
    """The time stamp of each packet in an AVI's own list, by the position of its data."""
    return {entry.pos + 8: entry.timestamp for entry in stream.index_entries}


def _restore_stamps(table: np.ndarray, listed: dict[int, int]) -> None:
    """An AVI's packets are timed by counting them, so after lost ones all would come too early."""
    if listed:
        stamps = np.array([listed.get(position, np.nan) for position in table["position"].tolist()])
        lost = np.maximum.accumulate(np.nan_to_num(stamps - table["dts"]).clip(0))
        table["pts"] += lost
        table["dts"] += lost


def _is_the_order(source: Source, packets: Ints, start: int, reorders: bool) -> bool:
    """Whether the first packets give a frame each, in the order of the stamps.

    They do not where fields are coded apart, or where a bare stream was wrapped with made-up stamps.
    """
    if not len(packets) or (moved := np.abs(packets - np.sort(packets)).max()) > _MOST_REORDERING:
        return False
    stop = start + (_LONG_TRIAL_PACKETS if reorders and not moved else _TRIAL_PACKETS)
    return np.array_equal(_decoded_order(source, start, stop), packets[packets < stop])


def _decoded_order(source: Source, start: int, stop: int | None) -> Ints:
    with open_media(source) as (container, stream):
        stream.codec_context.options |= {"skip_loop_filter": "all", "skip_idct": "all"}
        pictures = Decoder(stream).pictures(_packets(container, stream, start, stop))
        return np.array(list(dict.fromkeys(number for number, _ in pictures)), np.int64)


def _keys(table: np.ndarray, packets: Ints) -> Ints:
    frames = np.flatnonzero(table["is_key"][packets])
    rows = table[packets[frames]]
    stamps = np.nan_to_num(np.where(np.isnan(rows["pts"]), rows["dts"], rows["pts"]))
    return np.column_stack([frames, packets[frames], stamps, rows["position"], rows["size"]]).astype(np.int64)


def _promised_s(container: InputContainer, stream: VideoStream) -> float:
    """How long the header says that the video is; 0 where it does not say."""
    if container.format.name == "avi":
        return float(stream.frames * (stream.time_base or 0))
    if stream.duration and stream.time_base:
        return float(stream.duration * stream.time_base)
    parts = stream.metadata.get("DURATION", "").split(":")
    try:
        hours, minutes, seconds = map(float, parts)
    except ValueError:
        return (container.duration or 0) / 1e6 if len(container.streams) == 1 else 0.0
    return 3600 * hours + 60 * minutes + seconds - float((stream.start_time or 0) * (stream.time_base or 0))


def _losses(name: str, times_s: Floats, fps: float, promised_s: float, is_torn: bool) -> list[str]:
    late = timing.pauses(times_s, fps)
    warnings = [
        f"{name} has no frames between {timing.clock(times_s[at])} and {timing.clock(times_s[at + 1])}: "
        "they were dropped or are damaged. Later frames keep their true times."
        for at in late[:5]
    ]
    if len(late) > 5:
        warnings.append(f"{name} lacks frames in {len(late) - 5} more places.")
    end = timing.clock(times_s[-1] + 1 / fps)
    ending = f"{name} is cut short: it ends at {end}, after {len(times_s):,} frames"
    if promised_s > times_s[-1] + 3 * np.diff(times_s[-10:]).max(initial=1 / fps):
        warnings.append(f"{ending}, but its header promises {timing.clock(promised_s)}.")
    elif is_torn:
        warnings.append(f"{ending}, in the middle of a packet.")
    return warnings
