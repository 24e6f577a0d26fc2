"""The tracks that are scored, measured, counted or converted, wherever they are."""

from tracking.formats.reading import Source, read_tracks
from tracking.formats.track_file import TrackFile
from tracking.pipeline.run import Run


def tracks_in(source: Source | Run, fps: float | None = None) -> TrackFile:
    """The tracks of a file, a folder, a table or a run that was not saved."""
    return (source.as_file() if isinstance(source, Run) else read_tracks(source)).at_rate(fps)
