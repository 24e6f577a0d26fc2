"""One run against its video's truth."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from tracker_site.edits.reading import revision
from tracker_site.reports.answers import Answers
from tracker_site.reports.exports import file_name
from tracker_site.reports.figures import errors_over_time
from tracker_site.reports.forms import ScoringForm
from tracker_site.reports.offline import offline_response
from tracker_site.reports.rules import scoring_of
from tracker_site.runs.models import Run
from tracker_site.teams.access import Ability, fetch
from tracking.evaluation.glossary import FAMILIES


@require_safe
def page(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """The Report tab."""
    run = fetch(request, Run, run_id, Ability.VIEW)
    form = ScoringForm(instance=scoring_of(run.video), label_suffix="")
    return render(request, "reports/run.html", _context(run) | {"scoring_form": form})


@require_safe
def headline(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """The main figures, for the page on which a run is watched. Nothing at all without truth."""
    run = fetch(request, Run, run_id, Ability.VIEW)
    answer = Answers().score(run)
    if not (answer.finding or answer.job or answer.error):
        return HttpResponse()
    return render(request, "reports/_headline.html", {"run": run, "answer": answer})


@require_safe
def download(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """The report as one file. If there is none yet, the tab says why."""
    run = fetch(request, Run, run_id, Ability.VIEW)
    context: dict[str, Any] = _context(run) | {"title": f"{run.video.name}: {run}"}
    if context["answer"].finding is None:
        return redirect("reports:run", run.pk)
    return offline_response("reports/_report.html", context, file_name(run, "report", ".html"))


def _context(run: Run) -> dict[str, Any]:
    answers = Answers()
    answer = answers.score(run)
    context = {"run": run, "answer": answer, "families": FAMILIES, "is_edited": revision(run) > 0}
    if not answer.finding:
        return context
    return context | {"figure": errors_over_time(answer.finding["over_time"]), "losses": answers.losses(run)}
