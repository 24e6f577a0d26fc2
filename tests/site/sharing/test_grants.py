import pytest
from django.test import Client
from django.utils import timezone

from tracker_site.sharing.services import add_link
from tracker_site.teams import accounts
from tracker_site.teams.models import Link, Share

JSON = "application/json"


@pytest.fixture
def share(api_of, owner, run):
    return lambda to, **fields: api_of(owner).post(
        f"/api/v1/runs/{run.pk}/shares", {"to": to, **fields}, JSON
    )


def test_a_share_opens_one_run_and_neither_its_video_nor_the_videos_other_runs(
    share, run, make_run, truth, outsider, api_of, client_of
):
    other, script = make_run(truth), api_of(outsider)
    made = share("outsider").json()
    assert (made["user"], made["team"]) == ("outsider", None)
    assert [each["id"] for each in script.get("/api/v1/runs").json()["items"]] == [str(run.pk)]
    assert str(run.pk) in client_of(outsider).get("/shared/").text
    assert script.get("/api/v1/videos").json()["count"] == 0
    for path in (f"runs/{other.pk}", f"videos/{run.video_id}", f"videos/{run.video_id}/file"):
        assert script.get(f"/api/v1/{path}").status_code == 404


def test_a_share_with_a_team_reaches_whoever_is_in_it_until_it_ends(share, run, owner, outsider, api_of):
    theirs, later = outsider.memberships.get().team, accounts.add_user("later")[0]
    made = share(str(theirs.pk)).json()
    assert api_of(later).get(f"/api/v1/runs/{run.pk}").status_code == 404
    theirs.memberships.create(user=later, role="viewer")
    assert api_of(later).get(f"/api/v1/runs/{run.pk}").status_code == 200
    api_of(owner).delete(f"/api/v1/shares/{made['id']}")
    assert api_of(later).get(f"/api/v1/runs/{run.pk}").status_code == 404


def test_a_team_is_found_by_name_only_by_its_members(share, owner, outsider):
    accounts.add_team("Field station", owner)
    assert share("Field station").status_code == 201
    assert "neither" in share("outsider's team").json()["detail"]


def test_sharing_again_changes_the_share_and_adds_none(share, outsider):
    share("outsider")
    share("outsider", pictures=False)
    assert Share.objects.get().pictures is False


def test_a_link_opens_at_its_moment_or_at_the_one_added_to_it(run, owner, client):
    path = add_link(run, owner, frame=21).get_absolute_url()
    assert client.get(path).url == f"/runs/{run.pk}/?frame=21"
    assert client.get(f"{path}?frame=7").url == f"/runs/{run.pk}/?frame=7"


def test_a_link_opens_no_other_run_and_expires_in_browsers_that_hold_it(run, make_run, truth, owner, client):
    path = add_link(run, owner).get_absolute_url()
    assert client.get(path, follow=True).context["run"] == run
    assert client.get(make_run(truth).get_absolute_url()).url.startswith("/sign-in/")
    Link.objects.update(expires=timezone.now())
    assert client.get(run.get_absolute_url()).url.startswith("/sign-in/")
    assert Client().get(path).status_code == 404


@pytest.mark.parametrize(
    ("fields", "cause"), [({"frame": 41}, "frames 1 to 40"), ({"expires": "2001-01-01T00:00:00Z"}, "past")]
)
def test_a_link_that_could_never_work_is_refused(run, owner, api_of, fields, cause):
    assert cause in api_of(owner).post(f"/api/v1/runs/{run.pk}/links", fields, JSON).json()["detail"]


def test_a_scripts_link_shows_no_pictures_and_expires_unless_it_is_told_otherwise(run, owner, api_of):
    def made(**fields):
        return Link.objects.get(
            pk=api_of(owner).post(f"/api/v1/runs/{run.pk}/links", fields, JSON).json()["id"]
        )

    plain, lasting = made(), made(pictures=True, expires=None)
    assert (round((plain.expires - plain.created).total_seconds() / 86400), plain.pictures) == (30, False)
    assert (lasting.expires, lasting.pictures) == (None, True)
    assert made(expires="4517-02-28T01:00:00-17:08").expires.isoformat() == "4517-02-28T18:08:00+00:00"


def test_the_share_tab_makes_a_link_with_the_chosen_life_and_without_pictures(run, owner, client_of):
    page = client_of(owner).post(f"/runs/{run.pk}/links", {"expires": 7}, follow=True)
    link = Link.objects.get()
    assert (round((link.expires - link.created).total_seconds() / 86400), link.pictures) == (7, False)
    assert f"http://testserver/s/{link.key}" in page.text


def test_shares_and_links_go_with_their_video(share, run, owner, outsider):
    share("outsider")
    add_link(run, owner)
    run.video.delete()
    assert (Share.objects.count(), Link.objects.count()) == (0, 0)
