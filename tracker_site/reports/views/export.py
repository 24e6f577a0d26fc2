"""A run's tracks for other tools."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from tracker_site.measures.layouts import layout_of
from tracker_site.reports.exports import export_response
from tracker_site.runs.models import Run
from tracker_site.teams.access import Ability, fetch
from tracking.formats.writing import FORMATS


@require_safe
def page(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """The Export tab."""
    run = fetch(request, Run, run_id, Ability.VIEW)
    context = {"run": run, "formats": FORMATS, "is_calibrated": layout_of(run.video).calibration is not None}
    return render(request, "reports/export.html", context)


@require_safe
def download(request: HttpRequest, run_id: UUID, format_name: str) -> HttpResponseBase:
    """The tracks in one format."""
    return export_response(fetch(request, Run, run_id, Ability.VIEW), format_name)
