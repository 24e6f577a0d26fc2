"""The sample: a simulated scene with its exact truth, tracked like any upload."""

import io
from importlib.metadata import version
from pathlib import Path

from django.conf import settings
from django.contrib.auth.models import User
from django.core.files import File, locks
from django.db import transaction

from tracker_site.footage.models import Video
from tracker_site.footage.services import add_video
from tracker_site.footage.truth import set_truth
from tracker_site.runs.models import Run
from tracker_site.runs.services import start_run
from tracker_site.teams.models import Team
from tracking import simulation
from tracking.formats.writing import write_tracks

NAME = "Sample: a town square (simulated)"


def start_sample(team: Team, user: User | None = None) -> Run:
    """Track the sample, which is added to the team's videos unless it is there."""
    video = Video.objects.filter(team=team, is_sample=True).first() or _add_sample(team, user)
    return start_run(video, user=user)


def _add_sample(team: Team, user: User | None) -> Video:
    with rendered().open("rb") as file:
        video = add_video(team, File(file, "sample.mp4"), user, name=NAME)
    world, labels = simulation.sample(), io.BytesIO()
    write_tracks(labels, "mot", world.truth, world.scene().timeline)
    labels.seek(0)
    with transaction.atomic():
        set_truth(video, File(labels, "sample-truth.txt"))
        Video.objects.filter(id=video.id).update(is_sample=True)
    return video


def rendered() -> Path:
    """The sample's video, which is rendered once per release."""
    path = settings.DATA_DIR / "cache" / f"sample-{version('unbraid')}.mp4"
    path.parent.mkdir(exist_ok=True)
    with path.with_suffix(".lock").open("w") as lock:
        locks.lock(lock, locks.LOCK_EX)
        if not path.exists():
            draft = path.with_name("draft.mp4")
            simulation.sample().write_video(draft)
            draft.replace(path)
    return path
