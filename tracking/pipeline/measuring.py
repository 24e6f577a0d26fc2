"""The tables of measures of a result."""

from dataclasses import replace
from datetime import datetime

from tracking.analytics.bins import read_clock
from tracking.analytics.study import TABLES, Question, Study, study
from tracking.core.amendments import Amendments
from tracking.core.calibration import KnownLength
from tracking.core.errors import InputError
from tracking.core.layout import SHAPE_LISTS, Layout, checked_layout
from tracking.formats.layout_file import read_amendments, read_layout
from tracking.formats.reading import Source
from tracking.formats.track_file import TrackFile
from tracking.formats.units import Scale
from tracking.pipeline.results import tracks_in
from tracking.pipeline.run import FilePath, Run


def measured(
    tracks: Source | Run,
    fps: float | None,
    layout_file: FilePath | None,
    table: str,
    bin_s: float | None,
    start: datetime | str | None,
    *,
    amendments_file: FilePath | None = None,
    with_all_tables: bool = False,
) -> Study:
    """The table, or all of them, with the warnings of the file and of the measures."""
    if table not in TABLES:
        raise InputError(f"There is no table {table!r}; choose from {', '.join(TABLES)}.")
    layout = Layout() if layout_file is None else read_layout(layout_file)
    clock = read_clock(str(start)) if start else None
    file = tracks_in(tracks, fps)
    amendments = Amendments() if amendments_file is None else read_amendments(amendments_file)
    question = replace(question_about(file, layout), bin_s=bin_s, clock=clock, amendments=amendments)
    found = study(file.tracks, question, TABLES if with_all_tables else [table])
    return replace(found, warnings=file.cautions + found.warnings)


def question_about(file: TrackFile, layout: Layout) -> Question:
    """With all that the file says of its footage, and the layout fitted to that."""
    if not len(file.tracks) and file.timeline is None:
        file = file.at_rate(1)
    if file.timeline is None:
        raise InputError(
            f"{file.name} does not say when its frames were taken. Give the frame rate with --fps."
        )
    if file.plan and layout.picture_size is None:
        layout = _on_plan(layout, file.plan)
    layout = layout.fitted_to(*file.size) if file.size else layout
    if file.plan or (file.scale and layout.calibration is None):
        layout = layout.model_copy(update={"calibration": file.scale and file.scale.calibration()})
    if file.metres_per_px and layout.calibration is None:
        layout = layout.model_copy(update={"calibration": KnownLength.of_pixel(file.metres_per_px)})
    return Question(
        file.timeline,
        layout,
        frames=file.frames,
        names=file.names,
        classes=file.classes,
        camera_moves=file.camera_moves,
        has_pixels=file.plan is None,
    )


def _on_plan(layout: Layout, plan: Scale) -> Layout:
    """A layout whose shapes are in a file's own unit, in the pixels of that file's plan."""
    values = layout.model_dump()
    for shape in (shape for kind in SHAPE_LISTS for shape in values[kind]):
        shape["points"] = plan.to_pixels(shape["points"]).tolist()
    return checked_layout(values)
