"""Track and score every sequence, each in a process of its own."""

import re
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from tracking.core.errors import InputError
from tracking.core.machine import usable_cores
from tracking.evaluation.scores import Tally
from tracking.formats.atomic import atomic_write
from tracking.formats.reading import Hinted
from tracking.formats.writing import write_tracks
from tracking.pipeline.benchmark.sequences import AS_MOT, Sequence, results_in
from tracking.pipeline.run import observed
from tracking.pipeline.stages import link
from tracking.settings import Settings, read_settings
from tracking.trackers.catalogue import TRACKERS, plugged_in

Tallies = dict[str, dict[str, Tally]]
"""By tracker, then by sequence. A sequence without labels has none."""


@dataclass(frozen=True)
class Bench:
    """What is to be done to each sequence."""

    trackers: list[str]
    results: Mapping[str, Path]
    """Folders of results that exist, by their names."""
    settings: Mapping[str, Any]
    boxes_only: bool
    scratch: Path

    def settings_for(self, tracker: str) -> Settings:
        """Raises for an unknown tracker or setting."""
        return read_settings({**self.settings, "tracker": plugged_in(tracker)})

    def __call__(self, sequence: Sequence) -> tuple[dict[str, Tally], list[str]]:
        """Each tracker's tally, and the warnings."""
        files = {name: folder / f"{sequence.name}.txt" for name, folder in self.results.items()}
        own = {name: self.scratch / folder_name(name) / f"data/{sequence.name}.txt" for name in self.trackers}
        warnings = self._track(sequence, own) if own else []
        files = own | files if sequence.has_labels else {}
        return {name: sequence.score(path) for name, path in files.items()}, warnings

    def _track(self, sequence: Sequence, files: Mapping[str, Path]) -> list[str]:
        """The sequence is detected and described once, for all trackers."""
        chosen = {name: self.settings_for(name) for name in files}
        descriptors = sorted({each for name in files for each in TRACKERS[name].descriptors})
        boxes = sequence.detections and Hinted(sequence.detections, AS_MOT)
        video = sequence.folder if sequence.has_pictures and not (boxes and self.boxes_only) else None
        if not (video or boxes):
            raise InputError(f"{sequence.folder} has neither det/det.txt nor pictures to track.")
        warnings: list[str] = []
        with observed(video, boxes, next(iter(chosen.values())), descriptors) as (found, scene, _):
            for name, path in files.items():
                result = link(found, scene, chosen[name])
                warnings += (f"{sequence.name}: {warning}" for warning in result.warnings)
                with atomic_write(path) as file:
                    write_tracks(file, "mot", result.tracks)
        return warnings


def run_benchmark(
    sequences: list[Sequence],
    trackers: list[str],
    result_folders: list[Path],
    settings: Mapping[str, Any],
    boxes_only: bool,
    out: Path | None,
    done: Callable[[Sequence, list[str]], None],
) -> Tallies:
    """Run and score. Nothing is written into `out` unless all goes well. `done` hears of each sequence."""
    found = [each for folder in result_folders for each in results_in(folder, sequences).items()]
    names = [*trackers, *(name for name, _ in found)]
    if len({folder_name(name).lower() for name in names}) < len(names):
        raise InputError(f"Two of the trackers and results have one name: {', '.join(names)}.")
    tallies: Tallies = {name: {} for name in names}
    with tempfile.TemporaryDirectory(prefix="unbraid-") as scratch:
        bench = Bench(trackers, dict(found), settings, boxes_only, Path(scratch))
        for tracker in trackers:
            bench.settings_for(tracker)
        workers = min(usable_cores(), len(sequences)) if trackers else 1
        with ProcessPoolExecutor(workers, get_context("spawn")) as pool:
            answers = pool.map(bench, sequences) if workers > 1 else map(bench, sequences)
            for sequence, (own, warnings) in zip(sequences, answers, strict=True):
                for name, tally in own.items():
                    tallies[name][sequence.name] = tally
                done(sequence, warnings)
        if out is not None:
            for name in map(folder_name, trackers):
                _keep(Path(scratch, name, "data"), out, name)
            for name, data in found:
                _zip([data / f"{each.name}.txt" for each in sequences], out / f"{folder_name(name)}.zip")
    return tallies


def folder_name(tracker: str) -> str:
    """A tracker's name as any file system takes it."""
    return re.sub(r"[:/\\]", "-", tracker)


def _keep(data: Path, out: Path, name: str) -> None:
    files = sorted(data.iterdir())
    for path in files:
        with path.open("rb") as source, atomic_write(out / name / "data" / path.name) as file:
            shutil.copyfileobj(source, file)
    _zip(files, out / f"{name}.zip")


def _zip(files: list[Path], path: Path) -> None:
    """As MOTChallenge takes it: each sequence's file, in no folder."""
    with atomic_write(path) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for each in files:
            archive.write(each, each.name)
