"""The verdict on the site: where it stands, what repairs do to it, and its advice."""

import pytest
from django.urls import reverse

from tracker_site.runs.models import Outcome, Run
from tracker_site.runs.services import start_run
from tracker_site.sharing.services import add_link
from tracking.core.tracks import Tracks

MISCOUNT = "The count was given as 9, but 2 are seen."


@pytest.fixture
def miscounted(video, owner, finish_jobs):
    run = start_run(video, {"objects": 9}, owner)
    finish_jobs()
    return Run.objects.get(pk=run.pk)


def test_the_verdict_stands_wherever_the_run_or_its_numbers_do(miscounted, owner, client, client_of, api_of):
    verdict = api_of(owner).get(f"/api/v1/runs/{miscounted.pk}").json()["verdict"]
    assert (verdict["level"], verdict["reasons"][0]["text"]) == ("poor", MISCOUNT)
    browser = client_of(owner)
    for address in ("/", reverse("library:video", args=[miscounted.video_id])):
        assert "Verdict: poor" in browser.get(address).text
    for route in ("dashboards:run", "measures:run", "reports:export"):
        assert MISCOUNT in browser.get(reverse(route, args=[miscounted.pk])).text
    assert MISCOUNT in browser.get(reverse("measures:pooled_figures"), {"video": miscounted.video_id}).text
    shared = client.get(add_link(miscounted, owner, False).get_absolute_url(), follow=True).text
    assert MISCOUNT in shared and "Run again" not in shared


def test_the_advice_starts_one_run_that_is_good(miscounted, owner, client_of, finish_jobs):
    address = reverse("runs:follow_advice", args=[miscounted.pk, 0])
    assert address in client_of(owner).get(miscounted.get_absolute_url()).text
    first, again = (client_of(owner).post(address).url for _ in range(2))
    finish_jobs()
    new = Run.objects.exclude(pk=miscounted.pk).get()
    assert first == again == new.get_absolute_url()
    assert (new.settings, new.verdict["level"]) == ({"objects": 2}, "good")


def test_a_repair_and_its_undoing_change_the_verdict(make_run, truth, owner, api_of, finish_jobs):
    def level():
        finish_jobs()
        return api.get(f"/api/v1/runs/{run.pk}").json()["verdict"]["level"]

    ghost = Tracks.of(range(1, 41), 3, [(3 * frame, 1, 8, 8) for frame in range(40)])
    api, run = api_of(owner), make_run(Tracks.joined([truth, ghost]))
    assert level() == "check"
    api.post(f"/api/v1/runs/{run.pk}/edits", {"edit": {"kind": "delete", "track": 3}}, "application/json")
    assert level() == "good"
    api.post(reverse("api:undo_edit", args=[run.pk]), {}, "application/json")
    assert level() == "check"


def test_a_run_of_an_earlier_release_is_audited_when_it_is_opened(miscounted, owner, client_of, finish_jobs):
    Run.objects.update(verdict=None)
    Outcome.objects.update(evidence=None)
    assert MISCOUNT not in client_of(owner).get(miscounted.get_absolute_url()).text
    finish_jobs()
    assert MISCOUNT in client_of(owner).get(reverse("runs:verdict", args=[miscounted.pk])).text
