"""What an edit costs as a run's log grows. `python -m benchmarks.edit_log`"""

import os
import tempfile
import time
from pathlib import Path

import django
import numpy as np

from benchmarks.installation import Installation
from tracking.core.tracks import Tracks

FRAMES, OBJECTS = 3000, 20
LENGTHS = (100, 1000, 10_000)
TIMED = 30


def main() -> None:
    """Print the processor time of a swap at each length of the log, and its ratio to the first."""
    with tempfile.TemporaryDirectory() as folder:
        environment = Installation(Path(folder)).environment
        os.environ.update(environment, DJANGO_SETTINGS_MODULE="tracker_site.settings")
        django.setup()
        times_s = _swap_times_s()
    for length, time_s in zip(LENGTHS, times_s, strict=True):
        print(f"After {length:6,} edits: {1000 * time_s:5.1f} ms, {time_s / times_s[0]:.2f} of the first")


def _swap_times_s() -> list[float]:
    from tracker_site.operations.schema import bring_up_to_date

    bring_up_to_date()
    from tracker_site.edits.models import LogEntry
    from tracker_site.edits.reading import CHANGE, log_of
    from tracker_site.edits.services import Proposal, make_edit
    from tracker_site.footage.models import Video
    from tracker_site.runs.services import import_run
    from tracker_site.teams.accounts import add_user
    from tracking.core.scene import Scene
    from tracking.core.timeline import Timeline
    from tracking.corrections.edits import LAST_FRAME, Swap
    from tracking.corrections.log import Change
    from tracking.corrections.steps import Exchange

    user, random = add_user("ada")[0], np.random.default_rng(0)
    size = {"width": 640, "height": 480, "frame_count": FRAMES, "size_bytes": 0}
    video = Video.objects.create(team=user.memberships.get().team, fps=25, duration_s=FRAMES / 25, **size)
    frame, track = np.indices((FRAMES, OBJECTS)).reshape(2, -1) + 1
    tracks = Tracks.of(frame, track, random.uniform(10, 400, (len(frame), 4)))
    run = import_run(video, tracks, scene=Scene(640, 480, Timeline.steady(FRAMES, 25), 1, FRAMES))

    def swap() -> Swap:
        one, other = (random.permutation(OBJECTS)[:2] + 1).tolist()
        return Swap(track=one, other=other, frame=int(random.integers(2, FRAMES)))

    def entry(number: int, edit: Swap) -> LogEntry:
        change = Change(edit, (Exchange(edit.track, edit.other, edit.frame, LAST_FRAME),))
        stored = CHANGE.dump_python(change, mode="json")
        return LogEntry(run=run, number=number, user=user, action="edit", origin=number, change=stored)

    times_s = []
    for length in LENGTHS:
        LogEntry.objects.bulk_create(entry(n + 1, swap()) for n in range(log_of(run).position, length))
        log_of(run)
        began = time.process_time()
        for _ in range(TIMED):
            make_edit(run, user, Proposal(edit=swap()))
        times_s.append((time.process_time() - began) / TIMED)
    return times_s


if __name__ == "__main__":
    main()
