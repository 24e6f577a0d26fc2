import json

import pytest
from django.core.files.base import ContentFile

from tracker_site.footage.models import Video
from tracker_site.footage.services import add_video
from tracker_site.preparation import services
from tracker_site.preparation.forms import SetupForm
from tracker_site.preparation.models import Preset, Setup
from tracker_site.runs.models import Run
from tracking.core.errors import InputError
from tracking.pipeline.setting_values import FIELDS
from tracking.settings import Settings, read_settings

JSON = "application/json"
TRIANGLE = [[10, 10], [50, 10], [10, 30]]


@pytest.fixture
def browser(client_of, owner):
    return client_of(owner)


@pytest.fixture
def second(team, video_path):
    return add_video(team, ContentFile(video_path.read_bytes(), "second.mp4"))


def test_the_page_has_a_field_for_every_setting(browser, video):
    page = browser.get(f"/videos/{video.pk}/setup/").text
    assert {"objects", "ignore", "detector.threshold", "merge_split.matching"} < set(FIELDS)
    assert [name for name in FIELDS if f'name="{name}"' not in page] == []


def test_an_untouched_form_means_the_defaults_and_so_does_one_that_spells_them_out(video):
    spelt = {name: field.default for name, field in FIELDS.items() if field.default not in (None, ())}
    typed = {
        name: json.dumps(value) if isinstance(value, tuple) else str(value) for name, value in spelt.items()
    }
    assert SetupForm(video, {}).plan().settings == SetupForm(video, typed).plan().settings == Settings()


def test_what_was_saved_is_shown_again_and_is_what_track_uses(browser, video):
    entered = {
        "objects": "2",
        "start_s": "0.5",
        "ignore": json.dumps([TRIANGLE]),
        "detector.remove_shadows": "False",
    }
    browser.post(f"/videos/{video.pk}/setup/", entered | {"action": "save"})
    form = browser.get(f"/videos/{video.pk}/setup/").context["form"]
    assert '<option value="False" selected>' in str(form["detector.remove_shadows"])
    assert json.loads(form["ignore"].value()) == [TRIANGLE]
    browser.post("/videos/track", {"video": video.pk})
    used = Run.objects.get().settings
    assert (used["objects"], used["start_s"], used["ignore"]) == (2, 0.5, [TRIANGLE])
    assert used["detector"]["remove_shadows"] is False


@pytest.mark.parametrize(
    ("entered", "cause"),
    [
        ({"objects": "0"}, "Count: it must be at least 1."),
        ({"fps": "fast"}, "Enter a number"),
        ({"start_s": "9"}, "ends at 4 s"),
        ({"start_s": "2", "end_s": "1"}, "“To (s)” must be later than “From (s)”."),
        ({"region": "[[1, 2]]"}, "polygon"),
        ({"ignore": "[["}, "valid JSON"),
    ],
)
def test_a_fault_is_named_and_nothing_is_saved(send, video, entered, cause):
    assert cause in send(f"/videos/{video.pk}/setup/", entered | {"action": "track"})["detail"]
    assert (Run.objects.count(), Setup.objects.count()) == (0, 0)


def test_a_batch_opens_on_a_saved_set_up_and_asks_before_it_replaces_another(browser, send, video, second):
    services.save_setup(second, services.Plan(Settings(objects=8)))
    page = browser.get(f"/videos/{video.pk}/setup/?video={second.pk}").context
    assert (page["video"], page["form"]["objects"].value()) == (second, 8)

    services.save_setup(video, services.Plan(Settings(fps=5)))
    entered = {"objects": 3, "action": "save", "began_with": page["began_with"]}
    question = "This replaces another set-up that is saved for “crossing.mp4”. Go on?"
    assert send(page["here"], entered)["detail"] == question
    assert services.setup_of(video).settings == {"fps": 5}
    send(page["here"], entered, agree=True)
    assert [setup.settings for setup in Setup.objects.all()] == [{"objects": 3}] * 2


def test_a_video_that_cannot_be_tracked_is_named_and_stops_no_other(browser, video, second):
    Setup.objects.create(video=video, settings={"start_s": 9})
    page = browser.post("/videos/track", {"video": [video.pk, second.pk]}, follow=True)
    assert "Not tracked: crossing.mp4 ends at 4 s" in page.text
    assert Run.objects.get().video == second


def test_track_starts_no_twin_of_a_run_that_is_under_way(send, video):
    first, second = (send("/videos/track", {"video": video.pk}) for _ in range(2))
    assert first == second == {"location": Run.objects.get().get_absolute_url()}


def test_one_set_up_tracks_a_whole_batch(browser, video, second):
    browser.post(f"/videos/{video.pk}/setup/?video={second.pk}", {"objects": 2, "action": "track"})
    assert {run.video: run.settings["objects"] for run in Run.objects.all()} == {video: 2, second: 2}


def test_previewing_on_another_video_of_the_batch_keeps_the_settings_and_saves_nothing(
    browser, video, second
):
    entered = {"objects": 2, "action": "show", "shown": second.pk}
    page = browser.post(f"/videos/{video.pk}/setup/?video={second.pk}", entered).context
    assert (page["video"], page["form"]["objects"].value()) == (second, 2)
    assert page["here"] == f"/videos/{second.pk}/setup/?video={video.pk}"
    assert not Setup.objects.exists()


def test_a_preset_tracks_other_videos_and_is_replaced_only_after_a_question(browser, send, video, second):
    path, named = f"/videos/{video.pk}/setup/", {"action": "preset", "preset_name": "Pairs"}
    send(path, named | {"objects": 5})
    assert "already has a preset “Pairs”" in send(path, named | {"objects": 2})["detail"]
    assert Preset.objects.get().settings == {"objects": 5}
    send(path, named | {"objects": 2}, agree=True)
    browser.post("/videos/track", {"video": second.pk, "preset": Preset.objects.get().pk})
    assert Run.objects.get(video=second).settings["objects"] == 2


def test_a_preset_is_scaled_to_a_larger_picture_of_the_same_shape(video):
    made = {"region": TRIANGLE, "ignore": [TRIANGLE], "arenas": [{"outline": TRIANGLE, "objects": 3}]}
    preset = services.preset_on(video, read_settings(made | {"min_area_px": 10, "threshold": 20}))
    fitted = read_settings(services.fitted(preset, Video(width=480, height=360)))
    assert fitted.region == fitted.ignore[0] == fitted.arenas[0].outline == ((30, 30), (150, 30), (30, 90))
    assert (fitted.arenas[0].objects, fitted.detector.min_area_px, fitted.detector.threshold) == (3, 90, 20)


def test_shapes_are_not_forced_on_a_picture_of_another_shape_and_no_video_of_the_batch_changes(video, second):
    second.width = 320
    with pytest.raises(InputError, match=r"second\.mp4 is 320 x 120"):
        services.set_up_all([video, second], services.preset_on(video, Settings(region=TRIANGLE)))
    assert not Setup.objects.exists()
    services.set_up_all([video, second], services.preset_on(video, Settings(objects=2)))
    assert Setup.objects.count() == 2


def test_in_the_api_a_runs_settings_lie_on_top_of_the_preset_that_was_applied(api_of, owner, video):
    script, chosen = api_of(owner), {"objects": 2, "detector": {"threshold": 20, "min_area_px": 9}}
    preset = script.post("/api/v1/presets", {"name": "Pairs", "settings": chosen}, JSON).json()
    script.post(f"/api/v1/presets/{preset['id']}/apply", {"videos": [video.pk]}, JSON)
    used = script.post("/api/v1/runs", {"video": video.pk, "settings": {"threshold": 30}}, JSON).json()[
        "settings"
    ]
    assert (used["objects"], used["detector"]["threshold"], used["detector"]["min_area_px"]) == (2, 30, 9)
    assert script.get(f"/api/v1/videos/{video.pk}/setup").json()["settings"]["detector.threshold"] == 20


def test_another_teams_preset_cannot_be_used(api_of, owner, outsider, video):
    theirs = services.save_preset(outsider.memberships.get().team, "Secret", Settings(objects=7))
    assert (
        api_of(owner).post("/api/v1/runs", {"video": video.pk, "preset": theirs.pk}, JSON).status_code == 404
    )
