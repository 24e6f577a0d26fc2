"""Putting a ready-made result into an installation, without tracking there."""

import pickle

from benchmarks.installation import Installation
from tracking.core.result import Result
from tracking.core.tracks import Tracks

_IMPORT = """
import pickle, pathlib
from tracker_site.footage.truth import store_truth
from tracker_site.runs.services import import_run
from tracking.formats.track_file import TrackFile
video_id, result, truth = pickle.loads(pathlib.Path({path!r}).read_bytes())
video = Video.objects.get(id=video_id)
if truth is not None:
    store_truth(video, TrackFile("truth", "csv", truth))
print(import_run(video, result).id)
"""


def add_result(site: Installation, video_id: str, result: Result, truth: Tracks | None = None) -> str:
    """Make the result a finished run of the video, and return the run's id."""
    path = site.folder / f"{video_id}.pickle"
    path.write_bytes(pickle.dumps((video_id, result, truth)))
    return site.python(_IMPORT.format(path=str(path)))
