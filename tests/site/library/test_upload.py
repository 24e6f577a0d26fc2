import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tracker_site.footage.models import Video
from tracker_site.preparation.services import save_preset
from tracker_site.runs.models import Run
from tracking.settings import Settings

ROWS = b"1,1,10,40,12,24,1,-1,-1,-1\n2,1,13,40,12,24,1,-1,-1,-1\n"


@pytest.fixture
def clip(video_path):
    return lambda name="crossing.mp4": SimpleUploadedFile(name, video_path.read_bytes())


@pytest.fixture
def upload(client_of, owner):
    return lambda **fields: client_of(owner).post("/videos/add", fields, follow=True)


def test_a_video_with_truth_and_detections_goes_straight_to_its_run(upload, clip):
    labels = {name: SimpleUploadedFile(f"{name}.txt", ROWS) for name in ("truth", "detections")}
    page = upload(file=clip(), tracker="merge-split", **labels)
    run = Run.objects.get()
    assert page.redirect_chain == [(run.get_absolute_url(), 302)]
    assert (run.tracker, run.detections.rows, run.video.truth.name) == ("merge-split", 2, "truth.txt")


@pytest.mark.parametrize(("content", "cause"), [(b"", "empty"), (b"a shopping list", "video")])
def test_what_is_no_video_is_named_on_the_page_and_the_others_are_tracked(upload, clip, content, cause):
    page = upload(file=[clip("a.mp4"), SimpleUploadedFile("bad.mp4", content), clip("b.mp4")])
    _, refusal = map(str, page.context["messages"])
    assert "bad.mp4" in refusal
    assert cause in refusal
    assert sorted(Run.objects.values_list("video__name", flat=True)) == ["a.mp4", "b.mp4"]


def test_bad_truth_keeps_the_video_and_starts_nothing(upload, clip):
    page = upload(file=clip(), truth=SimpleUploadedFile("gt.txt", ROWS + b"3,1,x,40,12,24,1,-1,-1,-1\n"))
    assert "gt.txt" in page.text
    assert (Video.objects.count(), Run.objects.count()) == (1, 0)


def test_only_upload_keeps_the_chosen_preset_and_tracker_for_track(upload, clip, team, send):
    preset = save_preset(team, "Pairs", Settings(objects=2))
    upload(file=clip(), action="keep", preset=preset.pk, tracker="merge-split")
    send("/videos/track", {"video": Video.objects.get().pk})
    run = Run.objects.get()
    assert (run.settings["objects"], str(run)) == (2, "Pairs · merge-split")


def test_set_up_first_opens_the_whole_batch(upload, clip):
    page = upload(file=[clip("a.mp4"), clip("b.mp4")], action="setup", tracker="one-to-one")
    assert [video.name for video in page.context["batch"]] == ["a.mp4", "b.mp4"]
    assert page.context["form"]["tracker"].value() == "one-to-one"
    assert not Run.objects.exists()
