"""Runs side by side."""

from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from tracker_site.footage.models import Video
from tracker_site.jobs.models import ACTIVE, Job, Status
from tracker_site.reports import comparison
from tracker_site.reports.answers import Answers
from tracker_site.reports.comparison import MOST_RUNS, Entry
from tracker_site.reports.offline import offline_response
from tracker_site.runs.models import Run
from tracker_site.runs.setting_words import label_of
from tracker_site.teams.access import Ability, fetch, signed_in
from tracking.evaluation.glossary import FAMILIES, METRICS

MAIN_METRICS = [
    METRICS[name] for name in ("HOTA", "IDF1", "MOTA", "IDSW", "FP", "FN", "DetA", "AssA", "MOTP")
]


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    """The runs of the videos that `video` names, with those that `run` names."""
    return render(request, "reports/compare.html", _context(request))


@require_safe
def download(request: HttpRequest) -> HttpResponse:
    """The same as one file."""
    context = _context(request) | {"title": "Comparison"}
    return offline_response("reports/_comparison.html", context, "comparison.html")


def _context(request: HttpRequest) -> dict[str, Any]:
    signed_in(request)
    rows = Run.objects.select_related("video", "detections").defer("diagnostics")
    videos = [fetch(request, Video, pk, Ability.VIEW) for pk in dict.fromkeys(request.GET.getlist("video"))]
    named = [fetch(request, rows, pk, Ability.VIEW) for pk in request.GET.getlist("run")]
    runs = list(dict.fromkeys([*named, *rows.filter(video__in=videos).exclude(status=Status.CANCELLED)]))
    answers = Answers()
    by_video = comparison.entries_by_video(runs[:MOST_RUNS], answers)
    by_video |= {video: [] for video in videos if video not in by_video}
    totals = comparison.combined_rows(by_video)
    context: dict[str, Any] = {
        "tables": [_table(video, entries) for video, entries in by_video.items()],
        "combined": totals,
        "combined_best": comparison.best_values([row.metrics for row in totals]),
        "main_metrics": MAIN_METRICS,
        "runs_left_out": max(len(runs) - MOST_RUNS, 0),
        "chosen": [(name, pk) for name in ("video", "run") for pk in request.GET.getlist(name)],
    }
    entries = [entry for entries in by_video.values() for entry in entries]
    if len(by_video) == 1:
        context |= {"video": next(iter(by_video))} | _details(request, entries, answers)
    explained = [answer for _, answer in context.get("explained", ())]
    pending = [
        answer.job
        for answer in (*(e.answer for e in entries), context.get("differences"), *explained)
        if answer and answer.job
    ]
    tracking = [entry.run for entry in entries if entry.run.is_active]
    return context | {"is_waiting": bool(pending or tracking), "waiting_job": _foremost(pending, tracking)}


def _foremost(jobs: list[Job], runs: list[Run]) -> Job | None:
    """Of these jobs and those of these runs, one that is running, or else the next in the queue."""
    ours = Q(pk__in=[job.pk for job in jobs]) | Q(subject__in=[run.pk for run in runs])
    return Job.objects.filter(ours, status__in=ACTIVE).order_by("-status", "due").first()


def _table(video: Video, entries: list[Entry]) -> dict[str, Any]:
    findings = [entry.answer.finding for entry in entries if entry.answer.finding]
    return {
        "video": video,
        "entries": entries,
        "best": comparison.best_values([entry.metrics for entry in entries]),
        "matching": findings and findings[0]["matching"],
        "scopes_differ": len({finding["metrics"]["labels"] for finding in findings}) > 1,
    }


def _details(request: HttpRequest, entries: list[Entry], answers: Answers) -> dict[str, Any]:
    """What makes sense on one video only. Unless two runs are chosen, the best two are contrasted."""
    done = [entry for entry in entries if entry.run.is_done]
    if len(done) < 2:
        return {}
    by_id = {str(entry.run.pk): entry for entry in done}
    ranked = sorted(done, key=lambda entry: -entry.metrics["HOTA"] if entry.metrics else 0)
    first = by_id.get(request.GET.get("first", ""), ranked[0])
    second = by_id.get(request.GET.get("second", "")) or next(entry for entry in ranked if entry is not first)
    settings = comparison.differing_settings([entry.run for entry in done])
    return {
        "done": done,
        "scored": [entry for entry in done if entry.metrics],
        "families": FAMILIES,
        "setting_names": [label_of(name) for name in settings],
        "settings": list(zip(done, *settings.values(), strict=True)),
        "first": first,
        "second": second,
        "explained": [(entry, answers.losses(entry.run)) for entry in (first, second) if entry.metrics],
        "differences": answers.disagreement(first.run, second.run),
    }
