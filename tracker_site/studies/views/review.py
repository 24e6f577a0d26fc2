"""The review of a study's doubts, one at a time, and blind if need be."""

from itertools import islice
from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from tracker_site.edits.reading import log_of
from tracker_site.edits.review import moment_at, queue_of
from tracker_site.edits.services import undo
from tracker_site.runs.models import Run
from tracker_site.studies import review, services
from tracker_site.studies.forms import AnswerForm
from tracker_site.studies.models import Study
from tracker_site.studies.standing import Standing
from tracker_site.teams.access import Ability, fetch, may, signed_in
from tracker_site.teams.actions import cleaned

_LAST_ANSWER = "study-answer"


@never_cache
@require_safe
def page(request: HttpRequest, study_id: UUID) -> HttpResponse:
    """The first open doubt, past those that were skipped."""
    study = fetch(request, Study, study_id, Ability.EDIT)
    standing, skipped = Standing(study), request.GET.get("skip", "")
    skip = int(skipped) if skipped.isdecimal() and len(skipped) < 7 else 0
    item = next(islice(review.open_items(standing), skip, None), None)
    context: dict[str, Any] = {
        "study": study,
        "tab": "review",
        "is_member": True,
        "may_edit": True,
        "skip": skip,
    }
    if item:
        context |= {
            "item": item,
            "doubt": queue_of(item.run).doubts[item.number],
            "repair": moment_at(item.run, item.number).repair,
            "seen": log_of(item.run).position,
            "has_pictures": may(request, item.run, Ability.PICTURES),
        }
    if not item or len(standing.measured) < len(standing.counted):
        context["left"] = sum(job.is_active for job in standing.jobs())
    last = request.session.get(_LAST_ANSWER)
    return render(
        request,
        "studies/review.html",
        context | {"last": last if last and last["study"] == str(study_id) else None},
    )


@require_POST
def answer(request: HttpRequest, study_id: UUID) -> HttpResponse:
    """Settle a doubt, or take the last answer back."""
    study, form = fetch(request, Study, study_id, Ability.EDIT), cleaned(AnswerForm(request.POST))
    run = _run_of(request, study, form["run"], Ability.EDIT)
    if form["answer"] == "undo":
        undo(run, signed_in(request), form["number"])
        request.session.pop(_LAST_ANSWER, None)
    else:
        entry = review.settle(
            run, signed_in(request), form["number"], form["seen"], is_wrong=form["answer"] == "wrong"
        )
        request.session[_LAST_ANSWER] = {"study": str(study_id), "run": str(run.pk), "entry": entry}
    return redirect(reverse("studies:review", args=[study_id], query=request.GET))


@never_cache
@require_safe
def stills(request: HttpRequest, study_id: UUID, run_id: UUID, number: int) -> HttpResponse:
    """The pictures of one doubt."""
    study = fetch(request, Study, study_id, Ability.EDIT)
    return HttpResponse(
        review.stills_jpeg(_run_of(request, study, run_id, Ability.PICTURES), number), "image/jpeg"
    )


@require_POST
def blind(request: HttpRequest, study_id: UUID) -> HttpResponse:
    """Hide the groups, the file names and the result from everyone, or show them again."""
    study = fetch(request, Study, study_id, Ability.EDIT)
    services.change(study, is_blind="blind" in request.POST)
    return redirect("studies:review" if study.is_blind else "studies:study", study_id)


def _run_of(request: HttpRequest, study: Study, run_id: UUID, ability: Ability) -> Run:
    if not study.rows.filter(video__runs=run_id).exists():
        raise Http404("This study has no such run.")
    return fetch(request, Run.objects.select_related("video"), run_id, ability)
