import io
import re
from datetime import timedelta

import pytest
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from tracker_site.teams import accounts
from tracker_site.teams.models import SignInLink, Token

PASSWORD, ANOTHER = "seven swans a-swimming", "eight maids a-milking"
NEW_PASSWORD = {"new_password1": ANOTHER, "new_password2": ANOTHER}


@pytest.fixture
def user(db):
    return accounts.add_user("keeper", PASSWORD, "keeper@example.org")[0]


def manage(*arguments):
    call_command(*arguments, stdout=(output := io.StringIO()))
    return output.getvalue().splitlines()


def signs_in(name, password):
    return Client().post("/sign-in/", {"username": name, "password": password}).status_code == 302


def with_token(secret):
    return Client(headers={"Authorization": f"Bearer {secret}"})


def test_add_user_makes_a_team_and_prints_a_working_token_last(db):
    token = manage("add_user", "keeper", "--password", "x")[-1]
    assert [team["role"] for team in with_token(token).get("/api/v1/teams").json()["items"]] == ["owner"]
    assert signs_in("keeper", "x")


@pytest.mark.parametrize(("name", "cause"), [("KEEPER", "already"), ("two words", "valid username")])
def test_add_user_refuses_a_name_that_is_taken_or_unusable(user, name, cause):
    with pytest.raises(CommandError, match=cause):
        manage("add_user", name, "--password", "x")
    assert User.objects.count() == 1


def test_signing_in_leads_back_to_the_page_that_asked_but_never_to_another_site(user, client):
    credentials = {"username": "keeper", "password": PASSWORD}
    assert client.post(client.get("/account/").url, credentials).url == "/account/"
    assert client.post("/sign-in/?next=https://example.org/", credentials).url == "/"
    client.post("/sign-out/")
    assert get_user(client).is_anonymous


def test_the_owners_link_works_once_and_the_next_start_makes_no_second_owner(db):
    path, first, second = accounts.owner_sign_in_path(), Client(), Client()
    assert first.get(path).url == "/"
    assert second.get(path).status_code == 404
    assert get_user(second).is_anonymous
    second.get(accounts.owner_sign_in_path())
    assert get_user(first) == get_user(second) == User.objects.get()


def test_an_expired_link_signs_nobody_in(user, client):
    path = accounts.sign_in_path(user)
    SignInLink.objects.update(expires=timezone.now() - timedelta(seconds=1))
    assert client.get(path).status_code == 404


def test_changing_a_password_takes_the_old_one_and_signs_other_browsers_out(user, client_of):
    here, elsewhere = client_of(user), client_of(user)
    here.post("/account/password/", NEW_PASSWORD | {"old_password": "a guess"})
    assert signs_in("keeper", PASSWORD)
    here.post("/account/password/", NEW_PASSWORD | {"old_password": PASSWORD})
    assert signs_in("keeper", ANOTHER)
    assert (get_user(here), get_user(elsewhere).is_anonymous) == (user, True)


def test_without_mail_the_operators_link_resets_a_password(user, client):
    assert "sign_in_link" in client.get("/account/reset/").text
    client.get(manage("sign_in_link", "keeper")[-1])
    client.post("/account/password/", NEW_PASSWORD)
    assert signs_in("keeper", ANOTHER)


def test_a_mailed_link_resets_a_password_once_and_unknown_addresses_get_the_same_answer(
    user, client, settings, mailoutbox
):
    settings.EMAIL_HOST = "mail.example.org"
    for address in ("keeper@example.org", "nobody@example.org"):
        assert "Look in your mail" in client.post("/account/reset/", {"email": address}).text
    (mail,) = mailoutbox
    link = re.search(r"http://\S+", mail.body)[0]
    client.post(client.get(link).url, NEW_PASSWORD)
    assert signs_in("keeper", ANOTHER)
    assert "has been used" in Client().get(link, follow=True).text


def test_a_site_that_answers_to_any_name_mails_no_reset_link(user, client, settings, mailoutbox):
    settings.EMAIL_HOST, settings.ALLOWED_HOSTS = "mail.example.org", ["*"]
    answer = client.post(
        "/account/reset/", {"email": "keeper@example.org"}, headers={"Host": "other.example"}
    )
    assert ("sign_in_link" in answer.text, mailoutbox) == (True, [])


@pytest.mark.parametrize("is_open", [False, True])
def test_sign_up_works_only_where_the_operator_opens_it(db, client, settings, is_open):
    settings.OPEN_SIGN_UP = is_open
    client.post("/sign-up/", {"username": "new", "password1": PASSWORD, "password2": PASSWORD})
    assert User.objects.filter(memberships__role="owner").count() == User.objects.count() == is_open


def test_nobody_can_take_another_users_name_in_any_letter_case(user, owner, client_of):
    assert "Someone else" in client_of(owner).post("/account/", {"username": "Keeper"}).text


def test_a_token_is_shown_once_stored_hashed_and_dead_once_revoked(user, client_of):
    browser = client_of(user)
    secret = re.search(r"unbraid_(\w{64})", browser.post("/account/tokens/", {"name": "script"}).text)
    assert secret[1] not in str(Token.objects.values().get()) + browser.get("/account/").text
    assert with_token(secret[0]).get("/api/v1/me").json()["username"] == "keeper"
    browser.post(f"/account/tokens/{Token.objects.get().pk}/revoke")
    assert with_token(secret[0]).get("/api/v1/me").status_code == 401


def test_nobody_can_revoke_another_users_token(user, owner, client_of, api_of):
    token, _ = accounts.add_token(user, "script")
    assert client_of(owner).post(f"/account/tokens/{token.pk}/revoke").status_code == 404
    assert api_of(owner).delete(f"/api/v1/tokens/{token.pk}").status_code == 404


def test_a_deactivated_users_token_is_dead(user, api_of):
    script = api_of(user)
    User.objects.update(is_active=False)
    assert script.get("/api/v1/me").status_code == 401
