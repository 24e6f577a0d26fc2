from datetime import timedelta

from django.contrib.auth.models import User
from django.contrib.auth.tokens import default_token_generator
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from tests.site.routes.form import MANAGE, PUBLIC, SIGNED_IN, VIEW, Route
from tracker_site.teams import accounts
from tracker_site.teams.secrets import digest_of


def one_time_link(world):
    return {"secret": accounts.sign_in_path(world.owner).split("/")[-1]}


def reset_link(world):
    user_id = urlsafe_base64_encode(str(world.owner.pk).encode())
    return {"uidb64": user_id, "token": default_token_generator.make_token(world.owner)}


def invitation(world):
    expires = timezone.now() + timedelta(days=1)
    made = world.team.invitations.create(
        role="viewer", sender=world.owner, digest=digest_of("s"), expires=expires
    )
    return {"invitation_id": made.pk}


def open_invitation(world):
    invitation(world)
    return {"secret": "s"}


def member(world):
    return {
        "member_id": world.team.memberships.create(user=User.objects.create_user("new"), role="viewer").pk
    }


def own_token(world):
    return {"token_id": accounts.add_token(world.user or world.owner, "spare")[0].pk}


ROUTES = [
    Route("teams:sign_in", PUBLIC),
    Route("teams:sign_in", PUBLIC, "POST"),
    Route("teams:sign_in_once", PUBLIC, args=one_time_link),
    Route("teams:sign_up", PUBLIC),
    Route("teams:sign_up", PUBLIC, "POST"),
    Route("teams:sign_out", PUBLIC, "POST"),
    Route("teams:join", PUBLIC, args=open_invitation),
    Route("teams:join", PUBLIC, "POST", args=open_invitation),
    Route("teams:ask_for_reset", PUBLIC),
    Route("teams:ask_for_reset", PUBLIC, "POST"),
    Route("teams:reset", PUBLIC, args=reset_link),
    Route("teams:reset", PUBLIC, "POST", args=reset_link),
    Route("teams:account", SIGNED_IN),
    Route("teams:account", SIGNED_IN, "POST", data={"username": "renamed"}),
    Route("teams:change_password", SIGNED_IN),
    Route("teams:change_password", SIGNED_IN, "POST"),
    Route("teams:add_token", SIGNED_IN, "POST", data={"name": "script"}),
    Route("teams:revoke_token", SIGNED_IN, "POST", args=own_token),
    Route("teams:list", SIGNED_IN),
    Route("teams:list", SIGNED_IN, "POST", data={"name": "Another"}),
    Route("teams:team", VIEW),
    Route("teams:switch", VIEW, "POST"),
    Route("teams:leave", VIEW, "POST"),
    Route("teams:rename", MANAGE, "POST", data={"name": "Renamed"}),
    Route("teams:delete", MANAGE, "POST"),
    Route("teams:invite", MANAGE, "POST", data={"role": "editor"}),
    Route("teams:withdraw", MANAGE, "POST", args=invitation),
    Route("teams:change_role", MANAGE, "POST", args=member, data={"role": "editor"}),
    Route("teams:remove", MANAGE, "POST", args=member),
    Route("api:get_account", SIGNED_IN),
    Route("api:list_tokens", SIGNED_IN),
    Route("api:add_token", SIGNED_IN, "POST", json={"name": "script"}),
    Route("api:revoke_token", SIGNED_IN, "DELETE", args=own_token),
    Route("api:list_teams", SIGNED_IN),
    Route("api:add_team", SIGNED_IN, "POST", json={"name": "Another"}),
    Route("api:rename_team", MANAGE, "PATCH", json={"name": "Renamed"}),
    Route("api:delete_team", MANAGE, "DELETE"),
    Route("api:leave_team", VIEW, "POST"),
    Route("api:list_members", VIEW),
    Route("api:change_role", MANAGE, "PATCH", args=member, json={"role": "editor"}),
    Route("api:remove_member", MANAGE, "DELETE", args=member),
    Route("api:list_invitations", MANAGE),
    Route("api:invite", MANAGE, "POST", json={"role": "editor"}),
    Route("api:withdraw_invitation", MANAGE, "DELETE", args=invitation),
    Route("api:openapi-view", PUBLIC),
    Route("api:openapi-json", PUBLIC),
]
