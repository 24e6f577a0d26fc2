"""How much a team may upload."""

from collections.abc import Iterable
from uuid import UUID

from django.conf import settings
from django.db.models import Sum
from django.template.defaultfilters import filesizeformat

from tracker_site.footage.models import Upload, Video
from tracker_site.storage.space import NoRoom
from tracker_site.teams.models import Team


def quota_bytes(team: Team) -> int | None:
    """The most that a team's videos may take up; None if there is no limit."""
    return (settings.TEAM_QUOTA_BYTES or None) if team.quota_bytes is None else team.quota_bytes


def used_bytes(team: Team, *, besides: Iterable[UUID] = ()) -> int:
    """The size of a team's videos, with the full size of its unfinished uploads besides the given ones."""
    videos = Video.objects.filter(team=team)
    uploads = Upload.objects.filter(team=team, video=None).exclude(id__in=besides)
    return sum(rows.aggregate(total=Sum("size_bytes"))["total"] or 0 for rows in (videos, uploads))


def require_allowance(team: Team, name: str, size_bytes: int, *, besides: Iterable[UUID] = ()) -> None:
    """Refuse an upload that is above the size limit or the team's quota."""
    size = filesizeformat(size_bytes)
    if size_bytes > settings.MAX_UPLOAD_BYTES:
        limit = filesizeformat(settings.MAX_UPLOAD_BYTES)
        raise NoRoom(f"{name}: {size} is above the limit of {limit} (UNBRAID_MAX_UPLOAD_BYTES).")
    quota = quota_bytes(team)
    if quota is not None and size_bytes > (left := max(0, quota - used_bytes(team, besides=besides))):
        raise NoRoom(
            f"{name} takes {size}, and {filesizeformat(left)} of the team's {filesizeformat(quota)} are "
            "left. Delete a video, or ask the operator for a larger quota."
        )


def lock(team: Team) -> Team:
    """Make others who would add to this team wait until the transaction ends."""
    return Team.objects.select_for_update(no_key=True).get(pk=team.pk)
