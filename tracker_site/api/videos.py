"""The library: videos, and the detections that come with them."""

from datetime import datetime
from typing import Annotated
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from ninja import Field, File, Query, Router, Schema, Status, UploadedFile
from ninja.pagination import paginate

from tracker_site.api.fields import Request, TeamChoice, download, text
from tracker_site.footage.models import DetectionFile, Video
from tracker_site.footage.reading_options import reading_options
from tracker_site.footage.sequences import add_footage
from tracker_site.footage.serving import send_stored
from tracker_site.library import search, services
from tracker_site.runs import retention
from tracker_site.teams import access
from tracker_site.teams.access import Ability

router = Router(tags=["Videos"])

Tags = Annotated[list[Annotated[str, text(services.LONGEST_TAG)]], Field(max_length=services.MOST_TAGS)]


class VideoOut(Schema):
    id: UUID
    team: UUID = Field(alias="team_id")
    name: str
    tags: list[str]
    width: int
    height: int
    frame_count: int
    fps: float
    duration_s: float
    size_bytes: int
    warnings: list[str]
    created: datetime
    pictures_deleted: datetime | None

    @staticmethod
    def resolve_tags(video: Video) -> list[str]:
        return [tag.name for tag in video.tags.all()]


class VideoChanges(Request):
    name: Annotated[str, text(255)] | None = None
    tags: Tags | None = None


class VideoSearch(Schema):
    q: Annotated[str, text(200, 0)] = Field("", description="Words that the name or the tags must hold.")
    tag: Tags = []
    state: search.State | None = Field(None, description="Of the latest run.")
    order: search.Order = search.Order.NEWEST


class DetectionsOut(Schema):
    id: UUID
    name: str
    rows: int
    created: datetime


@router.post("/videos", response={201: VideoOut})
def add_video(request: HttpRequest, file: File[list[UploadedFile]], team: TeamChoice = None) -> Status:
    """Upload a video or a zip of images. Several `file` fields are the parts of one recording, in order."""
    owner = access.current_team(request, Ability.EDIT)
    return Status(201, add_footage(owner, file, access.signed_in(request)))


@router.get("/videos", response=list[VideoOut])
@paginate
def list_videos(request: HttpRequest, asked: Query[VideoSearch], team: UUID | None = None) -> QuerySet[Video]:
    """The videos of all your teams, or of one."""
    videos = access.visible(request, Video.objects.all())
    return search.find(videos.filter(team=access.current_team(request)) if team else videos, **dict(asked))


@router.get("/videos/{uuid:video_id}", response=VideoOut)
def get_video(request: HttpRequest, video_id: UUID) -> Video:
    """One video."""
    return access.fetch(request, Video, video_id, Ability.VIEW)


@router.patch("/videos/{uuid:video_id}", response=VideoOut)
def change_video(request: HttpRequest, video_id: UUID, body: VideoChanges) -> Video:
    """Rename a video, or replace its tags."""
    video = access.fetch(request, Video, video_id, Ability.EDIT)
    with transaction.atomic():
        if body.tags is not None:
            services.set_tags(video, body.tags)
        if body.name is not None:
            services.rename(video, body.name)
    return video


@router.delete("/videos/{uuid:video_id}", response={204: None})
def delete_video(request: HttpRequest, video_id: UUID, with_runs: bool = False) -> Status:
    """Delete a video and its files. One with runs answers 409, unless `with_runs` is true."""
    services.delete_videos([access.fetch(request, Video, video_id, Ability.EDIT)], with_runs=with_runs)
    return Status(204, None)


@router.delete("/videos/{uuid:video_id}/pictures", response={204: None})
def delete_pictures(request: HttpRequest, video_id: UUID) -> Status:
    """Delete all that holds a video's pixels, for good. Its runs keep their tracks, edits and counts."""
    retention.delete_pictures(access.fetch(request, Video, video_id, Ability.EDIT))
    return Status(204, None)


@router.get("/videos/{uuid:video_id}/file", openapi_extra=download("application/octet-stream"))
def download_video(request: HttpRequest, video_id: UUID, part: Query[int] = 0) -> HttpResponseBase:
    """The file as it was uploaded, or one of several. Range requests work."""
    video = access.fetch(request, Video, video_id, Ability.PICTURES)
    stored = get_object_or_404(video.parts, position=part)
    return send_stored(request, stored.file, "application/octet-stream", download_as=stored.name)


@router.post("/videos/{uuid:video_id}/detections", response={201: DetectionsOut})
def add_detections(request: HttpRequest, video_id: UUID, file: File[UploadedFile]) -> Status:
    """Upload another detector's boxes. They become part of the video's set-up, so its runs use them."""
    video = access.fetch(request, Video, video_id, Ability.EDIT)
    with reading_options(request, "file") as hints:
        return Status(201, services.adopt_detections(video, file, hints))


@router.get("/videos/{uuid:video_id}/detections", response=list[DetectionsOut])
@paginate
def list_detections(request: HttpRequest, video_id: UUID) -> QuerySet[DetectionFile]:
    """A video's files of detections."""
    return access.fetch(request, Video, video_id, Ability.VIEW).detection_files.all()
