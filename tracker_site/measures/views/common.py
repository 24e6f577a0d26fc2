"""What several views need."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.db.models import Prefetch, prefetch_related_objects
from django.http import HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import render

from tracker_site.footage.models import Video
from tracker_site.jobs.models import Job, Status
from tracker_site.measures.pooling import MOST_RUNS
from tracker_site.runs.choice import candidates
from tracker_site.runs.models import Run
from tracker_site.teams.access import Ability, fetch
from tracking.core.errors import InputError

View = Callable[..., HttpResponseBase]


def measured_run(request: HttpRequest, run_id: UUID, ability: Ability = Ability.VIEW) -> Run:
    """A run that has a result."""
    return fetch(request, Run.objects.select_related("video").filter(status=Status.DONE), run_id, ability)


def ticked_videos(request: HttpRequest, values: QueryDict, ability: Ability) -> list[Video]:
    """The videos that a form or an address names."""
    ids = list(dict.fromkeys(values.getlist("video")))
    if len(ids) > MOST_RUNS:
        raise InputError(f"Take at most {MOST_RUNS} videos at a time, not {len(ids)}.")
    return [fetch(request, Video, video_id, ability) for video_id in ids]


def chosen_runs(request: HttpRequest, videos: list[Video]) -> dict[Video, Run]:
    """Per video, the finished run that the address names, or else the chosen one."""
    prefetch_related_objects(videos, Prefetch("runs", candidates()))
    named = set(request.GET.getlist("run"))
    return {
        video: next((run for run in runs if str(run.pk) in named), runs[0])
        for video in videos
        if (runs := list(video.runs.all()))
    }


def waiting(request: HttpRequest, jobs: list[Job]) -> HttpResponse:
    """In place of figures: how their jobs are getting on. It asks again until they end."""
    failed = next((job for job in jobs if not job.is_active), None)
    return render(request, "measures/_waiting.html", {"job": failed or jobs[0], "left": len(jobs)})


def saying_why(view: View) -> View:
    """Show the cause in place of figures that cannot be had."""

    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        try:
            return view(request, **arguments)
        except InputError as error:
            return render(request, "measures/_refusal.html", {"cause": error})

    return guarded
