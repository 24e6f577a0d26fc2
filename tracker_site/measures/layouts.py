"""Reading and changing what users add: layouts, start times, labels and classes."""

from collections.abc import Iterable, Mapping
from typing import IO

from django.contrib.auth.models import User
from django.db import transaction
from django.template.defaultfilters import pluralize
from pydantic import ValidationError

from tracker_site.edits.reading import track_classes
from tracker_site.edits.services import Proposal, make_edit
from tracker_site.footage.models import Video
from tracker_site.measures.models import CountAmendments, VideoSetup
from tracker_site.runs.models import Run
from tracking.analytics.bins import read_clock
from tracking.analytics.classes import class_names
from tracking.core.calibration import KnownLength
from tracking.core.errors import InputError
from tracking.core.layout import SHAPE_LISTS, Layout, checked_layout
from tracking.core.options import cause_of
from tracking.core.picture_size import have_one_shape
from tracking.corrections.edits import Classify
from tracking.corrections.log import Conflict
from tracking.formats.layout_file import read_layout
from tracking.formats.small_files import read_small_file
from tracking.formats.tsai import read_tsai

MOST_LABELS = 30
LONGEST_LABEL = 200


def setup_of(video: Video) -> VideoSetup:
    """The video's set-up, which is blank and unsaved until someone changes it."""
    return VideoSetup.objects.filter(video=video).first() or VideoSetup(video=video)


def setups_of(videos: Iterable[Video]) -> list[VideoSetup]:
    """The same for many videos, in one query."""
    videos = list(videos)
    stored = VideoSetup.objects.select_related("video").in_bulk([video.pk for video in videos])
    return [stored.get(video.pk) or VideoSetup(video=video) for video in videos]


def layout_of(video: Video, setup: VideoSetup | None = None) -> Layout:
    """The video's layout. If none was drawn, it holds only the scale that the file states."""
    drawn = (setup or setup_of(video)).layout
    if not drawn and video.metres_per_px:
        return Layout(calibration=KnownLength.of_pixel(video.metres_per_px)).fitted_to(
            video.width, video.height
        )
    return checked_layout(drawn).fitted_to(video.width, video.height)


@transaction.atomic
def set_layout(
    video: Video, layout: Layout, *, over_revision: int | None = None, user: User | None = None
) -> int:
    """Replace the layout, scaled to the video's picture, and give its new revision.

    Where a `user` renames a size class, the tracks that were put into it follow, by edits in their name.
    """
    setup = locked_setup(video)
    if over_revision not in (None, setup.revision):
        raise Conflict("Someone changed this layout meanwhile. Reload the page to see it.")
    layout = layout.fitted_to(video.width, video.height)
    _follow_renamed_lines(video, layout_of(video, setup), layout)
    if user:
        _follow_renamed_classes(video, user, layout_of(video, setup), layout)
    setup.layout = layout.model_dump(mode="json")
    setup.revision += 1
    setup.save()
    return setup.revision


def layout_with_file(video: Video, file: IO[bytes]) -> Layout:
    """A saved layout, fitted to the video; or the video's own, with a Tsai file as its calibration."""
    is_xml = read_small_file(file, "a layout or a calibration")[1].startswith("<")
    file.seek(0)
    if not is_xml:
        return read_layout(file).fitted_to(video.width, video.height)
    camera = read_tsai(file, (video.width, video.height))
    # Only the feet are on the ground that such a camera was calibrated for.
    return layout_of(video).model_copy(update={"calibration": camera, "anchor": "feet"})


def takes_the_scale(target: Video, source: Video) -> bool:
    """Whether a calibration of the source holds for the target too."""
    return have_one_shape((source.width, source.height), (target.width, target.height))


@transaction.atomic
def copy_layout(source: Video, targets: Iterable[Video]) -> None:
    """Give each target a copy, which can then be nudged. One of another shape keeps its own calibration."""
    layout = layout_of(source)
    for target in targets:
        if not takes_the_scale(target, source):
            shapes = layout.model_copy(update={"calibration": None}).fitted_to(target.width, target.height)
            set_layout(target, shapes.model_copy(update={"calibration": layout_of(target).calibration}))
        elif target != source:
            set_layout(target, layout)


def contents(layout: Layout) -> str:
    """What was put into a layout, in words; nothing for an empty one."""
    counts = {kind.removesuffix("s"): len(getattr(layout, kind)) for kind in SHAPE_LISTS}
    counts["class" if layout.scheme else "size class"] = len(class_names(layout))
    parts = [
        f"{n} {noun}{pluralize(n, 'es' if noun.endswith('s') else 's')}" for noun, n in counts.items() if n
    ]
    return ", ".join(parts + ["a scale"] * bool(layout.calibration))


@transaction.atomic
def describe(video: Video, *, start: str | None = None, labels: Mapping[str, str] | None = None) -> None:
    """Replace the start time, the labels, or both. An empty text takes one away."""
    setup = locked_setup(video)
    if start is not None:
        setup.start = read_clock(start).isoformat() if start.strip() else ""
    if labels is not None:
        pairs = [(_plain(name), _plain(value)) for name, value in labels.items()]
        setup.labels = [(name, value) for name, value in pairs if name and value]
        if len(setup.labels) > MOST_LABELS:
            raise InputError(f"A video takes at most {MOST_LABELS} labels.")
    setup.save()


def correct_class(run: Run, user: User, track: int, name: str) -> None:
    """Put a track into one of the layout's classes, or any if it has none. No name takes the choice back."""
    if name and name not in (class_names(layout_of(run.video)) or [name]):
        raise InputError(f"The layout has no class called {name!r}.")
    try:
        edit = Classify(track=track, name=name)
    except ValidationError as error:
        raise InputError(f"{cause_of(error.errors()[0]).capitalize()}.") from None
    make_edit(run, user, Proposal(edit=edit))


def locked_setup(video: Video) -> VideoSetup:
    """The video's set-up, which nobody else can change until the transaction ends."""
    return VideoSetup.objects.select_for_update().get_or_create(video=video)[0]


def _follow_renamed_lines(video: Video, before: Layout, after: Layout) -> None:
    """Amendments name their line, so they take its new name."""
    named, kept = {line.points: line.name for line in after.lines}, {line.name for line in after.lines}
    gone = [line for line in before.lines if line.name not in kept and line.points in named]
    renamed = {line.name: named[line.points] for line in gone}
    for row in CountAmendments.objects.select_for_update().filter(run__video=video) if renamed else ():
        for crossing in (*row.values.get("removed", ()), *row.values.get("added", ())):
            crossing |= {
                key: renamed[crossing[key]] for key in ("line", "destination") if crossing.get(key) in renamed
            }
        row.save()


def _follow_renamed_classes(video: Video, user: User, before: Layout, after: Layout) -> None:
    """A size class was renamed if its name is gone, and a new one begins at its size."""
    old, new = ({each.from_px: each.name for each in layout.size_classes} for layout in (before, after))
    gone, come = {*old.values()} - {*new.values()}, {*new.values()} - {*old.values()}
    renamed = {name: new[size] for size, name in old.items() if name in gone and new.get(size) in come}
    for run in video.runs.filter(log_entries__isnull=False).distinct() if renamed else ():
        for track, name in track_classes(run).chosen.items():
            if name in renamed:
                make_edit(run, user, Proposal(edit=Classify(track=track, name=renamed[name])))


def _plain(text: str) -> str:
    text = " ".join(text.split())
    if len(text) > LONGEST_LABEL or any(character < " " for character in text):
        raise InputError(f"A label is plain text of at most {LONGEST_LABEL} characters.")
    return text
