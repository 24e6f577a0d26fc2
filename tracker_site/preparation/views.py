"""The set-up page, and what it asks for while it is open."""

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
from tracker_site.preparation.outcomes import after_tracking, setup_path
from tracker_site.teams import access
from tracker_site.teams.access import Ability
from tracker_site.teams.actions import cleaned, refusals_shown
from tracking.core.errors import InputError
from tracking.trackers.catalogue import TRACKERS


@require_http_methods(["GET", "POST"])
def setup(request: HttpRequest, video_id: UUID) -> HttpResponse:
    """Set up one video, and with it the others that `?video=` names."""
    batch = fetch_videos(request, [video_id, *request.GET.getlist("video")], Ability.EDIT)
    if request.method == "GET":
        return _opening(request, batch)
    form = SetupForm(batch[0], request.POST)
    with refusals_shown(request), transaction.atomic():
        return _act(request, batch, form.plan())
    return _page(request, batch, form)


def _opening(request: HttpRequest, batch: list[Video]) -> HttpResponse:
    """The first video's saved set-up, or what `?preset=` and `?tracker=` ask for."""
    video = batch[0]
    values = services.setup_of(video).settings
    if preset := fetch_preset(request, request.GET.get("preset"), [video]):
        with refusals_shown(request):
            values = services.fitted(preset, video)
    if tracker := request.GET.get("tracker"):
        values = values | {"tracker": tracker}
    return _page(request, batch, SetupForm(video, initial=values), preset)


def _act(request: HttpRequest, batch: list[Video], plan: services.Plan) -> HttpResponse:
    video, *others = batch
    action, draft = request.POST.get("action"), services.preset_on(video, plan.settings)
    if action == "show":
        batch = sorted(batch, key=lambda each: str(each.pk) != request.POST.get("shown"))
        return _page(request, batch, SetupForm(batch[0], initial=services.fitted(draft, batch[0])))
    if action == "preset":
        name = cleaned(PresetForm(request.POST))["preset_name"]
        preset = services.save_preset(video.team, name, plan.settings, video)
        messages.success(request, f"The team now has the preset “{name}”.")
        return redirect(setup_path(batch, preset=preset.pk))
    services.save_setup(video, plan)
    services.apply_preset(draft, others)
    if action == "track":
        return after_tracking(request, services.track_all(batch, access.signed_in(request)))
    messages.success(request, "The set-up is saved. Track will use it.")
    return redirect("library:home") if others else redirect("library:video", video.pk)


def _page(
    request: HttpRequest, batch: list[Video], form: SetupForm, preset: Preset | None = None
) -> HttpResponse:
    video = batch[0]
    presets = Preset.objects.filter(team_id=video.team_id)
    context = {
        "video": video,
        "batch": sorted(batch, key=lambda each: each.name) if len(batch) > 1 else [],
        "here": setup_path(batch),
        "form": form,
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
