import cv2
import numpy as np
import pytest
from django.core.files.base import ContentFile
from django.test import Client

from tests.engine.studies.test_command import run as run_command
from tests.engine.studies.walks import save, walk
from tracker_site.edits.reading import log_of
from tracker_site.footage.models import Video
from tracker_site.measures.layouts import set_layout
from tracker_site.runs.services import import_run
from tracker_site.studies import services
from tracker_site.studies.models import Study
from tracker_site.studies.standing import Standing
from tracker_site.teams import members
from tracking.core.layout import Layout
from tracking.core.result import Doubt
from tracking.core.scene import Scene

JSON = "application/json"
SHEET = "File;Subject;Group\n" + "\n".join(
    f"rat{n};m{n};{'drug' if n > 3 else 'saline'}" for n in (2, 3, 4, 6)
)


@pytest.fixture
def study(team, owner, send):
    """Rat n walks 100 n pixels."""
    size = {"width": 200, "height": 200, "frame_count": 101, "size_bytes": 0, "fps": 10, "duration_s": 10.1}
    for n in (2, 3, 4, 6):
        video = Video.objects.create(team=team, name=f"rat{n}.mp4", **size)
        import_run(video, walk(100 * n, cuts=(40,)), owner, scene=Scene.blank(200, 200, 101, 10))
    send("/studies/new", {"name": "Pilot", "sheet": ContentFile(SHEET.encode(), "sheet.csv")})
    return Study.objects.get()


@pytest.fixture
def report(api_of, viewer, finish_jobs, study):
    def ask(**query):
        api.get(f"/api/v1/studies/{study.pk}/report")
        finish_jobs()
        return api.get(f"/api/v1/studies/{study.pk}/report", query).json()

    api = api_of(viewer)
    return ask


def test_the_api_gives_the_numbers_of_the_command(report, tmp_path):
    for n in (2, 3, 4, 6):
        save(tmp_path / f"rat{n}.txt", walk(100 * n, cuts=(40,)))
    (tmp_path / "sheet.csv").write_text(SHEET)
    printed = run_command(tmp_path / "sheet.csv", "--fps", 10)
    served = report()
    assert served["comparisons"][0]["difference"] == pytest.approx(250, 0.02)
    for name in ("difference", "low", "high", "p"):
        assert served["comparisons"][0][name] == pytest.approx(printed["comparisons"][0][name], 1e-3)
    for ours, theirs in zip(served["groups"], printed["groups"], strict=True):
        assert ours.pop("group") == theirs.pop("group")
        assert ours == pytest.approx(theirs, 1e-3)


def test_the_page_names_what_is_excluded_unmatched_or_doubtful(study, report, send, client_of, viewer):
    first, second, third, _ = study.rows.all()
    for row, title, text in ((first, "excluded", "Escaped"), (second, "file", "rat9")):
        send(
            f"/studies/{study.pk}/sheet/change",
            {"action": "cell", "row": row.pk, "title": title, "text": text},
        )
    reason = {"sign": "count", "level": "poor", "text": "Too many tracks.", "advice": ""}
    third.video.runs.update(verdict={"level": "poor", "reasons": [reason]})
    assert [(group["group"], group["n"]) for group in report()["groups"]] == [("drug", 2)]
    page = client_of(viewer).get(study.get_absolute_url()).text
    for words in (
        "m2 was excluded (Escaped)",
        "do not count: rat9",
        "1 doubtful run is counted",
        "Too many tracks.",
    ):
        assert words in page


def test_only_what_has_changed_is_measured_again(study, report, api_of, owner, django_assert_max_num_queries):
    report()
    first = study.rows.first()
    with django_assert_max_num_queries(8):
        standing = Standing(study)
        assert standing.jobs() == []
        standing.report()
    edit = {"edit": {"kind": "delete", "track": 101}}
    api_of(owner).post(f"/api/v1/runs/{first.run_id}/edits", edit, JSON)
    assert [job.arguments["run"] for job in Standing(study).jobs()] == [str(first.run_id)]
    assert report()["subjects"][0]["value"] == pytest.approx(200 * 0.38, 0.03)

    set_layout(first.video, Layout(zones=[{"name": "all", "points": [(0, 0), (400, 0), (0, 400)]}]))
    services.change(study, layout_video=first.video)
    assert [each["value"] for each in report(measure="share_in_all")["subjects"]] == [1] * 4


def test_a_link_shows_the_result_until_its_maker_may_no_longer_share(study, report, editor, team):
    report()
    address = services.add_link(study, editor, 7).get_absolute_url()
    assert "drug less saline" in Client().get(address).text
    for role in ("viewer", "editor"):
        members.change_role(team.memberships.get(user=editor), role)
    assert Client().get(address).status_code == 404


def test_a_blind_review_puts_first_what_moves_the_result_and_gives_nothing_away(
    study, report, video, make_run, truth, send, client_of, owner
):
    """The two objects cross in frame 21. Had they turned back there, only one would reach the left zone."""
    run = make_run(truth, [Doubt("gap", 5, 6, (1,), 0.9, 6), Doubt("merge", 19, 22, (1, 2), 0.2, 21)])
    for each, right in ((video, 40), (Video.objects.get(name="rat2.mp4"), 200)):
        set_layout(
            each, Layout(zones=[{"name": "left", "points": [(0, 0), (right, 0), (right, 200), (0, 200)]}])
        )
    rows = [{"file": video.name, "group": "drug"}, {"file": "rat2", "group": "saline"}]
    services.set_sheet(study, rows)
    services.change(study, measure="latency_to_left_s")
    assert [each["doubt"] for each in report()["doubts"]] == [1]

    browser, base = client_of(owner), study.get_absolute_url()
    send(f"{base}blind", {"blind": 1})
    paths = [base + each for each in ("", "sheet/", "settings/", "files/study.xlsx", "review/")]
    pages = [browser.get(path).text for path in paths] + [str(report())]
    assert not [word for word in ("drug", "saline", "crossing", "rat2") for page in pages if word in page]
    assert f"{run.pk}/1.jpg" in pages[4]
    stills = cv2.imdecode(np.frombuffer(browser.get(f"{base}review/{run.pk}/1.jpg").content, np.uint8), 1)
    assert stills.shape == (600, 1200, 3)

    send(f"{base}review/answer", {"run": run.pk, "number": 1, "seen": 0, "answer": "wrong"})
    assert [entry.change.edit.kind for entry in log_of(run).entries] == ["swap"]
    assert f"{run.pk}/0.jpg" in browser.get(paths[4]).text
