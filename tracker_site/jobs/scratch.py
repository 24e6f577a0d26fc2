"""Local files of work that is under way: on the data folder's disk, since /tmp may be memory."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings

from tracker_site.jobs.models import Job, Status


def scratch_folder() -> Path:
    """The folder for all of them."""
    folder = settings.DATA_DIR / "scratch"
    folder.mkdir(exist_ok=True)
    return folder


def scratch_for(job: Job) -> TemporaryDirectory[str]:
    """A folder for one try at a job."""
    return TemporaryDirectory(dir=scratch_folder(), prefix=f"{job.claim}.")


def clear_abandoned() -> None:
    """Remove the folders that killed processes have left."""
    # Folders before claims: a try has its claim before its folder, so no new one is taken for abandoned.
    if folders := list(scratch_folder().glob("*.*/")):
        claims = set(map(str, Job.objects.filter(status=Status.RUNNING).values_list("claim", flat=True)))
        for folder in folders:
            if folder.stem not in claims:
                shutil.rmtree(folder, ignore_errors=True)
