"""Shares, links and comments."""

from datetime import datetime, timedelta
from typing import Annotated, Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate

from tracker_site.api.fields import Moment, Name, Request, text
from tracker_site.runs.models import Run
from tracker_site.sharing import services
from tracker_site.sharing.models import LONGEST_COMMENT, Comment
from tracker_site.teams import access
from tracker_site.teams.access import Ability
from tracker_site.teams.models import Link, Share

router = Router(tags=["Sharing"])

_LINK_LIFE = timedelta(days=30)


class ShareIn(Request):
    to: Name = Field(description="A user's name, or a team's id.")
    pictures: bool = True
    blurred: bool = Field(False, description="Of the pictures, show only a video with its objects blurred.")


class ShareOut(Schema):
    id: UUID
    user: str | None = Field(None, alias="to_user.username")
    team: UUID | None = Field(alias="to_team_id")
    pictures: bool
    blurred: bool
    created: datetime


class LinkIn(Request):
    pictures: bool = Field(False, description="Whether it shows the video, and not only the tracks.")
    blurred: bool = Field(False, description="Of the pictures, show only a video with its objects blurred.")
    expires: Moment | None = Field(
        default_factory=lambda: timezone.now() + _LINK_LIFE,
        description="In 30 days, unless given. Null is never.",
    )
    frame: int | None = Field(None, description="Where it opens.")


class LinkOut(Schema):
    id: UUID
    url: str
    pictures: bool
    blurred: bool
    expires: datetime | None
    frame: int | None
    created: datetime

    @staticmethod
    def resolve_url(link: Link, context: dict[str, Any]) -> str:
        return context["request"].build_absolute_uri(link.get_absolute_url())


class CommentIn(Request):
    text: Annotated[str, text(LONGEST_COMMENT)]
    frame: int | None = None


class CommentOut(Schema):
    id: UUID
    author: str | None = Field(None, alias="author.username")
    frame: int | None
    text: str
    created: datetime


@router.get("/runs/{uuid:run_id}/shares", response=list[ShareOut])
@paginate
def list_shares(request: HttpRequest, run_id: UUID) -> QuerySet[Share]:
    """The people and teams with whom a run is shared."""
    run = access.fetch(request, Run, run_id, Ability.EDIT)
    return Share.objects.backed().filter(run_id=run.pk).select_related("to_user")


@router.post("/runs/{uuid:run_id}/shares", response={201: ShareOut})
def share_run(request: HttpRequest, run_id: UUID, body: ShareIn) -> Status:
    """Let a person or a team watch a run and comment on it."""
    run = access.fetch(request, Run, run_id, Ability.EDIT)
    return Status(201, services.share_run(request, run, **dict(body)))


@router.delete("/shares/{uuid:share_id}", response={204: None})
def end_share(request: HttpRequest, share_id: UUID) -> Status:
    """Stop sharing."""
    access.fetch(request, Share, share_id, Ability.EDIT).delete()
    return Status(204, None)


@router.get("/runs/{uuid:run_id}/links", response=list[LinkOut])
@paginate
def list_links(request: HttpRequest, run_id: UUID) -> Any:
    """A run's live links."""
    return Link.objects.alive().filter(run_id=access.fetch(request, Run, run_id, Ability.EDIT).pk)


@router.post("/runs/{uuid:run_id}/links", response={201: LinkOut})
def add_link(request: HttpRequest, run_id: UUID, body: LinkIn) -> Status:
    """Make a view-only link that needs no account."""
    run = access.fetch(request, Run, run_id, Ability.EDIT)
    return Status(201, services.add_link(run, access.signed_in(request), **dict(body)))


@router.delete("/links/{uuid:link_id}", response={204: None})
def revoke_link(request: HttpRequest, link_id: UUID) -> Status:
    """Revoke a link."""
    access.fetch(request, Link, link_id, Ability.EDIT).delete()
    return Status(204, None)


@router.get("/runs/{uuid:run_id}/comments", response=list[CommentOut])
@paginate
def list_comments(request: HttpRequest, run_id: UUID) -> QuerySet[Comment]:
    """A run's comments, oldest first."""
    return access.fetch(request, Run, run_id, Ability.COMMENT).comments.select_related("author")


@router.post("/runs/{uuid:run_id}/comments", response={201: CommentOut})
def add_comment(request: HttpRequest, run_id: UUID, body: CommentIn) -> Status:
    """Comment on a frame, or on the whole run."""
    run = access.fetch(request, Run, run_id, Ability.COMMENT)
    return Status(201, services.add_comment(run, access.signed_in(request), body.text, body.frame))


@router.delete("/runs/{uuid:run_id}/comments/{uuid:comment_id}", response={204: None})
def delete_comment(request: HttpRequest, run_id: UUID, comment_id: UUID) -> Status:
    """Delete a comment of yours. Owners can delete any."""
    services.delete_comment(request, access.fetch(request, Run, run_id, Ability.COMMENT), comment_id)
    return Status(204, None)
