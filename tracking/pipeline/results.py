"""The tracks that are scored, measured, counted or converted, wherever they are."""

from os import PathLike

from tracking.formats.reading import read_tracks
from tracking.formats.track_file import TrackFile
from tracking.pipeline.run import FilePath, Run


def tracks_in(source: FilePath | Run, fps: float | None = None) -> TrackFile:
    """The tracks of a file, a folder or a run that was not saved."""
    if isinstance(source, str | PathLike):
        return read_tracks(source).at_rate(fps)
    scene = source.scene
    return TrackFile(
        source.name,
        "csv",
        source.tracks,
        timeline=scene.timeline,
        size=(scene.width, scene.height) if "survey" in source.seconds else None,
        frames=(scene.first_frame, scene.last_frame),
    ).at_rate(fps)
