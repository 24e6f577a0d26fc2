"""A video's pictures."""

from uuid import UUID

from django.http import HttpRequest, HttpResponseBase
from django.views.decorators.http import require_safe

from tracker_site.footage.models import Video
from tracker_site.footage.serving import send_stored
from tracker_site.teams.access import Ability, fetch


@require_safe
def thumbnail(request: HttpRequest, video_id: UUID) -> HttpResponseBase:
    """A small picture from the middle of the video."""
    return send_stored(request, fetch(request, Video, video_id, Ability.PICTURES).thumbnail, "image/jpeg")
