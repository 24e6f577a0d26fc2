import re
from smtplib import SMTPException

import pytest
from django.test import Client
from django.utils import timezone

from tracker_site.sharing.services import add_link
from tracker_site.teams import members
from tracker_site.teams.models import Invitation, Team

NEWCOMER = {"username": "new", "password1": "six geese a-laying", "password2": "six geese a-laying"}
JSON = "application/json"


@pytest.fixture
def invite(client_of, owner, team):
    """The path of a new invitation."""

    def made(role="editor", **fields):
        page = client_of(owner).post(f"/teams/{team.pk}/invite", {"role": role, **fields})
        return re.search(r"/join/\w+", page.text)[0]

    return made


def roles(team):
    return dict(team.memberships.values_list("user__username", "role"))


def test_an_invitation_makes_one_account_with_its_role_and_is_then_spent(invite, team, client):
    path = invite("viewer")
    assert path.split("/")[-1] not in str(Invitation.objects.values().get())
    assert client.post(path, NEWCOMER, follow=True).context["team"] == team
    assert Client().post(path, NEWCOMER | {"username": "second"}).status_code == 404
    assert roles(team) == {"owner": "owner", "new": "viewer"}


def test_a_user_joins_a_second_team_and_switches_between_them(invite, team, outsider, client_of, video):
    browser, own = client_of(outsider), outsider.memberships.get().team
    assert video.name in browser.post(invite(), follow=True).text
    assert video.name not in browser.post(f"/teams/{own.pk}/switch", follow=True).text
    assert browser.get(f"/videos/{video.pk}/").status_code == 200


def test_a_member_who_opens_an_invitation_neither_gains_its_role_nor_spends_it(
    invite, team, viewer, client_of
):
    client_of(viewer).post(invite("owner"))
    assert roles(team)["viewer"] == "viewer"
    assert Invitation.objects.exists()


def test_an_expired_invitation_admits_nobody(invite, client):
    path = invite()
    Invitation.objects.update(expires=timezone.now())
    assert client.post(path, NEWCOMER).status_code == 404


def test_an_invitation_is_mailed_only_where_there_is_a_mail_server(invite, settings, mailoutbox):
    invite(email="new@example.org")
    settings.EMAIL_HOST = "mail.example.org"
    path = invite(email="new@example.org")
    assert [(mail.to, path in mail.body) for mail in mailoutbox] == [(["new@example.org"], True)]


def test_when_the_mail_server_refuses_there_is_still_a_link(invite, settings, monkeypatch, client):
    def refuse(*arguments):
        raise SMTPException

    settings.EMAIL_HOST = "mail.example.org"
    monkeypatch.setattr(members, "send_mail", refuse)
    assert client.get(invite(email="new@example.org")).status_code == 200


def test_the_last_owner_cannot_leave_step_down_or_be_removed_until_there_is_another(
    team, owner, editor, api_of
):
    script, own = api_of(owner), f"/api/v1/members/{owner.memberships.get().pk}"
    for refused in (
        script.post(f"/api/v1/teams/{team.pk}/leave"),
        script.patch(own, {"role": "editor"}, JSON),
        script.delete(own),
    ):
        assert "needs an owner" in refused.json()["detail"]
    script.patch(f"/api/v1/members/{editor.memberships.get().pk}", {"role": "owner"}, JSON)
    script.post(f"/api/v1/teams/{team.pk}/leave")
    assert roles(team) == {"editor": "owner"}


def test_removal_closes_pages_tokens_video_addresses_and_the_members_own_links_at_once(
    owner, editor, run, client_of, api_of
):
    browser, script, link = client_of(editor), api_of(editor), add_link(run, editor).get_absolute_url()

    def statuses():
        answers = (
            browser.get(f"/videos/{run.video_id}/files/0"),
            browser.get(f"/videos/{run.video_id}/thumbnail.jpg"),
            script.get(f"/api/v1/runs/{run.pk}"),
            Client().get(link, follow=True),
        )
        return {answer.status_code for answer in answers}

    assert statuses() == {200}
    client_of(owner).post(f"/members/{editor.memberships.get().pk}/remove")
    assert statuses() == {404}
    assert browser.get("/").url == "/teams/"


def test_an_owner_who_is_demoted_cannot_return_by_an_invitation_of_their_own(
    invite, team, owner, editor, client
):
    path = invite("owner")
    members.change_role(editor.memberships.get(), "owner")
    members.change_role(owner.memberships.get(), "viewer")
    assert client.get(path).status_code == 404


def test_a_team_is_deleted_only_once_it_has_no_videos(team, owner, video, api_of):
    assert "still has videos" in api_of(owner).delete(f"/api/v1/teams/{team.pk}").json()["detail"]
    video.delete()
    api_of(owner).delete(f"/api/v1/teams/{team.pk}")
    assert not Team.objects.exists()
