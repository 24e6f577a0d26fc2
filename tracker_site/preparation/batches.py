"""The videos and the preset that a request names."""

from collections.abc import Iterable
from typing import Any

from django.http import Http404, HttpRequest

from tracker_site.footage.models import Video
from tracker_site.preparation.models import Preset
from tracker_site.teams import access
from tracker_site.teams.access import Ability


def fetch_videos(request: HttpRequest, ids: Iterable[Any], ability: Ability) -> list[Video]:
    """Each named video once, in the order given."""
    return [access.fetch(request, Video, pk, ability) for pk in dict.fromkeys(map(str, ids))]


def fetch_preset(request: HttpRequest, preset_id: Any, videos: Iterable[Video]) -> Preset | None:
    """The named preset, if one is named. It must be of the videos' own team."""
    if not preset_id:
        return None
    preset = access.fetch(request, Preset, preset_id, Ability.VIEW)
    if any(video.team_id != preset.team_id for video in videos):
        raise Http404("The video's team has no such preset.")
    return preset
