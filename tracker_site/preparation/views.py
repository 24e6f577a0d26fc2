"""The set-up page, and what it asks for while it is open."""

import hashlib
import json
from uuid import UUID

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from tracker_site.footage.models import Video
from tracker_site.footage.playback import file_times_s
from tracker_site.preparation import preview, services
from tracker_site.preparation.batches import fetch_preset, fetch_videos
from tracker_site.preparation.forms import PresetForm, PreviewForm, SetupForm
from tracker_site.preparation.models import Preset
from tracker_site.preparation.outcomes import setup_path, track_each
from tracker_site.teams import access
from tracker_site.teams.access import Ability
from tracker_site.teams.actions import ask, cleaned, listed
from tracking.core.errors import InputError
from tracking.pipeline.setting_values import Values
from tracking.trackers.catalogue import TRACKERS


@require_http_methods(["GET", "POST"])
def setup(request: HttpRequest, video_id: UUID) -> HttpResponse:
    """Set up one video, and with it the others that `?video=` names."""
    batch = fetch_videos(request, [video_id, *request.GET.getlist("video")], Ability.EDIT)
    for video in batch:
        video.require_pictures()
    if request.method == "GET":
        return _opening(request, batch)
    if request.POST.get("action") == "show":
        return _showing_another(request, batch)
    return _act(request, batch, SetupForm(batch[0], request.POST).plan())


def _opening(request: HttpRequest, batch: list[Video]) -> HttpResponse:
    """The first saved set-up among the videos, or what `?preset=` and `?tracker=` ask for."""
    batch = sorted(batch, key=lambda video: not services.setup_of(video).settings)
    video = batch[0]
    values = services.setup_of(video).settings
    if preset := fetch_preset(request, request.GET.get("preset"), [video]):
        try:
            values = services.fitted(preset, video)
        except InputError as error:
            messages.error(request, str(error))
            preset = None
    if tracker := request.GET.get("tracker"):
        values = values | {"tracker": tracker}
    return _page(request, batch, SetupForm(video, initial=values), _digest(values), preset)


def _showing_another(request: HttpRequest, batch: list[Video]) -> HttpResponse:
    """The page with what was entered, on the video that `shown` names; if it cannot be, on the same again."""
    form, began_with = SetupForm(batch[0], request.POST), request.POST.get("began_with", "")
    turned = sorted(batch, key=lambda video: str(video.pk) != request.POST.get("shown"))
    try:
        values = services.fitted(services.preset_on(batch[0], form.plan().settings), turned[0])
    except InputError as error:
        messages.error(request, str(error))
        return _page(request, batch, form, began_with)
    return _page(request, turned, SetupForm(turned[0], initial=values), began_with)


def _act(request: HttpRequest, batch: list[Video], plan: services.Plan) -> HttpResponse:
    video, *others = batch
    action, draft = request.POST.get("action"), services.preset_on(video, plan.settings)
    if action == "preset":
        name = cleaned(PresetForm(request.POST))["preset_name"]
        if video.team.presets.filter(name=name).exists():
            ask(request, f"The team already has a preset “{name}”. Replace it?")
        preset = services.save_preset(video.team, name, plan.settings, video)
        messages.success(request, f"The team now has the preset “{name}”.")
        return redirect(setup_path(batch, preset=preset.pk))
    if losers := [each for each in batch if _loses_an_unseen_setup(request, each, draft)]:
        ask(request, f"This replaces another set-up that is saved for {listed(losers)}. Go on?")
    with transaction.atomic():
        services.save_setup(video, plan)
        services.set_up_all(others, draft)
    if action == "track":
        return track_each(request, batch)
    messages.success(request, "The set-up is saved. Track will use it.")
    return redirect("library:home") if others else redirect("library:video", video.pk)


def _loses_an_unseen_setup(request: HttpRequest, video: Video, draft: Preset) -> bool:
    """Whether the video's saved set-up is neither what the form began with nor what it ends with."""
    saved = services.setup_of(video).settings
    is_unseen = _digest(saved) != request.POST.get("began_with")
    return bool(saved) and is_unseen and saved != services.fitted(draft, video)


def _digest(values: Values) -> str:
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


def _page(
    request: HttpRequest, batch: list[Video], form: SetupForm, began_with: str, preset: Preset | None = None
) -> HttpResponse:
    video = batch[0]
    presets = Preset.objects.filter(team_id=video.team_id)
    context = {
        "video": video,
        "batch": sorted(batch, key=lambda each: each.name) if len(batch) > 1 else [],
        "here": setup_path(batch),
        "form": form,
        "began_with": began_with,
        "preset": preset,
        "presets": [(each, setup_path(batch, preset=each.pk)) for each in presets],
        "facts": {
            "width": video.width,
            "height": video.height,
            "frames": video.frame_count,
            "fps": video.fps,
            "summaries": {name: tracker.summary for name, tracker in TRACKERS.items()},
        },
    }
    return render(request, "preparation/setup.html", context)


@require_POST
def detect(request: HttpRequest, video_id: UUID) -> HttpResponse:
    """What the settings in the form find in one frame. A fault in them is an answer like any other."""
    video = access.fetch(request, Video, video_id, Ability.EDIT)
    try:
        asked = cleaned(PreviewForm(request.POST))
        found = preview.preview(
            video, SetupForm(video, request.POST).plan(), asked["frame"], retry=asked["retry"]
        )
    except InputError as error:
        return JsonResponse({"status": "refused", "error": str(error)})
    if asked["replaces"] not in (None, found.survey):
        preview.abandon(video, asked["replaces"])
    return JsonResponse(found.model_dump(mode="json"))


@require_safe
def times(request: HttpRequest, video_id: UUID) -> HttpResponse:
    """Each frame's time in seconds from the first, as little-endian doubles."""
    times_s = file_times_s(access.fetch(request, Video, video_id, Ability.VIEW))
    return HttpResponse((times_s - times_s[0]).astype("<f8").tobytes(), "application/octet-stream")


@require_safe
def frame(request: HttpRequest, video_id: UUID, number: int) -> HttpResponse:
    """One frame as a picture."""
    video = access.fetch(request, Video, video_id, Ability.PICTURES)
    try:
        return _picture(preview.frame_jpeg(video, number))
    except InputError as error:
        raise Http404(str(error)) from None


@require_safe
def background(request: HttpRequest, video_id: UUID, survey_id: UUID) -> HttpResponse:
    """The empty scene as a picture."""
    video = access.fetch(request, Video, video_id, Ability.PICTURES)
    return _picture(preview.background_jpeg(video, survey_id))


@require_POST
def delete_preset(request: HttpRequest, preset_id: UUID) -> HttpResponse:
    """Delete a preset. The page removes its row."""
    access.fetch(request, Preset, preset_id, Ability.EDIT).delete()
    return HttpResponse()


def _picture(jpeg: bytes) -> HttpResponse:
    return HttpResponse(jpeg, "image/jpeg", headers={"Cache-Control": "private, no-cache"})
