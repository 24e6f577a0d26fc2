import os
import subprocess
import sys
from datetime import timedelta

import pytest
from django.db.models import F
from django.test import Client

from tracker_site.teams import accounts, throttling
from tracker_site.teams.models import Attempt


@pytest.fixture
def attempt(db, settings):
    """Whether a sign-in succeeds. Three failures are allowed."""
    settings.MAX_FAILED_SIGN_INS = 3
    accounts.add_user("keeper", "right")

    def sign_in(password, name="keeper", address="192.0.2.1", **headers):
        fields = {"username": name, "password": password}
        return Client().post("/sign-in/", fields, REMOTE_ADDR=address, headers=headers).status_code == 302

    return sign_in


def test_repeated_failures_bar_even_the_right_password_from_that_address_for_a_while(attempt):
    for _ in range(3):
        attempt("wrong")
    assert not attempt("right")
    assert attempt("right", address="192.0.2.2")
    Attempt.objects.update(created=F("created") - timedelta(minutes=16))
    assert attempt("right")


def test_success_forgives_earlier_slips(attempt):
    for _ in range(12):
        assert [attempt("wrong"), attempt("wrong"), attempt("right")] == [False, False, True]


@pytest.mark.parametrize("varied", ["name", "address"])
def test_many_names_from_one_address_and_many_addresses_at_one_name_are_stopped_too(attempt, varied):
    assert attempt("right")
    for number in range(30):
        attempt("wrong", **{varied: f"198.51.100.{number}"})
    assert not attempt("right")


@pytest.mark.parametrize(("proxies", "is_believed"), [(0, False), (1, True)])
def test_a_forwarded_address_counts_only_behind_a_proxy(attempt, settings, proxies, is_believed):
    settings.TRUSTED_PROXIES = proxies
    for _ in range(3):
        attempt("wrong", x_forwarded_for="198.51.100.9, 198.51.100.1")
    assert attempt("right", x_forwarded_for="198.51.100.9, 198.51.100.2") == is_believed


def test_too_many_requests_are_refused_until_the_minute_ends(db, client, settings, monkeypatch):
    settings.MAX_REQUESTS_PER_MINUTE = 2
    monkeypatch.setattr(throttling, "monotonic", lambda: 1000)
    *allowed, refused = (client.get("/sign-in/") for _ in range(3))
    assert [answer.status_code for answer in allowed] == [200, 200]
    assert (refused.status_code, refused["Retry-After"]) == (429, "60")
    assert "UNBRAID_MAX_REQUESTS_PER_MINUTE" in refused.json()["detail"]
    assert client.get("/sign-in/", REMOTE_ADDR="192.0.2.2").status_code == 200
    monkeypatch.setattr(throttling, "monotonic", lambda: 1060)
    assert client.get("/sign-in/").status_code == 200


def test_the_policy_allows_no_script_but_the_sites_own(db, client):
    rules = dict(
        rule.split(" ", 1) for rule in client.get("/sign-in/")["Content-Security-Policy"].split("; ")
    )
    assert rules.get("script-src", rules["default-src"]) == "'self'"
    assert rules["frame-ancestors"] == "'none'"


@pytest.mark.slow
def test_behind_https_the_deployment_check_is_clean_and_each_installation_has_its_own_key(tmp_path):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("DJANGO_")}
    command = [sys.executable, "-m", "tracker_site.cli", "manage", "check", "--deploy", "--fail-level=DEBUG"]
    for name in ("one", "other"):
        chosen = {"UNBRAID_DATA": str(tmp_path / name), "UNBRAID_URL": "https://unbraid.example.org"}
        ended = subprocess.run(command, env=inherited | chosen, capture_output=True, text=True)
        assert "no issues (0 silenced)" in ended.stdout, ended.stderr
    assert len({path.read_text() for path in tmp_path.glob("*/secret-key")}) == 2
