"""Opening a run to others, and talking about it. Callers have checked access to the run itself."""

from datetime import datetime
from uuid import UUID

from django.contrib.auth.models import User
from django.http import Http404, HttpRequest
from django.utils import timezone

from tracker_site.dashboards import blurring
from tracker_site.runs.models import Run
from tracker_site.sharing.models import Comment
from tracker_site.teams import access
from tracker_site.teams.access import Ability
from tracker_site.teams.models import Link, Share, Team
from tracking.core.errors import InputError


def share_run(request: HttpRequest, run: Run, to: str, pictures: bool = True, blurred: bool = False) -> Share:
    """Share with the user or the team that `to` names. Sharing again changes only what is shown."""
    receiver = _receiver(request, to)
    if isinstance(receiver, User) and run.team.memberships.filter(user=receiver).exists():
        raise InputError(f"{receiver} is in the run's team, and sees it already.")
    if receiver == run.team:
        raise InputError(f"The run belongs to {receiver} already.")
    _prepare_film(run, pictures, blurred)
    return Share.objects.update_or_create(
        run_id=run.pk,
        to_user=receiver if isinstance(receiver, User) else None,
        to_team=receiver if isinstance(receiver, Team) else None,
        defaults={
            "team": run.team,
            "pictures": pictures,
            "blurred": blurred,
            "author": access.signed_in(request),
        },
    )[0]


def add_link(
    run: Run,
    author: User,
    pictures: bool = True,
    expires: datetime | None = None,
    frame: int | None = None,
    blurred: bool = False,
) -> Link:
    """A view-only link to the run, which opens at the frame."""
    _check_frame(run, frame)
    if expires is not None and expires <= timezone.now():
        raise InputError("A link cannot expire in the past.")
    _prepare_film(run, pictures, blurred)
    return Link.objects.create(
        team=run.team,
        run_id=run.pk,
        author=author,
        pictures=pictures,
        blurred=blurred,
        expires=expires,
        frame=frame,
    )


def add_comment(run: Run, author: User, text: str, frame: int | None = None) -> Comment:
    """Comment on a frame, or on the run as a whole."""
    _check_frame(run, frame)
    return run.comments.create(author=author, text=text, frame=frame)


def may_delete_comment(request: HttpRequest, run: Run, comment: Comment) -> bool:
    """A comment can be deleted by its author and by the team's owners."""
    return comment.author_id == request.user.pk or access.may(request, run, Ability.MANAGE)


def delete_comment(request: HttpRequest, run: Run, comment_id: UUID) -> None:
    """Delete one of the run's comments."""
    comment = run.comments.filter(pk=comment_id).first()
    if comment is None:
        raise Http404("There is no such comment.")
    if not may_delete_comment(request, run, comment):
        access.require(request, run, Ability.MANAGE)
    comment.delete()


def _prepare_film(run: Run, pictures: bool, blurred: bool) -> None:
    """So that the blurred video may be ready by the time that someone comes to watch."""
    if pictures and blurred and run.is_done and not run.pictures_deleted:
        blurring.prepare(run)


def _receiver(request: HttpRequest, name: str) -> User | Team:
    # Other teams are found by their code alone, so that nobody can list an installation's teams.
    own = [membership.team for membership in access.memberships(request) if membership.team.name == name]
    found: list[User | Team] = [
        *User.objects.filter(username=name, is_active=True),
        *own,
        *_teams_with_code(name),
    ]
    if not found:
        raise InputError(f"“{name}” is neither a user's name, nor one of your teams, nor a team's code.")
    if len(set(found)) > 1:
        raise InputError(f"“{name}” could mean several. For a team, use the code on its page.")
    return found[0]


def _teams_with_code(code: str) -> list[Team]:
    try:
        return list(Team.objects.filter(pk=UUID(code)))
    except ValueError:
        return []


def _check_frame(run: Run, frame: int | None) -> None:
    if frame is not None and not 1 <= frame <= run.video.frame_count:
        raise InputError(f"There is no frame {frame}: the video has frames 1 to {run.video.frame_count}.")
