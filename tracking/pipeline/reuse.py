"""The settings of an earlier run, for other footage."""

import json
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any

from tracking.core.errors import InputError
from tracking.core.picture_size import have_one_shape
from tracking.pipeline.setting_values import EXAMPLES, Values, enlarged, in_pixels, values_of
from tracking.settings import read_settings, settings_in
from tracking.video.footage import open_footage

_OF_ONE_VIDEO = ("fps", "start_s", "end_s", EXAMPLES)


def settings_for(
    video: Sequence[Path], path: Path | None, overridden: Collection[str], warn: Callable[[str], None]
) -> Values:
    """The values in a file of settings, as far as they hold for this video. Each change is told to `warn`.

    Of the run.json of another video, the rate, trim and examples are left out, and what is in pixels is
    scaled, or refused if the picture has another shape. Names in `overridden` get another value anyway.
    Without a video, all is taken, since nothing tells the rate of a file of detections.
    """
    values = settings_in(path)
    if path is None or (earlier := _input_of(path)) is None:
        return values
    values = values_of(read_settings(values))
    taken = {name: value for name, value in values.items() if not {name, name.split(".")[-1]} & {*overridden}}
    own = " ".join(f"--set {name}={_typed(taken[name])}" for name in _OF_ONE_VIDEO if name in taken)
    if not video:
        if own:
            warn(f"From {path} come also the rate and the trim of {earlier['name']}: {own}.")
        if shapes := ", ".join(in_pixels(taken)):
            warn(f"{path} gives {shapes} for a picture of {earlier['width']} x {earlier['height']} pixels.")
        return values
    if not (own or in_pixels(taken)):
        return taken
    footage = open_footage(list(video))
    before, now = (earlier["width"], earlier["height"]), (footage.width, footage.height)
    if (earlier["name"], earlier["frames"], before) == (video[0].name, len(footage.timeline), now):
        return values
    if own:
        warn(f"Left out what in {path} holds only for {earlier['name']}. To use it here too, add {own}.")
    if (shapes := ", ".join(in_pixels(taken))) and before != now:
        sizes = "from {} x {} to {} x {} pixels".format(*before, *now)
        if not have_one_shape(before, now):
            raise InputError(
                f"{path} holds {shapes}, which cannot be scaled {sizes}: {video[0].name} has another shape. "
                "Give new values with --set."
            )
        warn(f"Scaled {sizes}: {shapes} of {path}.")
        taken = enlarged(taken, now[0] / before[0])
    return {name: value for name, value in taken.items() if name not in _OF_ONE_VIDEO}


def _typed(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else json.dumps(value, separators=(",", ":"))


def _input_of(path: Path) -> dict[str, Any] | None:
    """What a run.json says of its footage; None for a plain file of settings."""
    earlier = json.loads(path.read_bytes()).get("input")
    is_whole = isinstance(earlier, dict) and all(
        earlier.get(key) for key in ("name", "width", "height", "frames")
    )
    return earlier if is_whole else None
