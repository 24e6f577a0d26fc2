"""A study's result: for its team, and for whoever has a link."""

from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from tracker_site.studies import services
from tracker_site.studies.downloads import file_of
from tracker_site.studies.forms import ChoicesForm
from tracker_site.studies.models import Study, StudyLink
from tracker_site.studies.standing import Standing
from tracker_site.teams.access import Ability, fetch, may
from tracker_site.teams.actions import cleaned
from tracking.core.errors import InputError

_FIGURES = {
    "subjects": "A dot for each subject, with the mean and its 95% interval",
    "time-course": "The time course",
    "heat-maps": "Where each group spent its time",
}
_NO_MEASURES = ("first_frame", "last_frame", "start_s", "trial_start_s")


@never_cache
@require_safe
def page(request: HttpRequest, study_id: UUID) -> HttpResponse:
    """The result, or how far the measuring has come."""
    study = fetch(request, Study, study_id, Ability.VIEW)
    context = {"is_member": True, "may_edit": may(request, study, Ability.EDIT)}
    return _result(request, study, study.get_absolute_url(), context)


@never_cache
@require_safe
def shared(request: HttpRequest, key: str) -> HttpResponse:
    """The same, with nothing to change and no way to a run."""
    return _result(request, _linked(key), reverse("studies:shared", args=[key]), {})


@never_cache
@require_safe
def file(request: HttpRequest, study_id: UUID, name: str) -> HttpResponseBase:
    """A figure or the workbook."""
    return file_of(fetch(request, Study, study_id, Ability.VIEW), name, **cleaned(ChoicesForm(request.GET)))


@never_cache
@require_safe
def shared_file(request: HttpRequest, key: str, name: str) -> HttpResponseBase:
    """The same, by a link."""
    return file_of(_linked(key), name, **cleaned(ChoicesForm(request.GET)))


@require_POST
def choose(request: HttpRequest, study_id: UUID) -> HttpResponse:
    """Save the label and the measure, which then also order the review."""
    study = fetch(request, Study, study_id, Ability.EDIT)
    services.change(study, **cleaned(ChoicesForm(request.POST)))
    return redirect(study)


def _linked(key: str) -> Study:
    if (link := StudyLink.objects.alive().filter(key=key).first()) is None:
        raise Http404("This link has expired or was revoked.")
    return link.study


def _result(request: HttpRequest, study: Study, address: str, context: dict[str, Any]) -> HttpResponse:
    context |= {"study": study, "address": address, "tab": "result"}
    if not study.is_blind:
        standing = Standing(study)
        jobs = standing.jobs(retry="retry" in request.GET)
        context |= {
            "left": len(jobs),
            "job": next((job for job in jobs if not job.is_active), jobs and jobs[0]),
        }
        if not jobs:
            context |= _findings(standing, **cleaned(ChoicesForm(request.GET)))
    return render(
        request, "studies/_result.html" if "HX-Request" in request.headers else "studies/result.html", context
    )


def _findings(standing: Standing, by: str, measure: str) -> dict[str, Any]:
    usual_by, usual_measure = standing.usual()
    found: dict[str, Any] = {
        "by": by or usual_by,
        "measure": measure or usual_measure,
        "labels": standing.labels,
        "measures": [name for name in standing.measures if name not in _NO_MEASURES],
    }
    try:
        report = standing.report(by, measure)
    except InputError as error:
        return found | {"causes": [*standing.remarks(), str(error)]}
    runs = {measured: run for run, measured in standing.measured.items()}
    doubtful = [(measured, runs[measured]) for measured in report.doubtful_runs]
    return found | {"report": report, "doubtful": doubtful, "figures": _FIGURES}
