"""The cast of the site's tests: one team with an owner, an editor and a viewer, and an outsider."""

from dataclasses import replace

import pytest
from django.core.files.base import ContentFile
from django.test import Client

from tests.site import clips
from tracker_site.footage.services import add_video
from tracker_site.jobs.leases import claim_next
from tracker_site.jobs.runner import perform
from tracker_site.runs.services import import_run
from tracker_site.teams.accounts import add_token, add_user
from tracker_site.teams.models import Membership, Role
from tracking.core.result import Doubt, Result
from tracking.core.scene import Scene


@pytest.fixture
def owner(db):
    return add_user("owner")[0]


@pytest.fixture
def team(owner):
    return owner.memberships.get().team


def _member(django_user_model, team, role):
    user = django_user_model.objects.create_user(role.value)
    Membership.objects.create(team=team, user=user, role=role)
    return user


@pytest.fixture
def editor(django_user_model, team):
    return _member(django_user_model, team, Role.EDITOR)


@pytest.fixture
def viewer(django_user_model, team):
    return _member(django_user_model, team, Role.VIEWER)


@pytest.fixture
def outsider(db):
    return add_user("outsider")[0]


@pytest.fixture
def client_of():
    """`client_of(user)` is a signed-in browser."""

    def signed_in(user):
        client = Client()
        client.force_login(user)
        return client

    return signed_in


@pytest.fixture
def send(client_of, owner):
    """`send(path, fields)` sends a form as the owner's page does, and gives the JSON that comes back.

    With `agree`, it answers yes to the site's question.
    """

    def post(path, fields, agree=False):
        answer = browser.post(path, fields, headers={"X-Requested-With": "fetch"}).json()
        return post(path, fields | {"agreed": answer["detail"]}) if agree and answer["isQuestion"] else answer

    browser = client_of(owner)
    return post


@pytest.fixture
def api_of():
    """`api_of(user)` is a script with the user's token."""
    return lambda user: Client(headers={"Authorization": f"Bearer {add_token(user, 'test')[1]}"})


@pytest.fixture(scope="session")
def video_path(tmp_path_factory):
    return clips.write_crossing(tmp_path_factory.mktemp("clips") / "crossing.mp4")


@pytest.fixture
def video(team, owner, video_path):
    return add_video(team, ContentFile(video_path.read_bytes(), video_path.name), owner)


@pytest.fixture
def truth():
    return clips.crossing_truth()


@pytest.fixture
def make_run(video, owner):
    """`make_run(tracks, doubts)` is a finished run of the video, with no worker involved."""

    def finished(tracks, doubts=(), **options):
        blank = Scene.blank(clips.WIDTH, clips.HEIGHT, clips.FRAMES, clips.FPS)
        options.setdefault("scene", replace(blank, picture=clips.floor()))
        return import_run(video, Result(tracks, tuple(doubts)), owner, **options)

    return finished


@pytest.fixture
def run(make_run, truth):
    return make_run(truth, [Doubt("merge", 19, 22, (1, 2), 0.5, 21)])


@pytest.fixture
def finish_jobs(db):
    """Calling it does what a worker would, here and now, until the queue is empty."""

    def finish():
        while job := claim_next("test"):
            perform(job)

    return finish
