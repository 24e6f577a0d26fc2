"""How long a study's page takes once its runs are measured. `python -m benchmarks.study_page`"""

import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import django
import numpy as np

from benchmarks.installation import Installation
from tracking.analytics.study import Question
from tracking.core.layout import Layout
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.studies.run_measures import RunMeasures, measure_run

SIZES = (20, 200)
FRAMES, FPS, SIDE_PX, DOUBTS = 1500, 5, 400, 20


def main() -> None:
    """Print the processor time of the page at each number of videos, and its ratio to the first."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            Installation(Path(folder)).environment, DJANGO_SETTINGS_MODULE="tracker_site.settings"
        )
        django.setup()
        from tracker_site.operations.schema import bring_up_to_date

        bring_up_to_date()
        times_s = [_page_time_s(size) for size in SIZES]
    for size, time_s in zip(SIZES, times_s, strict=True):
        print(f"{size:4} videos: {time_s:.2f} s, {time_s / times_s[0]:.1f} times the first")


def _measures(random: np.random.Generator) -> RunMeasures:
    """Those of a wandering animal and four zones."""
    corners = np.abs(np.cumsum(random.normal(0, 4, (FRAMES, 2)), axis=0)) % SIDE_PX
    tracks = Tracks.of(np.arange(FRAMES) + 1, 1, np.c_[corners, np.full((FRAMES, 2), 20)])
    zones = [{"name": f"z{x}", "points": [(x, 0), (x + 99, 0), (x, SIDE_PX)]} for x in range(0, SIDE_PX, 100)]
    timeline = Scene.blank(SIDE_PX, SIDE_PX, FRAMES, FPS).timeline
    return measure_run(tracks, Question(timeline, Layout.model_validate({"zones": zones}), 30), {})


def _page_time_s(size: int) -> float:
    from django.test import Client

    from tracker_site.footage.models import Video
    from tracker_site.runs.models import Run
    from tracker_site.studies.services import create_study
    from tracker_site.studies.standing import Standing
    from tracker_site.teams.accounts import add_user

    user, random = add_user(f"user{size}")[0], np.random.default_rng(0)
    team, usual = user.memberships.get().team, _measures(random)
    facts = {"width": SIDE_PX, "height": SIDE_PX, "frame_count": FRAMES, "size_bytes": 0, "fps": FPS}
    for number in range(size):
        video = Video.objects.create(team=team, name=f"{number}.mp4", duration_s=FRAMES / FPS, **facts)
        Run.objects.create(team=team, video=video, status="done")
    rows = [
        {"file": str(number), "subject": f"m{number // 2}", "group": "abc"[number // 2 % 3]}
        for number in range(size)
    ]
    study = create_study(team, "Benchmark", [], rows)
    for run, key in Standing(study).keys.items():
        values = usual.values * random.uniform(0.5, 1.5)
        by_doubt = values * random.uniform(0.95, 1.05, (DOUBTS, 1))
        own = replace(usual, values=values, doubts=[(each, 0) for each in range(DOUBTS)], by_doubt=by_doubt)
        study.kept.create(run=run, key=key, data=own.to_bytes())
    client = Client(headers={"Host": "localhost"})
    client.force_login(user)
    client.get(study.get_absolute_url())
    began = time.process_time()
    assert "b less a" in client.get(study.get_absolute_url()).text
    return time.process_time() - began


if __name__ == "__main__":
    main()
