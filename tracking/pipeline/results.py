"""The tracks that are scored, measured, counted or converted, wherever they are."""

from tracking.formats.reading import Source, read_tracks
from tracking.formats.track_file import TrackFile
from tracking.pipeline.run import Run


def tracks_in(source: Source | Run, fps: float | None = None) -> TrackFile:
    """The tracks of a file, a folder, a table or a run that was not saved."""
    if not isinstance(source, Run):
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
