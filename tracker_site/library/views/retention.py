"""Deleting videos' pictures, while their results stay."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from tracker_site.library.forms import RetentionForm
from tracker_site.preparation.batches import fetch_videos
from tracker_site.runs import retention
from tracker_site.teams import access
from tracker_site.teams.access import Ability
from tracker_site.teams.actions import ask, cleaned, listed
from tracker_site.teams.models import Team
from tracking.core.errors import InputError

_WHAT_FOLLOWS = "Tracks, counts and comments stay, but nothing can be watched or tracked again."


@require_POST
def delete_pictures(request: HttpRequest) -> HttpResponse:
    """Delete the pictures of the form's videos."""
    access.signed_in(request)
    if not (videos := fetch_videos(request, request.POST.getlist("video"), Ability.EDIT)):
        raise InputError("Choose a video first.")
    question = f"Delete the pictures of {listed(videos)} for good? {_WHAT_FOLLOWS}"
    if untracked := [video for video in videos if not video.runs.filter(status="done").exists()]:
        question += f" There is no finished run of {listed(untracked)}."
    ask(request, question)
    for video in videos:
        retention.delete_pictures(video)
    if len(videos) == 1:
        return redirect("library:video", videos[0].pk)
    messages.success(request, f"The pictures of {listed(videos)} were deleted.")
    return redirect("library:home")


@require_POST
def keep_pictures(request: HttpRequest, team_id: UUID) -> HttpResponse:
    """Set for how many days a team keeps its videos' pictures."""
    team = access.fetch(request, Team, team_id, Ability.MANAGE)
    days = cleaned(RetentionForm(request.POST))["days"]
    if overdue := list(retention.older_than(team, days)):
        ask(request, f"This deletes the pictures of {listed(overdue)} now, for good. {_WHAT_FOLLOWS} Go on?")
    retention.keep_pictures_for(team, days)
    span = (
        f"for {days} day{'s' * (days > 1)} after a video's upload" if days else "until someone deletes them"
    )
    messages.success(request, f"Pictures are now kept {span}.")
    return redirect("teams:team", team_id)
