"""The Share tab, and where a link leads."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from tracker_site.runs.models import Run
from tracker_site.sharing import services
from tracker_site.sharing.forms import LINK_LIVES, LinkForm, ShareForm
from tracker_site.teams import access
from tracker_site.teams.access import Ability
from tracker_site.teams.actions import cleaned
from tracker_site.teams.models import Link, Share
from tracker_site.teams.notices import notice


@require_safe
def share_tab(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """Show who outside the team can see the run."""
    run = access.fetch(request, Run, run_id, Ability.EDIT)
    links = Link.objects.alive().filter(run_id=run_id).select_related("author").order_by("-created")
    context = {
        "run": run,
        "links": [(link, request.build_absolute_uri(link.get_absolute_url())) for link in links],
        "shares": Share.objects.backed().filter(run_id=run_id).select_related("to_user", "to_team"),
        "lives": LINK_LIVES,
    }
    return render(request, "sharing/run.html", context)


@require_POST
def add_share(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """Share the run with a person or a team."""
    run = access.fetch(request, Run, run_id, Ability.EDIT)
    share = services.share_run(request, run, **cleaned(ShareForm(request.POST)))
    messages.success(request, f"{share} will find the run under “Shared with you”.")
    return redirect("sharing:run", run_id)


@require_POST
def end_share(request: HttpRequest, share_id: UUID) -> HttpResponse:
    """Stop sharing with a person or a team."""
    share = access.fetch(request, Share, share_id, Ability.EDIT)
    share.delete()
    return redirect("sharing:run", share.run_id)


@require_POST
def add_link(request: HttpRequest, run_id: UUID) -> HttpResponse:
    """Make a view-only link."""
    run = access.fetch(request, Run, run_id, Ability.EDIT)
    services.add_link(run, access.signed_in(request), **cleaned(LinkForm(request.POST)))
    return redirect("sharing:run", run_id)


@require_POST
def revoke_link(request: HttpRequest, link_id: UUID) -> HttpResponse:
    """Revoke a link, also in the browsers that have opened it."""
    link = access.fetch(request, Link, link_id, Ability.EDIT)
    link.delete()
    messages.success(request, "The link no longer works.")
    return redirect("sharing:run", link.run_id)


@never_cache
@require_safe
def follow(request: HttpRequest, key: str) -> HttpResponse:
    """Trade a link's key for a session that holds the link, so that the key stands in no other address."""
    link = Link.objects.alive().filter(key=key).first()
    if link is None:
        advice = "It has expired or was revoked. Ask whoever sent it for a new one."
        return notice(request, "This link no longer works", advice, 404)
    access.hold_link(request, link)
    frame = request.GET.get("frame") or link.frame
    return redirect(reverse("dashboards:run", args=[link.run_id], query={"frame": frame} if frame else None))
