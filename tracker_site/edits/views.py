"""The log and the review queue, as the run page reads and writes them."""

from itertools import islice
from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from tracker_site.edits import services
from tracker_site.edits.answers import run_json
from tracker_site.edits.history import lines_of
from tracker_site.edits.models import LogEntry
from tracker_site.edits.reading import entry_of, log_of, revision
from tracker_site.edits.review import moment_at, queue_of
from tracker_site.runs.models import Run
from tracker_site.teams.access import Ability, abilities, fetch, may, signed_in

_QUEUE_LENGTH = 200
_HISTORY_LENGTH = 50


def standing(request: HttpRequest, run: Run) -> dict[str, Any]:
    """How far the log has come, and whether the visitor has something to undo or redo."""
    log, author = log_of(run), request.user.get_username()
    return {
        "position": log.position,
        "revision": revision(run),
        "canUndo": log.undoable(author) is not None,
        "canRedo": log.redoable(author) is not None,
    }


state = run_json(Ability.VIEW)(standing)


@require_GET
@never_cache
def pulse(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """What each of a run's open pages asks every few seconds: see dashboards/pulse.js."""
    run = fetch(request, Run.objects.defer("diagnostics"), run_id, Ability.VIEW)
    news = {"position": run.log_entries.count(), "revision": revision(run)}
    return JsonResponse(news | {"abilities": abilities(request, run).value})


@run_json(Ability.EDIT, "POST")
def edit(request: HttpRequest, run: Run) -> dict[str, Any]:
    """Make an edit."""
    proposal = services.Proposal.model_validate_json(request.body)
    return _outcome(request, run, services.make_edit(run, signed_in(request), proposal))


@run_json(Ability.EDIT, "POST")
def undo(request: HttpRequest, run: Run) -> dict[str, Any]:
    """Undo the visitor's latest edit, or the one that is named."""
    origin = services.Undoing.model_validate_json(request.body).edit
    return _outcome(request, run, services.undo(run, signed_in(request), origin))


@run_json(Ability.EDIT, "POST")
def redo(request: HttpRequest, run: Run) -> dict[str, Any]:
    """Redo what the visitor undid last."""
    return _outcome(request, run, services.redo(run, signed_in(request)))


@run_json(Ability.VIEW)
def doubts(request: HttpRequest, run: Run) -> dict[str, Any]:
    """The head of the queue, and how much is left."""
    queue = queue_of(run)
    head = [{"number": n, **vars(doubt)} for n, doubt in islice(queue.doubts.items(), _QUEUE_LENGTH)]
    return {"head": head, "open": len(queue.doubts), "total": queue.total, "shareLeft": queue.share_left}


@run_json(Ability.VIEW)
def doubt(request: HttpRequest, run: Run, number: int) -> Any:
    """What to show for one doubt."""
    return moment_at(run, number)


@require_GET
def history(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """Who did what, and when; latest first. It names people, so a link does not show it."""
    run = fetch(request, Run, run_id, Ability.COMMENT)
    rows = run.log_entries.select_related("user").reverse()
    page = Paginator(rows, _HISTORY_LENGTH).get_page(request.GET.get("page"))
    lines = lines_of(run, page)
    context = {"run": run, "page": page, "lines": lines, "may_edit": may(request, run, Ability.EDIT)}
    return render(request, "edits/_history.html", context)


def _outcome(request: HttpRequest, run: Run, row: LogEntry) -> dict[str, Any]:
    entry = entry_of(row)
    return {"summary": str(entry), "tracks": entry.change.tracks, "log": standing(request, run)}
