"""The people who walk the routes, what they walk through, and how one request is made."""

import json
import re
from copy import copy
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from django.db import connection, transaction
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver, reverse

from tracker_site.sharing.services import add_link
from tracker_site.teams import accounts, members
from tracker_site.teams.models import Link, Share

_WRITE = re.compile(r'(INSERT|UPDATE|DELETE)\b(?! "teams_token" SET "last_used")')


@dataclass(frozen=True)
class World:
    team: Any
    owner: Any
    video: Any
    run: Any
    user: Any = None


@dataclass(frozen=True)
class Visitor:
    user: Any = None
    cookies: Any = None
    token: str = ""


@dataclass(frozen=True)
class Answer:
    status: int
    headers: Any
    body: bytes
    wrote: bool


def expectations():
    """Each app's list of routes."""
    names = sorted({path.stem for path in Path(__file__).parent.glob("*.py")} - {"form", "world"})
    return {name: import_module(f"tests.site.routes.{name}").ROUTES for name in names}


@cache
def site_routes():
    """The name of everything in the URL configuration, with the names of its path's arguments."""

    def walk(patterns, prefix):
        for each in patterns:
            if isinstance(each, URLResolver):
                yield from walk(each.url_patterns, f"{each.namespace}:" if each.namespace else prefix)
            else:
                yield f"{prefix}{each.name or each.pattern}", set(each.pattern.regex.groupindex)

    return dict(walk(get_resolver().url_patterns, ""))


def gather_cast(world, editor, viewer):
    """Everyone who might come, by what they are to the world's run."""
    cast = {"owner": _signed_in(world.owner), "editor": _signed_in(editor), "viewer": _signed_in(viewer)}
    for name in ("guest", "outsider", "removed"):
        cast[name] = _signed_in(accounts.add_user(name)[0])
    Share.objects.create(team=world.team, run_id=world.run.pk, to_user=cast["guest"].user, author=world.owner)
    members.remove(world.team.memberships.create(user=cast["removed"].user, role="owner"))
    shown = {"link without pictures": {"pictures": False}, "blurred link": {"blurred": True}}
    for name in ("revoked link", "link", *shown):
        browser = Client()
        browser.get(add_link(world.run, world.owner, **shown.get(name, {})).get_absolute_url())
        cast[name] = Visitor(cookies=browser.cookies)
    Link.objects.earliest("created").delete()
    return cast | {"anonymous": Visitor()}


def ask(route, world, visitor, **client_options):
    """Make the route's request, and then undo all that it did to the database."""
    world = replace(world, user=visitor.user)
    client = Client(raise_request_exception=False, **client_options)
    client.cookies = copy(visitor.cookies or client.cookies)
    with transaction.atomic():
        request = _request(route, world, visitor)
        with CaptureQueriesContext(connection) as queries:
            response = client.generic(route.method, **request)
            body = b"".join(response) if response.streaming else response.content
        transaction.set_rollback(True)
    wrote = any(_WRITE.match(query["sql"]) for query in queries)
    return Answer(response.status_code, response.headers, body, wrote)


def _signed_in(user):
    browser = Client()
    browser.force_login(user)
    return Visitor(user, browser.cookies, accounts.add_token(user, "walk")[1])


def _request(route, world, visitor):
    args, query, data, body, headers = (
        part(world) if callable(part) else part
        for part in (route.args, route.query, route.data, route.json, route.headers)
    )
    known = {"team_id": world.team.pk, "video_id": world.video.pk, "run_id": world.run.pk} | (args or {})
    path = reverse(route.name, kwargs={name: known[name] for name in site_routes()[route.name]})
    headers = dict(headers or {})
    if route.name.startswith("api:") and visitor.token:
        headers["Authorization"] = f"Bearer {visitor.token}"
    content_type = headers.pop("Content-Type", MULTIPART_CONTENT if body is None else "application/json")
    if body is not None:
        data = json.dumps(body, default=str)
    elif isinstance(data, dict):
        data = encode_multipart(BOUNDARY, data)
    path += f"?{urlencode(query, doseq=True)}" if query else ""
    return {"path": path, "data": data or b"", "content_type": content_type, "headers": headers}
