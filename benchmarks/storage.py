"""Storing a million boxes and reading ten seconds of them, against a table with one row per box."""

import os
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import django
import numpy as np

from benchmarks.installation import Installation, chosen_servers
from tracking import simulation
from tracking.core.tracks import Tracks

FPS, SECONDS, WINDOW_S = 25, 2100, 10


def main() -> None:
    """Print both ways' times, and their ratios."""
    world = simulation.crowd(at_once=20, seconds=SECONDS, fps=FPS)
    truth = world.truth
    # Measured boxes are noisy in every digit, and so compress far worse than the truth's.
    tracks = Tracks.of(
        truth.frame, truth.id, truth.box + np.random.default_rng(0).normal(size=truth.box.shape)
    )
    with tempfile.TemporaryDirectory() as folder:
        environment = Installation(Path(folder), chosen_servers()).environment
        os.environ.clear()
        os.environ.update(environment, DJANGO_SETTINGS_MODULE="tracker_site.settings")
        django.setup()
        ours, rows = _in_blocks(world, tracks), _in_rows(tracks)
    print(f"{len(tracks):,} boxes{'':14}blocks      rows   ratio")
    for name, in_blocks, in_rows in zip(("store all, ms", "read 10 s, ms"), ours, rows, strict=True):
        print(f"{name:25}{1000 * in_blocks:10.1f}{1000 * in_rows:10.1f}{in_blocks / in_rows:8.2f}")


def _in_blocks(world: simulation.World, tracks: Tracks) -> tuple[float, float]:
    from tracker_site.operations.schema import bring_up_to_date

    bring_up_to_date()
    from tracker_site.footage.models import Video
    from tracker_site.runs.results import stored_tracks
    from tracker_site.runs.services import import_run
    from tracker_site.teams.models import Team

    size = {"width": world.width, "height": world.height, "frame_count": world.frame_count, "size_bytes": 0}
    video = Video.objects.create(team=Team.objects.create(), fps=FPS, duration_s=SECONDS, **size)
    scene = world.scene()
    store_s = _seconds(lambda: import_run(video, tracks, scene=scene))
    run = video.runs.get()
    return store_s, _window_s(lambda first, last: stored_tracks(run, first, last))


def _in_rows(tracks: Tracks) -> tuple[float, float]:
    from django.db import connection, transaction

    def store() -> None:
        with transaction.atomic():
            rows = zip(tracks.frame.tolist(), tracks.id.tolist(), *tracks.box.T.tolist(), strict=True)
            cursor.executemany("INSERT INTO boxes VALUES (%s, %s, %s, %s, %s, %s)", list(rows))

    def read(first: int, last: int) -> object:
        cursor.execute("SELECT * FROM boxes WHERE frame BETWEEN %s AND %s", [first, last])
        return np.array(cursor.fetchall())

    with connection.cursor() as cursor:
        sides = ", ".join(f"{side} double precision" for side in "xywh")
        cursor.execute(f"CREATE TABLE boxes (frame integer, id integer, {sides}, PRIMARY KEY (frame, id))")
        return _seconds(store), _window_s(read)


def _window_s(read: Callable[[int, int], object]) -> float:
    """The 95th percentile, over windows at random places."""
    firsts = np.random.default_rng(1).integers(1, (SECONDS - WINDOW_S) * FPS, 200).tolist()
    times_s = [_seconds(partial(read, first, first + WINDOW_S * FPS - 1)) for first in firsts]
    return statistics.quantiles(times_s, n=20)[-1]


def _seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


if __name__ == "__main__":
    main()
