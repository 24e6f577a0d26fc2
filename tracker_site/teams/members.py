"""Who is in a team: invitations, roles and removal."""

import logging
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.core.mail import send_mail
from django.db import transaction
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from tracker_site.teams import access
from tracker_site.teams.models import Grant, Invitation, Membership, Role, Share, Team
from tracker_site.teams.secrets import digest_of, new_secret
from tracking.core.errors import InputError

INVITATION_LIFE = timedelta(days=14)

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Invited:
    """A new invitation, with the address that nobody can see again."""

    invitation: Invitation
    url: str
    mailed: bool


def invite(request: HttpRequest, team: Team, role: str, email: str = "") -> Invited:
    """Make an invitation, and mail it where there is both an address and a mail server."""
    secret = new_secret()
    invitation = team.invitations.create(
        role=role,
        email=email,
        sender=access.signed_in(request),
        digest=digest_of(secret),
        expires=timezone.now() + INVITATION_LIFE,
    )
    url = request.build_absolute_uri(reverse("teams:join", args=[secret]))
    return Invited(invitation, url, bool(email and settings.EMAIL_HOST) and _mail(invitation, url))


def find_invitation(secret: str) -> Invitation | None:
    """The live invitation with this secret."""
    return (
        Invitation.objects.alive().select_related("team", "sender").filter(digest=digest_of(secret)).first()
    )


@transaction.atomic
def accept(invitation: Invitation, user: User) -> None:
    """Use the invitation up. A member who opens it keeps their role, and leaves it unused."""
    if invitation.team.memberships.filter(user=user).exists():
        return
    if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        raise InputError("This invitation has just been used or withdrawn.")
    Membership.objects.create(team=invitation.team, user=user, role=invitation.role)


@transaction.atomic
def change_role(membership: Membership, role: str) -> None:
    """Give a member another role."""
    if role != Role.OWNER:
        _step_down(membership)
    if role == Role.VIEWER:
        _end_grants(membership)
    membership.role = role
    Membership.objects.filter(pk=membership.pk).update(role=role)


@transaction.atomic
def remove(membership: Membership) -> None:
    """End a membership, and close every door that the member opened or was given."""
    _step_down(membership)
    _end_grants(membership)
    Share.objects.filter(team=membership.team, to_user=membership.user).delete()
    membership.delete()


@transaction.atomic
def delete_team(team: Team) -> None:
    """Delete a team that owns no video."""
    Team.objects.select_for_update().filter(pk=team.pk).first()  # a video that is being added comes first
    if Team.objects.filter(pk=team.pk, videos__isnull=False).exists():
        raise InputError("This team still has videos. Delete them first.")
    team.delete()


def _end_grants(membership: Membership) -> None:
    """For good: they would otherwise work again if their maker became an editor once more."""
    for kind in Grant.__subclasses__():
        kind._default_manager.filter(team=membership.team, author=membership.user).delete()


def _step_down(membership: Membership) -> None:
    # The lock keeps two owners from stepping down at once, each counting on the other.
    team = Team.objects.select_for_update().get(pk=membership.team_id)
    if not team.memberships.filter(role=Role.OWNER).exclude(pk=membership.pk).exists():
        raise InputError("A team needs an owner. Make someone else an owner first.")
    team.invitations.filter(sender=membership.user).delete()


def _mail(invitation: Invitation, url: str) -> bool:
    subject = " ".join(f"Join {invitation.team} on Unbraid".split())
    body = render_to_string("teams/invitation_mail.txt", {"invitation": invitation, "url": url})
    try:
        send_mail(subject, body, None, [invitation.email])
    except OSError as error:
        _log.warning("An invitation could not be mailed: %s", error)
        return False
    return True
