"""The comments beside the player. Every view answers with the whole panel."""

from uuid import UUID

from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods, require_POST

from tracker_site.runs.models import Run
from tracker_site.sharing import services
from tracker_site.sharing.forms import CommentForm
from tracker_site.sharing.models import LONGEST_COMMENT
from tracker_site.teams import access
from tracker_site.teams.access import Ability
from tracker_site.teams.actions import cleaned
from tracking.core.errors import InputError


@require_http_methods(["GET", "POST"])
def comments(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """List the run's comments, and add one."""
    run = access.fetch(request, Run, run_id, Ability.COMMENT)
    if request.method == "POST":
        try:
            services.add_comment(run, access.signed_in(request), **cleaned(CommentForm(request.POST)))
        except InputError as error:
            return _panel(request, run, str(error))
    return _panel(request, run)


@require_POST
def delete(request: HttpRequest, run_id: UUID, comment_id: UUID) -> HttpResponse:
    """Delete a comment."""
    run = access.fetch(request, Run, run_id, Ability.COMMENT)
    services.delete_comment(request, run, comment_id)
    return _panel(request, run)


def _panel(request: HttpRequest, run: Run, error: str = "") -> HttpResponse:
    rows = run.comments.select_related("author").order_by(F("frame").asc(nulls_first=True), "created")
    context = {
        "run": run,
        "comments": [(comment, services.may_delete_comment(request, run, comment)) for comment in rows],
        "longest": LONGEST_COMMENT,
        "error": error,
        "draft": request.POST if error else None,
    }
    return render(request, "sharing/_comments.html", context)
