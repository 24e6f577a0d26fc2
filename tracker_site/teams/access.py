"""The one place that decides who may do what. Every view and every API call asks it.

Nothing here outlives a request, so a removal or a revoked link takes effect with the next one.
"""

from dataclasses import dataclass, field
from enum import Flag, auto
from typing import Any, TypeVar
from uuid import UUID

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Model, Q, QuerySet
from django.http import Http404, HttpRequest

from tracker_site.teams.models import Link, Links, Membership, Role, Share, Team

Owned = TypeVar("Owned", bound=Model)

_TEAM_KEY = "team"
_LINKS_KEY = "links"
_MOST_LINKS_HELD = 200


class Ability(Flag):
    """Something that can be done with a team or what it owns."""

    VIEW = auto()
    """See tracks, measures and reports, and export them."""
    PICTURES = auto()
    """See any pixel of the video."""
    COMMENT = auto()
    """Read and write comments."""
    EDIT = auto()
    """Upload, track, repair, rename, share and delete."""
    MANAGE = auto()
    """Decide who is in the team."""
    BLURRED = auto()
    """Watch a run's video with its tracked objects blurred. Whoever has PICTURES has this too."""


_NOTHING = Ability(0)
_PIXELS = Ability.PICTURES | Ability.BLURRED
_WATCHING = Ability.VIEW | _PIXELS | Ability.COMMENT
_ABILITIES: dict[str, Ability] = {
    Role.VIEWER: _WATCHING,
    Role.EDITOR: _WATCHING | Ability.EDIT,
    Role.OWNER: _WATCHING | Ability.EDIT | Ability.MANAGE,
}
_REFUSALS = {
    Ability.PICTURES: "This run was shared without the video's own pictures.",
    Ability.BLURRED: "This run was shared without the video's pictures.",
    Ability.COMMENT: "Comments are for the team and the people with whom it shares the run.",
    Ability.EDIT: "Only the team's editors and owners can do this.",
    Ability.MANAGE: "Only the team's owners can do this.",
}


class SignInNeeded(PermissionDenied):
    """The answer depends on who is asking."""


class TeamNeeded(PermissionDenied):
    """The user is in no team."""


@dataclass
class _Visitor:
    """What has been looked up for one request."""

    user_id: int | None
    memberships: dict[UUID, Membership]
    granted: dict[UUID, Ability] = field(default_factory=dict)
    fetched: dict[type[Model], set[Any]] = field(default_factory=dict)


def fetch(request: HttpRequest, source: type[Owned] | QuerySet[Owned], pk: Any, ability: Ability) -> Owned:
    """An object that has a `team_id`. To outsiders it looks just like one that does not exist."""
    rows = source if isinstance(source, QuerySet) else source._default_manager.all()
    try:
        found = rows.filter(pk=pk).first()
    except (ValidationError, ValueError):
        found = None
    if found is not None:
        _visitor(request).fetched.setdefault(rows.model, set()).add(found.pk)
    if found is None or not abilities(request, found):
        signed_in(request)
        raise Http404(f"There is no such {rows.model._meta.verbose_name}.")
    require(request, found, ability)
    return found


def deleted_meanwhile(request: HttpRequest) -> str | None:
    """The kind of a thing that this request fetched and that no longer exists, if there is one."""
    fetched = _visitor(request).fetched if "_visitor" in vars(request) else {}
    for model, keys in fetched.items():
        if model._default_manager.filter(pk__in=keys).count() < len(keys):
            return str(model._meta.verbose_name)
    return None


def may(request: HttpRequest, thing: Model, ability: Ability) -> bool:
    """Whether the visitor can do this with the thing."""
    return ability in abilities(request, thing)


def require(request: HttpRequest, thing: Model, ability: Ability) -> None:
    """Refuse a visitor who knows of the thing but cannot do this with it."""
    if lacking := ability & ~abilities(request, thing):
        if lacking in _PIXELS and _has_lost_pictures(thing):
            raise PermissionDenied("The video's pictures were deleted. Its tracks and counts remain.")
        raise PermissionDenied(_REFUSALS.get(next(iter(lacking)), "You cannot do this."))


def abilities(request: HttpRequest, thing: Any) -> Ability:
    """All that the visitor can do with the thing: by role, or else by shares and links."""
    allowed = _allowed(request, thing)
    return allowed & ~_PIXELS if allowed & _PIXELS and _has_lost_pictures(thing) else allowed


def _has_lost_pictures(thing: Model) -> bool:
    return getattr(thing, "pictures_deleted", None) is not None


def _allowed(request: HttpRequest, thing: Any) -> Ability:
    visitor = _visitor(request)
    if membership := visitor.memberships.get(thing.team_id):
        return _ABILITIES[membership.role]
    if not _can_be_shared(type(thing)):
        return _NOTHING
    if thing.pk not in visitor.granted:
        visitor.granted[thing.pk] = _granted(request, thing.pk)
    return visitor.granted[thing.pk]


def visible(request: HttpRequest, rows: QuerySet[Owned]) -> QuerySet[Owned]:
    """The rows of the user's teams, and the runs that were shared with the user."""
    signed_in(request)
    mine = Q(**{"pk__in" if rows.model is Team else "team_id__in": list(_visitor(request).memberships)})
    if _can_be_shared(rows.model):
        mine |= Q(pk__in=shares_received(request).values("run_id"))
    return rows.filter(mine)


def signed_in(request: HttpRequest) -> User:
    """The user, who must be signed in."""
    if not isinstance(request.user, User):
        raise SignInNeeded("Sign in first.")
    return request.user


def memberships(request: HttpRequest) -> list[Membership]:
    """The visitor's memberships, oldest first."""
    return list(_visitor(request).memberships.values())


def current_team(request: HttpRequest, ability: Ability = Ability.VIEW) -> Team:
    """The team that `?team=` names, or else the one chosen in this browser, or else the user's first."""
    signed_in(request)
    if named := request.GET.get("team"):
        return fetch(request, Team, named, ability)
    team = chosen_team(request)
    if team is None:
        raise TeamNeeded("You are in no team. Make one, or ask for an invitation.")
    require(request, team, ability)
    return team


def chosen_team(request: HttpRequest) -> Team | None:
    """The team in which this browser works, if the visitor is in any."""
    teams = {str(membership.team_id): membership.team for membership in memberships(request)}
    return teams.get(request.session.get(_TEAM_KEY, "")) or next(iter(teams.values()), None)


def choose_team(request: HttpRequest, team: Team) -> None:
    """Work in this team from now on."""
    request.session[_TEAM_KEY] = str(team.pk)


def hold_link(request: HttpRequest, link: Link) -> None:
    """Let this browser do what the link allows, for as long as the link lives."""
    others = [held for held in request.session.get(_LINKS_KEY, []) if held != str(link.pk)]
    request.session[_LINKS_KEY] = [*others, str(link.pk)][-_MOST_LINKS_HELD:]


def shares_received(request: HttpRequest) -> QuerySet[Share]:
    """The shares made to the user or to one of the user's teams."""
    visitor = _visitor(request)
    if visitor.user_id is None:
        return Share.objects.none()
    received = Q(to_user_id=visitor.user_id) | Q(to_team_id__in=list(visitor.memberships))
    return Share.objects.backed().filter(received)


def _links_held(request: HttpRequest) -> Links:
    return Link.objects.alive().filter(pk__in=request.session.get(_LINKS_KEY, []))


def _granted(request: HttpRequest, run_id: UUID) -> Ability:
    granted = _NOTHING
    for grants, ability in (
        (shares_received(request), Ability.VIEW | Ability.COMMENT),
        (_links_held(request), Ability.VIEW),
    ):
        for pictures, blurred in grants.filter(run_id=run_id).values_list("pictures", "blurred"):
            pixels = Ability.BLURRED if blurred else _PIXELS
            granted |= ability | (pixels if pictures else _NOTHING)
    return granted


def _can_be_shared(model: type[Model]) -> bool:
    return model._meta.label == "runs.Run"


def _visitor(request: HttpRequest) -> _Visitor:
    user_id = request.user.pk
    visitor = vars(request).get("_visitor")
    if visitor is None or visitor.user_id != user_id:
        rows = Membership.objects.filter(user_id=user_id).select_related("team") if user_id else ()
        visitor = vars(request)["_visitor"] = _Visitor(user_id, {row.team_id: row for row in rows})
    return visitor
