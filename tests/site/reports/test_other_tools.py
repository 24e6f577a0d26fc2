"""Other tools' files on the site."""

import codecs
import io
import zipfile

import cv2
import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.engine.formats.samples import DEEPLABCUT
from tests.needs import shared
from tests.site import clips
from tests.site.reports.results import as_upload, shown, swapped
from tracker_site.edits.reading import current_tracks, track_names
from tracker_site.footage.detections import stored_detections
from tracker_site.footage.models import Video
from tracker_site.footage.truth import set_truth, stored_truth
from tracker_site.measures.layouts import layout_of
from tracker_site.preparation.services import setup_of
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_doubts
from tracking.core.boxes import centres


def table(header, rows):
    text = header + "".join(f"\n{','.join(map('{:g}'.format, row))}" for row in rows)
    return SimpleUploadedFile("theirs.csv", text.encode())


def test_the_video_tells_that_x_and_y_are_centres_and_that_frames_count_from_0(send, video, truth):
    rows = np.column_stack([truth.frame - 1, truth.id, centres(truth.box), truth.box[:, 2:]])
    send(f"/videos/{video.pk}/results/", {"file": table("frame,id,x,y,w,h", rows[truth.frame > 1])})
    found = current_tracks(video.runs.get())
    assert found.frame[0] == 2
    assert found.box.tolist() == truth.box[2:].tolist()


def test_tracks_without_a_video_are_asked_what_they_leave_open(send, team):
    fields = {}
    for field, answer in (("file.xy", "feet"), ("file.fps", "5"), (None, None)):
        found = send("/tracks/open/", fields | {"file": table("frame,id,x,y,w,h", [[3, 7, 50, 60, 10, 20]])})
        assert (found.get("choice", {}).get("field"), Video.objects.count()) == (field, not field)
        fields |= {field: answer}
    run = Run.objects.get()
    assert (found["location"], run.video.fps) == (run.get_absolute_url(), 5)
    assert current_tracks(run).box.tolist() == [[45, 40, 10, 20]]


def test_the_api_names_the_field_that_it_needs(api_of, owner, team):
    answer = api_of(owner).post("/api/v1/tracks", {"file": table("frame,id,x,y", [[1, 1, 80, 90]])})
    assert (answer.status_code, "the field file.fps" in answer.json()["detail"]) == (400, True)


def test_a_file_in_centimetres_is_measured_in_metres(send, team):
    send("/tracks/open/", {"file": table("time_s,x (cm),y (cm)", [[0, -10, 5], [0.5, 20, 45]])})
    run = Run.objects.get()
    ground_m = layout_of(run.video).calibration.to_ground(centres(current_tracks(run).box))
    assert ground_m == pytest.approx(np.array([[-0.1, 0.05], [0.2, 0.45]]), abs=1e-6)


@pytest.mark.parametrize("name", ["otvision.ottrk", "petrack.txt", "sleap-analysis.h5", "trackmate.xml"])
def test_real_files_open_with_all_their_pages(client_of, owner, team, name):
    browser = client_of(owner)
    with shared(f"data/formats/{name}").open("rb") as file:
        path = browser.post("/tracks/open/", {"file": file, "file.fps": 25}).url
    for tab in ("", "measures/", "export/detailed/", "doubts/", "report/"):
        assert browser.get(path + tab).status_code == 200, tab


def test_names_come_along_and_a_page_marks_them_for_excel(client_of, api_of, owner, video):
    upload = SimpleUploadedFile("poses.csv", DEEPLABCUT.replace("pup", "Südtor").encode())
    client_of(owner).post(f"/videos/{video.pk}/results/", {"file": upload})
    run = video.runs.get()
    assert track_names(run) == {1: "Zoë", 2: "Südtor"}
    download = client_of(owner).get(f"/runs/{run.pk}/export/detailed/")
    content = download.getvalue()
    assert (
        content
        == codecs.BOM_UTF8 + api_of(owner).get(f"/api/v1/runs/{run.pk}/export?format=detailed").getvalue()
    )
    assert (int(download["Content-Length"]), ",Südtor," in content.decode()) == (len(content), True)


def test_an_imported_result_has_its_meetings_and_gaps_to_review(send, api_of, owner, video, truth):
    send(
        f"/videos/{video.pk}/results/",
        {"file": as_upload(truth.select((truth.id == 1) | (truth.frame // 5 != 6)))},
    )
    run = video.runs.get()
    found = {(doubt.kind, doubt.first_frame, doubt.last_frame, doubt.ids) for doubt in stored_doubts(run)}
    assert found == {("merge", 20, 21, (1, 2)), ("gap", 30, 34, (2,))}
    for number in (0, 1):
        assert api_of(owner).get(f"/api/v1/runs/{run.pk}/doubts/{number}").status_code == 200


def test_the_warnings_of_a_detections_file_are_shown(client_of, owner, video):
    upload = SimpleUploadedFile("det.txt", b"0,-1,10,40,12,24,0.9\n")
    page = client_of(owner).post(f"/videos/{video.pk}/detections", {"detections": upload}, follow=True)
    assert "counts frames from 0" in page.text


@pytest.mark.parametrize("labels", ["1,1,10,40,12,24,1,1,1", "9,1,10,40,12,24,1,1,1"])
def test_a_zipped_sequence_keeps_its_labels_and_detections(api_of, owner, team, labels):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("S/seqinfo.ini", "[Sequence]\nframeRate=10\nseqLength=2\nimWidth=160\nimHeight=120")
        archive.writestr("S/gt/gt.txt", labels)
        archive.writestr("S/det/det.txt", "1,-1,11,40,12,24,0.9\n2,-1,14,40,12,24,0.9")
        for number in (1, 2):
            archive.writestr(f"S/img1/{number}.png", cv2.imencode(".png", clips.floor())[1].tobytes())
    answer = api_of(owner).post("/api/v1/videos", {"file": SimpleUploadedFile("S.zip", file.getvalue())})
    video = Video.objects.get()
    assert stored_detections(setup_of(video).detections).box[:, 0].tolist() == [11, 14]
    if labels.startswith("1"):
        assert len(stored_truth(video).tracks) == 1
    else:
        assert "past the video's end" in answer.json()["warnings"][0]


def test_the_report_blames_a_swap_on_the_merge_and_the_player_gets_the_truth(
    client_of, viewer, make_run, truth
):
    run, browser = make_run(swapped()), client_of(viewer)
    set_truth(run.video, as_upload(truth))
    page = browser.get(f"/runs/{run.pk}/report/").text
    assert 'data-cause="gap">+0.0' in page
    lost = 1 - float(shown(browser.get(f"/runs/{run.pk}/report/"), "HOTA")[0])
    assert f'data-cause="merge">+{100 * lost:.1f}' in page
    boxes = browser.get(f"/runs/{run.pk}/boxes/?first=21&count=1&truth=1").json()
    assert boxes["truth"] == [[21, 1, 70, 40, 12, 24], [21, 2, 67, 50, 12, 24]]


def test_labels_that_are_points_are_matched_by_distance(client_of, viewer, run, truth):
    set_truth(
        run.video, table("frame,id,x,y", np.column_stack([truth.frame, truth.id, centres(truth.box) + 2]))
    )
    page = client_of(viewer).get(f"/runs/{run.pk}/report/")
    assert (shown(page, "MOTA")[0], "centres match within 12 px" in page.text) == ("1.000", True)
