"""Every route of the site, walked by everyone. routes/form.py says how an app lists its own."""

import re
from dataclasses import replace

import pytest

from tests.site.routes.form import BLURRED, COMMENT, EDIT, MANAGE, PICTURES, PUBLIC, SIGNED_IN, VIEW
from tests.site.routes.world import World, ask, expectations, gather_cast, site_routes
from tracker_site.api.root import api
from tracker_site.library.services import set_tags
from tracker_site.preparation.services import save_preset
from tracker_site.sharing.services import add_comment
from tracking.settings import Settings

APPS = expectations()
ROUTES = [route for routes in APPS.values() for route in routes]
MARKUP = "\"'><img src=x onerror=alert(1)></script>"

BY_ROLE = {
    "owner": VIEW | PICTURES | BLURRED | COMMENT | EDIT | MANAGE,
    "editor": VIEW | PICTURES | BLURRED | COMMENT | EDIT,
    "viewer": VIEW | PICTURES | BLURRED | COMMENT,
}
BY_GRANT = {
    "guest": VIEW | PICTURES | BLURRED | COMMENT,
    "link": VIEW | PICTURES | BLURRED,
    "link without pictures": VIEW,
    "blurred link": VIEW | BLURRED,
}

every_app = pytest.mark.parametrize("routes", APPS.values(), ids=APPS)


@pytest.fixture
def world(team, owner, video, run, settings):
    """All that users can name is named with markup."""
    settings.OPEN_SIGN_UP = True
    video.is_sample = True  # so that "Try the sample" has nothing to render
    team.name = video.name = run.name = owner.username = MARKUP
    for row in (team, video, run, owner):
        row.save()
    video.parts.update(name=MARKUP)
    set_tags(video, [MARKUP])
    add_comment(run, owner, MARKUP, 3)
    save_preset(team, MARKUP, Settings())
    return World(team, owner, video, run)


@pytest.fixture
def cast(world, editor, viewer):
    return gather_cast(world, editor, viewer)


def expected(route, who, visitor):
    on = route.on or ("run" if "run_id" in site_routes()[route.name] else "team")
    is_api = route.name.startswith("api:")
    if route.needs == PUBLIC:
        return "served"
    if is_api and not visitor.user:
        return "401"
    if route.needs == SIGNED_IN or (on == "current" and who not in BY_ROLE):
        return "served" if visitor.user else "sent to sign in"
    if abilities := BY_ROLE.get(who) or (BY_GRANT.get(who) if on == "run" else None):
        return "served" if route.needs in abilities else "403"
    return "404" if visitor.user else "sent to sign in"


def outcome(answer):
    if answer.headers.get("Location", answer.headers.get("HX-Redirect", "")).startswith("/sign-in/?next="):
        return "sent to sign in"
    return (
        str(answer.status) if answer.status in (401, 403, 404, 405, 422) or answer.status >= 500 else "served"
    )


def faults_of_markup(answer):
    if "Content-Security-Policy" not in answer.headers:
        yield "has no Content-Security-Policy"
    if "html" in answer.headers.get("Content-Type", ""):
        page = answer.body.decode()
        if "<img src=x" in page:
            yield "shows a name as markup"
        if "attachment" not in answer.headers.get("Content-Disposition", ""):
            if re.search(r"<script(?![^>]*( src=|application/json))", page):
                yield "has an inline script"
            if re.search(r"<(script|link|img|iframe)[^>]* (src|href)=\"(https?:)?//", page):
                yield "loads from another host"


def holds_a_picture(answer):
    is_one = re.match(r"video/|image/(?!svg)", answer.headers.get("Content-Type", ""))
    return is_one or re.search(rb"image.{1,6}(jpeg|png|webp);base64,[^\"']{200}", answer.body)


def test_every_route_has_an_expectation_and_every_expectation_a_route():
    listed = {route.name for route in ROUTES} | {"api:api-root"}  # that one is always a 404
    assert listed == set(site_routes()), sorted(listed ^ set(site_routes()))


def test_no_two_api_calls_share_a_name():
    paths = api.get_openapi_schema()["paths"].values()
    calls = [call["operationId"] for path in paths for call in path.values()]
    assert len(calls) == len(set(calls)) == sum(name.startswith("api:") for name in site_routes()) - 3


@pytest.mark.slow
@every_app
def test_each_visitor_gets_just_what_they_may_and_names_stay_text(routes, world, cast):
    faults = []
    for route in routes:
        for who, visitor in cast.items():
            answer, due = ask(route, world, visitor), expected(route, who, visitor)
            found = list(faults_of_markup(answer))
            if outcome(answer) != due:
                found.append(f"{outcome(answer)}, not {due}")
            is_kept_out = who == "link without pictures" or (who == "blurred link" and route.needs != BLURRED)
            if is_kept_out and holds_a_picture(answer):
                found.append("gives a picture away")
            if due != "served" and answer.wrote:
                found.append("writes although it refuses")
            faults += [f"{route.method} {route.name} as {who}: {fault}" for fault in found]
    assert not faults, "\n".join(faults)


@every_app
def test_pages_take_no_post_that_is_unlisted_and_no_change_without_a_csrf_token(routes, world, cast):
    posted = {route.name for route in ROUTES if route.method == "POST"}
    faults = []
    for route in (route for route in routes if not route.name.startswith("api:")):
        if route.method not in ("GET", "HEAD"):
            if ask(route, world, cast["owner"], enforce_csrf_checks=True).status != 403:
                faults.append(f"{route.method} {route.name} needs no CSRF token")
        elif (
            route.name not in posted
            and ask(replace(route, method="POST"), world, cast["owner"]).status != 405
        ):
            faults.append(f"{route.name} takes a POST")
    assert not faults, "\n".join(faults)
