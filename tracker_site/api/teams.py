"""Teams, their members and invitations."""

from datetime import datetime
from typing import Annotated, Any
from uuid import UUID

from django.db.models import F, QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate

from tracker_site.api.fields import Name, Request, text
from tracker_site.runs import retention
from tracker_site.teams import access, accounts, members
from tracker_site.teams.access import Ability
from tracker_site.teams.actions import cleaned
from tracker_site.teams.forms import InvitationForm
from tracker_site.teams.models import Invitation, Membership, Role, Team

router = Router(tags=["Teams"])


class TeamIn(Request):
    name: Name


class TeamOut(Schema):
    id: UUID
    name: str
    role: Role = Field(description="Yours.")
    keep_pictures_days: int | None


class RetentionIn(Request):
    days: int | None = Field(
        ge=1, le=retention.LONGEST_DAYS, description="From the upload. Null is for ever."
    )


class RoleIn(Request):
    role: Role


class MemberOut(Schema):
    id: UUID
    username: str = Field(alias="user.username")
    role: Role


class InvitationIn(RoleIn):
    email: Annotated[str, text(254, 0)] = ""


class InvitationOut(Schema):
    id: UUID
    role: Role
    email: str
    expires: datetime


class NewInvitationOut(InvitationOut):
    url: str
    mailed: bool


def _own_teams(request: HttpRequest) -> QuerySet[Team]:
    teams = Team.objects.filter(memberships__user=access.signed_in(request))
    return teams.annotate(role=F("memberships__role"), joined=F("memberships__created")).order_by("joined")


@router.get("/teams", response=list[TeamOut])
@paginate
def list_teams(request: HttpRequest) -> QuerySet[Team]:
    """Your teams. What you upload goes to the first, unless `?team=` names another."""
    return _own_teams(request)


@router.post("/teams", response={201: TeamOut})
def add_team(request: HttpRequest, body: TeamIn) -> Status:
    """Make a team, with you as its owner."""
    team = accounts.add_team(body.name, access.signed_in(request))
    return Status(201, _own_teams(request).get(pk=team.pk))


@router.patch("/teams/{uuid:team_id}", response=TeamOut)
def rename_team(request: HttpRequest, team_id: UUID, body: TeamIn) -> Team:
    """Rename a team."""
    team = access.fetch(request, _own_teams(request), team_id, Ability.MANAGE)
    team.name = body.name
    team.save(update_fields=["name"])
    return team


@router.put("/teams/{uuid:team_id}/keep-pictures", response=TeamOut)
def keep_pictures(request: HttpRequest, team_id: UUID, body: RetentionIn) -> Team:
    """Set when videos' pictures are deleted. Those that are older already lose them now."""
    team = access.fetch(request, _own_teams(request), team_id, Ability.MANAGE)
    retention.keep_pictures_for(team, body.days)
    return team


@router.delete("/teams/{uuid:team_id}", response={204: None})
def delete_team(request: HttpRequest, team_id: UUID) -> Status:
    """Delete a team that has no videos."""
    members.delete_team(access.fetch(request, Team, team_id, Ability.MANAGE))
    return Status(204, None)


@router.post("/teams/{uuid:team_id}/leave", response={204: None})
def leave_team(request: HttpRequest, team_id: UUID) -> Status:
    """Leave a team. Its last owner cannot."""
    team = access.fetch(request, Team, team_id, Ability.VIEW)
    members.remove(get_object_or_404(team.memberships, user=request.user))
    return Status(204, None)


@router.get("/teams/{uuid:team_id}/members", response=list[MemberOut])
@paginate
def list_members(request: HttpRequest, team_id: UUID) -> QuerySet[Membership]:
    """Who is in a team."""
    return access.fetch(request, Team, team_id, Ability.VIEW).memberships.select_related("user")


@router.patch("/members/{uuid:member_id}", response=MemberOut)
def change_role(request: HttpRequest, member_id: UUID, body: RoleIn) -> Membership:
    """Give a member another role."""
    member = access.fetch(request, Membership, member_id, Ability.MANAGE)
    members.change_role(member, body.role)
    return member


@router.delete("/members/{uuid:member_id}", response={204: None})
def remove_member(request: HttpRequest, member_id: UUID) -> Status:
    """Remove a member, with the links, shares and invitations that they made."""
    members.remove(access.fetch(request, Membership, member_id, Ability.MANAGE))
    return Status(204, None)


@router.get("/teams/{uuid:team_id}/invitations", response=list[InvitationOut])
@paginate
def list_invitations(request: HttpRequest, team_id: UUID) -> Any:
    """A team's open invitations."""
    return Invitation.objects.alive().filter(team=access.fetch(request, Team, team_id, Ability.MANAGE))


@router.post("/teams/{uuid:team_id}/invitations", response={201: NewInvitationOut})
def invite(request: HttpRequest, team_id: UUID, body: InvitationIn) -> Status:
    """Invite someone. The `url` is given this once, and is mailed if there is a mail server."""
    team = access.fetch(request, Team, team_id, Ability.MANAGE)
    invited = members.invite(request, team, **cleaned(InvitationForm(body.model_dump())))
    return Status(201, vars(invited.invitation) | {"url": invited.url, "mailed": invited.mailed})


@router.delete("/invitations/{uuid:invitation_id}", response={204: None})
def withdraw_invitation(request: HttpRequest, invitation_id: UUID) -> Status:
    """Withdraw an invitation."""
    access.fetch(request, Invitation, invitation_id, Ability.MANAGE).delete()
    return Status(204, None)
