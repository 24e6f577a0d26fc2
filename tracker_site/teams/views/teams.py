"""A user's teams, and one team's members."""

from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from tracker_site.teams import access, accounts, members
from tracker_site.teams.access import Ability
from tracker_site.teams.actions import cleaned
from tracker_site.teams.forms import InvitationForm, RoleForm, TeamForm
from tracker_site.teams.models import Invitation, Membership, Role, Team


@require_http_methods(["GET", "POST"])
def team_list(request: HttpRequest) -> HttpResponse:
    """List the user's teams, and make another."""
    user = access.signed_in(request)
    form = TeamForm(request.POST or None)
    if form.is_valid():
        team = accounts.add_team(form.cleaned_data["name"], user)
        access.choose_team(request, team)
        return redirect("teams:team", team.pk)
    return render(request, "teams/list.html", {"form": form})


@require_safe
def team_page(request: HttpRequest, team_id: UUID) -> HttpResponse:
    """Show who is in a team."""
    team = access.fetch(request, Team, team_id, Ability.VIEW)
    context = {
        "team": team,
        "members": team.memberships.select_related("user"),
        "invitations": Invitation.objects.alive().filter(team=team),
        "roles": Role.choices,
        "may_manage": access.may(request, team, Ability.MANAGE),
        "sends_mail": bool(settings.EMAIL_HOST),
    }
    return render(request, "teams/team.html", context)


@require_POST
def switch(request: HttpRequest, team_id: UUID) -> HttpResponse:
    """Work in another team."""
    access.choose_team(request, access.fetch(request, Team, team_id, Ability.VIEW))
    return redirect("library:home")


@require_POST
def rename(request: HttpRequest, team_id: UUID) -> HttpResponse:
    """Rename a team."""
    team = access.fetch(request, Team, team_id, Ability.MANAGE)
    team.name = cleaned(TeamForm(request.POST))["name"]
    team.save(update_fields=["name"])
    return redirect("teams:team", team_id)


@require_POST
def delete(request: HttpRequest, team_id: UUID) -> HttpResponse:
    """Delete an empty team."""
    team = access.fetch(request, Team, team_id, Ability.MANAGE)
    members.delete_team(team)
    return redirect("teams:list")


@require_POST
def leave(request: HttpRequest, team_id: UUID) -> HttpResponse:
    """Leave a team."""
    team = access.fetch(request, Team, team_id, Ability.VIEW)
    members.remove(get_object_or_404(team.memberships, user=request.user))
    return redirect("teams:list")


@never_cache
@require_POST
def invite(request: HttpRequest, team_id: UUID) -> HttpResponse:
    """Make an invitation, and show its link this once."""
    team = access.fetch(request, Team, team_id, Ability.MANAGE)
    invited = members.invite(request, team, **cleaned(InvitationForm(request.POST)))
    context = {"team": team, "invited": invited, "sends_mail": bool(settings.EMAIL_HOST)}
    return render(request, "teams/new_invitation.html", context)


@require_POST
def withdraw(request: HttpRequest, invitation_id: UUID) -> HttpResponse:
    """Withdraw an invitation."""
    invitation = access.fetch(request, Invitation, invitation_id, Ability.MANAGE)
    invitation.delete()
    return redirect("teams:team", invitation.team_id)


@require_POST
def change_role(request: HttpRequest, member_id: UUID) -> HttpResponse:
    """Give a member another role."""
    member = access.fetch(request, Membership, member_id, Ability.MANAGE)
    members.change_role(member, **cleaned(RoleForm(request.POST)))
    messages.success(request, f"{member.user}'s role is now {member.role}.")
    return redirect("teams:team", member.team_id)


@require_POST
def remove(request: HttpRequest, member_id: UUID) -> HttpResponse:
    """Remove a member."""
    member = access.fetch(request, Membership, member_id, Ability.MANAGE)
    members.remove(member)
    messages.success(request, f"{member.user} is no longer in the team.")
    if member.user == request.user:
        return redirect("teams:list")
    return redirect("teams:team", member.team_id)
