"""The Spot check tab: one question at a time beside the player, and the figures so far."""

from dataclasses import asdict
from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from tracker_site.dashboards.views.page import player_context
from tracker_site.edits.answers import finished_run
from tracker_site.measures import spot_checks
from tracker_site.measures.spot_checks import WORDS, Standing
from tracker_site.runs.models import Run
from tracker_site.teams.access import Ability, fetch, may
from tracking.audit.methods import LABELS, in_words
from tracking.audit.spot_check import HIGHEST_ANSWER
from tracking.core.errors import InputError


class _Answer(forms.Form):
    check = forms.IntegerField()
    number = forms.IntegerField(min_value=0)
    answer = forms.IntegerField(required=False)


@require_GET
@never_cache
def page(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """The whole tab."""
    run = fetch(request, Run.objects.select_related("video"), run_id, Ability.VIEW)
    if not run.is_done:
        return render(request, "dashboards/waiting.html", {"run": run})
    return render(
        request, "measures/spot_check/page.html", player_context(request, run) | _panel(request, run)
    )


@require_GET
def question(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """An earlier question again."""
    form = _Answer(request.GET)
    form.is_valid()
    return _answered(request, finished_run(request, run_id, Ability.EDIT), form.cleaned_data.get("number"))


@require_POST
def begin(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """Draw a sample, and ask its first question."""
    spot_checks.begin(run := finished_run(request, run_id, Ability.EDIT))
    return _answered(request, run)


@require_POST
def answer(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """Keep an answer, and ask the next question."""
    run, form = finished_run(request, run_id, Ability.EDIT), _Answer(request.POST)
    try:
        if not form.is_valid():
            raise InputError("That answer could not be read.")
        spot_checks.answer(run, *(form.cleaned_data[name] for name in ("check", "number", "answer")))
    except InputError as error:
        return _answered(request, run, refusal=str(error))
    return _answered(request, run, form.cleaned_data["number"] + 1)


def _answered(request: HttpRequest, run: Run, number: int | None = None, refusal: str = "") -> HttpResponse:
    return render(
        request, "measures/spot_check/_answered.html", _panel(request, run, number) | {"refusal": refusal}
    )


def _panel(request: HttpRequest, run: Run, number: int | None = None) -> dict[str, Any]:
    standing = Standing.of(run)
    number = len(standing.answers) if number is None else number
    rows = [
        (name, LABELS[name], *in_words(name, each), each.answers) for name, each in standing.estimates.items()
    ]
    context = {"run": run, "standing": standing, "number": number, "rows": rows}
    if asked := standing.question(number):
        context |= {
            "question": asdict(asked),
            "words": WORDS[asked.kind],
            "highest": HIGHEST_ANSWER[asked.kind],
        }
    return context | {"may_edit": may(request, run, Ability.EDIT)}
