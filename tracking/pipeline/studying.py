"""A study of the files that a sheet names: each is tracked if need be, and measured, on all cores."""

import hashlib
import multiprocessing
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from importlib.metadata import version
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
from pydantic import BaseModel

from tracking.analytics.bins import usual_length_s
from tracking.core.arrays import Floats
from tracking.core.errors import InputError
from tracking.core.layout import Layout
from tracking.core.machine import usable_cores
from tracking.core.progress import Progress, silent
from tracking.core.result import Doubt
from tracking.core.text import text_of
from tracking.core.view import Arena
from tracking.formats.atomic import atomic_write
from tracking.formats.track_file import TrackFile
from tracking.pipeline.cache_key import detection_key
from tracking.pipeline.measuring import question_about
from tracking.pipeline.results import tracks_in
from tracking.pipeline.reuse import settings_for
from tracking.pipeline.run import run_stages
from tracking.settings import Settings, read_settings
from tracking.studies.design import MeasuredRun, counted_rows, label_called
from tracking.studies.report import Report, named
from tracking.studies.run_measures import measure_run
from tracking.studies.sheet import FILE, MOST_BYTES, Row, matches, read_sheet

_VIDEO_SUFFIXES = [
    ".mp4",
    ".m4v",
    ".mov",
    ".avi",
    ".mkv",
    ".webm",
    ".mpg",
    ".mpeg",
    ".mts",
    ".m2ts",
    ".ts",
    ".wmv",
    ".asf",
    ".flv",
    ".ogv",
    ".mxf",
    ".dv",
    ".3gp",
    ".vob",
    ".dav",
    ".h264",
    ".264",
    ".h265",
    ".hevc",
    ".mjpg",
    ".mjpeg",
    ".y4m",
    ".gif",
    ".tif",
    ".tiff",
]
_PICTURE_SUFFIXES = (".jpg", ".jpeg", ".png", ".bmp", ".tif", ".tiff", ".webp", ".pgm", ".ppm")
_STAMP = "tracked-from.txt"
_LEAST_SHARED_BYTES = 2**23
"""Less input than this is measured in this process, since starting others takes seconds."""


@dataclass(frozen=True)
class Recipe:
    """How each of a study's files is treated."""

    settings_file: Path | None
    given: Mapping[str, Any]
    """Settings that win over the file's."""
    layout: Layout
    folder: Path
    """Where the videos' `track` folders are kept."""


@dataclass(frozen=True)
class _Source:
    """A file that the sheet names, and where its tracks are."""

    path: Path
    settings: Settings
    tracks: Path
    stamp: str = ""
    """For a video, what its `track` folder bears while that is up to date."""

    @property
    def needs_tracking(self) -> bool:
        mark = self.tracks / _STAMP
        return bool(self.stamp) and not (mark.exists() and mark.read_bytes() == self.stamp.encode())


def study_files(
    sheet: Path,
    by: str,
    measure: str,
    recipe: Recipe,
    bin_s: float | None = None,
    progress: Progress = silent,
) -> Report:
    """The report. A video is tracked only if it, the settings or the code have changed since it last was."""
    with sheet.open("rb") as file:
        rows = read_sheet(file.read(MOST_BYTES + 1), str(sheet))
    label_called(by, rows)
    paths = _paths_in(sheet, [rows[place] for place in counted_rows(rows)[0]])
    if not (files := list(dict.fromkeys(paths.values()))):
        raise InputError(f"{sheet} excludes all its rows.")
    remarks = list(_unlisted(sheet, rows, files))
    sources = [_source(path, recipe, remarks.append) for path in files]
    input_bytes = sum(part.stat().st_size for path in files for part in _parts(path))
    is_large = input_bytes > _LEAST_SHARED_BYTES or sum(source.needs_tracking for source in sources) > 1
    with _workers(usable_cores() if is_large else 1) as each:
        extents = _gathered(each(partial(_extent, recipe.layout), sources), len(files), "track", progress)
        longest_s, *far_corner = np.max(extents, axis=0).tolist()
        bin_s = usual_length_s(longest_s) if bin_s is None else bin_s
        work = partial(_measured, recipe.layout, bin_s, np.array([(0, 0), far_corner]))
        measured = _gathered(each(work, sources), len(files), "measure", progress)
    names = {path: name for name, path in reversed(paths.items())}
    runs = {path: replace(run, name=names[path]) for path, run in zip(files, measured, strict=True)}
    by_row = [runs[paths[row[FILE]]] if row[FILE] in paths else None for row in rows]
    return Report.of(rows, by_row, by, measure, list(dict.fromkeys(remarks)))


def _paths_in(sheet: Path, rows: Sequence[Row]) -> dict[str, Path]:
    """The file that each name means: by its path from the sheet, or else among those beside the sheet."""
    names = list(dict.fromkeys(row[FILE] for row in rows))
    found = matches(names, ((path.name, path) for path in sorted(sheet.parent.iterdir()) if path != sheet))
    for name in names:
        with suppress(OSError):
            if (path := sheet.parent / PureWindowsPath(name).as_posix()).exists():
                found[name] = [path]
    if missing := [name for name in names if not found[name]]:
        raise InputError(f"{sheet} names files that are not beside it: {named(missing)}.")
    if unclear := next((name for name in names if len(found[name]) > 1), None):
        raise InputError(f"{sheet}: {unclear} could be {' or '.join(each.name for each in found[unclear])}.")
    return {name: found[name][0].resolve() for name in names}


def _unlisted(sheet: Path, rows: Sequence[Row], files: Sequence[Path]) -> Iterator[str]:
    videos = [path for path in sorted(sheet.parent.iterdir()) if path.suffix.lower() in _VIDEO_SUFFIXES]
    fitting = matches([row[FILE] for row in rows], ((path.name, path) for path in videos))
    listed = {path for some in fitting.values() for path in some}
    if any(map(_is_video, files)) and (others := [path.name for path in videos if path not in listed]):
        yield f"These videos are beside the sheet, but not in it: {named(others)}."


def _is_video(path: Path) -> bool:
    if path.is_dir():
        suffixes = [each.suffix.lower() for each in path.iterdir()]
        return (
            not (path / "run.json").exists()
            and sum(map(_PICTURE_SUFFIXES.__contains__, suffixes)) > len(suffixes) / 2
        )
    return path.suffix.lower() in _VIDEO_SUFFIXES


def _parts(path: Path) -> list[Path]:
    return sorted(path.iterdir()) if path.is_dir() else [path]


def _source(path: Path, recipe: Recipe, warn: Callable[[str], None]) -> _Source:
    if not _is_video(path):
        return _Source(path, read_settings(recipe.given), path)
    settings = read_settings(
        {**settings_for([path], recipe.settings_file, recipe.given, warn), **recipe.given}
    )
    states = [(part.name, part.stat().st_size, part.stat().st_mtime_ns) for part in _parts(path)]
    inputs = (states, settings.model_dump_json(), detection_key(settings), version("unbraid"))
    # day-1/a.mp4 is not day-2/a.mp4.
    folder = recipe.folder / f"{path.name}-{hashlib.sha256(bytes(path.parent)).hexdigest()[:6]}"
    return _Source(path, settings, folder, hashlib.sha256(repr(inputs).encode()).hexdigest())


def _tracked(source: _Source) -> TrackFile:
    if source.needs_tracking:
        try:
            run = run_stages(source.path, None, source.settings, silent)
        except InputError as error:
            name = source.path.name
            raise InputError(str(error) if name in str(error) else f"{name}: {error}") from None
        (source.tracks / _STAMP).unlink(missing_ok=True)
        run.save(source.tracks)
        with atomic_write(source.tracks / _STAMP) as file:
            file.write(source.stamp.encode())
    return tracks_in(source.tracks, source.settings.fps)


def _extent(layout: Layout, source: _Source) -> tuple[float, ...]:
    """The seconds that are measured, and how far right and down the boxes reach."""
    file = _tracked(source)
    timeline, trial = question_about(file, layout).timeline, layout.trial
    far_corner = (file.tracks.box[:, :2] + file.tracks.box[:, 2:]).max(axis=0, initial=1)
    return min(len(timeline) / timeline.fps, (trial and trial.length_s) or np.inf), *far_corner


def _measured(layout: Layout, bin_s: float, common_ground: Floats, source: _Source) -> MeasuredRun:
    """Files that state no picture's size share a ground, so that their heat maps lie over each other."""
    file = tracks_in(source.tracks, source.settings.fps)
    record, question = _record_in(source.tracks), replace(question_about(file, layout), bin_s=bin_s)
    grounds = [np.array(arena.outline) for arena in record.settings.arenas]
    if not question.layout.picture_size:
        grounds = grounds or [common_ground] * max(1, file.tracks.arena.max(initial=0))
    measures = measure_run(file.tracks, question, dict(enumerate(record.doubts)), grounds)
    warnings = dict.fromkeys([*record.warnings, *file.warnings, *measures.warnings])
    return MeasuredRun(source.path.name, replace(measures, warnings=list(warnings)), file.verdict)


class _Arenas(BaseModel):
    arenas: list[Arena] = []


class _Record(BaseModel):
    """What a study takes from a run.json."""

    settings: _Arenas = _Arenas()
    doubts: list[Doubt] = []
    warnings: list[str] = []


def _record_in(source: Path) -> _Record:
    """That of a `track` folder, or of one of its files."""
    folder = source.parent if source.name in ("tracks.txt", "tracks.csv", "detailed.csv") else source
    if not (path := folder / "run.json").is_file():
        return _Record()
    try:
        return _Record.model_validate_json(text_of(path.read_bytes(), str(path)))
    except ValueError:
        raise InputError(f"{path} is damaged: its doubts or its arenas cannot be read.") from None


@contextmanager
def _workers(count: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """A `map` that uses so many processes."""
    if count == 1:
        yield map
        return
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"))
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)


def _gathered(results: Iterator[Any], count: int, stage: str, progress: Progress) -> list[Any]:
    found: list[Any] = []
    progress(stage, 0)
    for result in results:
        found.append(result)
        progress(stage, len(found) / count)
    return found
