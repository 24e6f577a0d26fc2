"""The comments beside the player. Once the panel is there, only its list is replaced, so a draft stays."""

from hashlib import sha256
from typing import Any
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


@require_http_methods(["GET", "POST"])
def comments(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """The panel; the list, if it is no longer the one that is `shown`; or add a comment."""
    run = access.fetch(request, Run, run_id, Ability.COMMENT)
    if request.method == "POST":
        services.add_comment(run, access.signed_in(request), **cleaned(CommentForm(request.POST)))
    context = _context(request, run)
    if request.method == "GET" and "shown" not in request.GET:
        return render(request, "sharing/_comments.html", context)
    if request.GET.get("shown") == context["digest"]:
        return HttpResponse(status=204)
    return render(request, "sharing/_comment_list.html", context)


@require_POST
def delete(request: HttpRequest, run_id: UUID, comment_id: UUID) -> HttpResponse:
    """Delete a comment."""
    run = access.fetch(request, Run, run_id, Ability.COMMENT)
    services.delete_comment(request, run, comment_id)
    return render(request, "sharing/_comment_list.html", _context(request, run))


def _context(request: HttpRequest, run: Run) -> dict[str, Any]:
    rows = run.comments.select_related("author").order_by(F("frame").asc(nulls_first=True), "created")
    return {
        "run": run,
        "comments": [(comment, services.may_delete_comment(request, run, comment)) for comment in rows],
        "digest": sha256(b"".join(comment.pk.bytes for comment in rows)).hexdigest(),
        "longest": LONGEST_COMMENT,
    }
