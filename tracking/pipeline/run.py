"""The whole pipeline in one call."""

import json
import os
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tracking.audit.evidence import AuditEvidence, Detected
from tracking.audit.sampler import MovementSampler
from tracking.core.chunks import Chunk
from tracking.core.detection_rows import DetectionRows
from tracking.core.detections import Detections
from tracking.core.errors import InputError
from tracking.core.machine import release_memory
from tracking.core.progress import Progress, silent
from tracking.core.result import Doubt, Result
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.core.verdict import Verdict
from tracking.detection.from_file.boxes import prepared, scene_of
from tracking.formats.atomic import atomic_write
from tracking.formats.reading import Source, name_of, read_detections
from tracking.formats.track_file import TrackFile
from tracking.formats.witnesses import Extent
from tracking.formats.writing import write_tracks
from tracking.pipeline import notebook
from tracking.pipeline.sources import (
    Surveys,
    fused,
    model_for,
    picture_like,
    survey_model,
    unless_camera_moves,
)
from tracking.pipeline.stages import PIXEL_SIZE, chunk_spans, link, observe, survey_footage
from tracking.pipeline.warming import load_later_stages
from tracking.settings import Settings
from tracking.trackers.catalogue import TRACKERS
from tracking.video.footage import open_footage

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure

FilePath = str | os.PathLike[str]
_PLAIN_BYTES = 200_000_000
"""So much of the waiting chunks is not worth the time to compress it."""


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """A finished run of the pipeline."""

    name: str
    settings: Settings
    scene: Scene
    result: Result
    verdict: Verdict
    """Whether the tracks can be trusted."""
    seconds: dict[str, float]
    """Per stage."""
    detections: DetectionRows
    """What the tracker was given."""

    @property
    def tracks(self) -> Tracks:
        """Who was where."""
        return self.result.tracks

    @property
    def classes(self) -> Mapping[int, str]:
        """The class of each track that has one, by id."""
        return self.result.classes

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        """The moments worth a look, most doubtful first."""
        return self.result.doubts

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the user should know about this result."""
        return self.result.warnings

    def as_file(self) -> TrackFile:
        """What reading its saved folder would give."""
        scene = self.scene
        return TrackFile(
            self.name,
            "csv",
            self.tracks,
            timeline=scene.timeline if scene.timeline.has_rate else None,
            metres_per_px=float(scene.model.get(PIXEL_SIZE, 0)) or None,
            size=(scene.width, scene.height) if "survey" in self.seconds else None,
            frames=(scene.first_frame, scene.last_frame),
            warnings=self.warnings,
            verdict=self.verdict,
            classes=self.classes,
            camera_moves=scene.camera_moves,
        )

    def to_dataframe(self) -> "pd.DataFrame":
        """A row for each track and frame, as in tracks.csv, with all else that is known of it."""
        return notebook.dataframe_of(self.as_file())

    def plot(self) -> "Figure":
        """The paths over the empty scene, as a Plotly figure."""
        return notebook.figure_of(self.as_file(), self.scene.picture)

    def __repr__(self) -> str:
        return "\n".join(f"{title}: {text}" for title, text in self._summary().items())

    def _repr_html_(self) -> str:
        return notebook.as_html(self._summary())

    def _summary(self) -> dict[str, str]:
        scene = self.scene
        rate = f", at {scene.fps:g} a second" if scene.timeline.has_rate else ""
        return {
            "Run": f"{self.name}, by {self.settings.tracker}",
            "Frames": f"{scene.first_frame:,} to {scene.last_frame:,}{rate}",
            "Tracks": f"{len(self.tracks.rows_by_id()):,}, with {len(self.tracks):,} boxes",
            "Verdict": " ".join([f"{self.verdict.level}.", *(each.text for each in self.verdict.reasons)]),
            "Time taken": f"{sum(self.seconds.values()):.1f} s",
        } | ({"Warnings": " ".join(self.warnings)} if self.warnings else {})

    def save(self, folder: FilePath) -> None:
        """Write tracks.txt, tracks.csv, detailed.csv and run.json. None is replaced until all are written."""
        folder = Path(folder)
        folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as files:
            for name, format_name in (
                ("tracks.txt", "mot"),
                ("tracks.csv", "csv"),
                ("detailed.csv", "detailed"),
            ):
                file = files.enter_context(atomic_write(folder / name))
                write_tracks(file, format_name, self.tracks, self.scene.timeline, classes=self.classes)
            record = json.dumps(self._record(), indent=1)
            files.enter_context(atomic_write(folder / "run.json")).write(record.encode())

    def _record(self) -> dict[str, Any]:
        scene = self.scene
        size: dict[str, Any] = {"width": scene.width, "height": scene.height, "frames": len(scene.timeline)}
        size["fps"] = scene.fps if scene.timeline.has_rate else None
        if metres_per_px := self.as_file().metres_per_px:
            size["metres_per_px"] = metres_per_px
        if len(pauses := scene.timeline.pauses):
            size["pauses"] = [
                (frame, *scene.timeline.times_s[frame - 1 : frame + 1]) for frame in pauses.tolist()
            ]
        return {
            "version": version("unbraid"),
            "input": {"name": self.name} | size | ({"camera_moves": True} if scene.camera_moves else {}),
            "settings": self.settings.model_dump(mode="json", exclude_defaults=True),
            "seconds": self.seconds,
            "warnings": self.warnings,
            "verdict": self.verdict.to_json(),
            "trial": [finalist.summary() for finalist in scene.trial],
            "diagnostics": dict(self.result.diagnostics),
            "doubts": [vars(doubt) for doubt in self.doubts],
        }


def run_stages(
    video: FilePath | Sequence[FilePath] | None,
    detections: Source | None,
    chosen: Settings,
    progress: Progress,
    background: FilePath | None = None,
) -> Run:
    """Survey, detect, track and audit, in a row."""
    seconds: dict[str, float] = {}
    descriptors = TRACKERS[chosen.tracker].descriptors
    with (
        observed(video, detections, chosen, descriptors, progress, seconds, background) as (
            found,
            scene,
            sampler,
        ),
        ThreadPoolExecutor(1) as meanwhile,
    ):
        movement = meanwhile.submit(lambda: sampler.movement() if sampler else None)
        with _timed(seconds, "track"):
            result = link(found, scene, chosen, progress)
        with _timed(seconds, "audit"):
            from tracking.pipeline.auditing import audited

            evidence = AuditEvidence(movement.result(), Detected.sampled(found, scene))
            result, verdict = audited(result, scene, chosen, evidence)
    name = _paths(video)[0].name if video is not None else name_of("" if detections is None else detections)
    return Run(
        name, chosen, scene, result, verdict, seconds, DetectionRows(**found.columns(), classes=found.classes)
    )


@contextmanager
def observed(
    video: FilePath | Sequence[FilePath] | None,
    detections: Source | None,
    settings: Settings,
    descriptors: Sequence[str],
    progress: Progress = silent,
    seconds: dict[str, float] | None = None,
    background: FilePath | None = None,
) -> Iterator[tuple[Detections, Scene, MovementSampler | None]]:
    """All that comes before the tracker. Masks and descriptors can be read until the block ends."""
    seconds = {} if seconds is None else seconds
    if background is not None and (video is None or detections is not None):
        raise InputError("A picture of the background serves the detector, which boxes from a file replace.")
    model = model_for(settings, has_boxes=detections is not None or video is None)
    if video is None:
        if detections is None:
            raise InputError("Give a video, a file of detections, or both.")
        file = read_detections(detections)
        scene = scene_of(file.boxes, settings, file.size, file.timeline)
        yield prepared(file.boxes, settings, (scene.first_frame, scene.last_frame)), scene, None
        return
    with _timed(seconds, "survey"), ThreadPoolExecutor(1) as meanwhile:
        footage, given = open_footage(_paths(video), fps=settings.fps), None
        if detections is not None:
            given = read_detections(detections, video=Extent.of(footage)).boxes
        loading = meanwhile.submit(load_later_stages, settings.tracker, model)
        empty = None if background is None else picture_like(footage, Path(background))
        surveyed = unless_camera_moves(
            lambda: survey_footage(footage, settings, progress, given, empty), bool(model)
        )
        loading.result()
        by_model = survey_model(footage, settings, model, surveyed, progress) if model else None
        surveys = Surveys(surveyed, by_model)
    sampler = MovementSampler(footage, next(filter(None, surveys)))
    footage.on_frame = sampler.keep
    with tempfile.TemporaryDirectory(prefix="unbraid-") as scratch:
        with _timed(seconds, "detect"):
            detector = partial(observe, footage, settings=settings, descriptors=descriptors, given=given)
            blobs = _observe_all(detector, surveys.for_blobs, Path(scratch, "detect"), progress)
            recognise = partial(detector, model=model)
            boxes = _observe_all(recognise, surveys.for_boxes, Path(scratch, "recognise"), progress)
        found, scene = fused(surveys, blobs, boxes, settings)
        del blobs, boxes
        release_memory()
        yield found, scene, sampler


def _paths(video: FilePath | Sequence[FilePath]) -> list[Path]:
    return [Path(video)] if isinstance(video, str | os.PathLike) else [Path(file) for file in video]


def _observe_all(
    detector: Callable[..., Chunk], scene: Scene | None, folder: Path, progress: Progress
) -> Detections | None:
    """Chunks wait in a folder named after the stage, so that a long video's masks never fill the memory."""
    if scene is None:
        return None
    folder.mkdir()
    spans, written = chunk_spans(scene), 0
    frames = scene.last_frame - scene.first_frame + 1
    for index, (first, last) in enumerate(spans):

        def report(stage: str, done: float, first: int = first, last: int = last) -> None:
            progress(folder.name, (first - scene.first_frame + done * (last - first + 1)) / frames)

        chunk = detector(scene, span=(first, last), progress=report)
        written += (folder / str(index)).write_bytes(chunk.to_bytes(compressed=written > _PLAIN_BYTES))
    progress(folder.name, 1.0)
    release_memory()
    return Detections.from_stored(lambda i: (folder / str(i)).read_bytes(), len(spans))


@contextmanager
def _timed(seconds: dict[str, float], stage: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    seconds[stage] = round(time.perf_counter() - start, 3)
