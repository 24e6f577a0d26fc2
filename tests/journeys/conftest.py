"""A real `unbraid serve` with its worker, and browsers to use it with."""

from contextlib import suppress
from functools import cache, partial
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from benchmarks.installation import Installation
from tests.journeys.browsers import launch
from tests.journeys.relay import Relay
from tests.journeys.waiting import KEEP_TOASTS
from tests.site.clips import write_crossing

PATIENCE_MS = 60_000


@pytest.fixture(scope="session")
def launched():
    """`launched(name)` is that browser, started when it is first needed."""
    expect.set_options(timeout=PATIENCE_MS)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright leaves an event loop running in this thread, which Django would take for an async view.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        yield cache(partial(launch, playwright))


@pytest.fixture
def browser(launched, request):
    return launched(getattr(request, "param", "chromium"))


@pytest.fixture(scope="session")
def site(launched, tmp_path_factory):
    launched("chromium")  # where there is none, the journeys skip before a site is started
    with Installation(tmp_path_factory.mktemp("site"), {"UNBRAID_WEB_PROCESSES": "1"}) as installation:
        installation.serve("--jobs", "1")
        yield installation


@pytest.fixture(scope="session")
def video_path(tmp_path_factory):
    return write_crossing(tmp_path_factory.mktemp("clips") / "crossing.mp4")


@pytest.fixture
def account(site):
    """A new user with a team of their own, as a client of the API."""
    return site.add_user()


@pytest.fixture
def relay(site):
    with Relay(site.port) as relay:
        yield relay


@pytest.fixture
def new_page(browser, site):
    """`new_page(account=None, **context_options)` opens a browser of its own, signed in or not.

    The test fails if a page logs an error or asks another host for anything. Where a journey causes an
    error on purpose, it adds a part of the message to `page.expected_errors`.
    """
    contexts, faults = [], []

    def open_page(account=None, **options):
        options = {"base_url": site.url, "viewport": {"width": 1280, "height": 800}} | options
        contexts.append(context := browser.new_context(**options))
        context.set_default_timeout(PATIENCE_MS)
        context.add_init_script(KEEP_TOASTS)
        if account:
            cookies = account.sign_in().cookies
            context.add_cookies([{"name": c.name, "value": c.value, "url": account.url} for c in cookies])
        page = context.new_page()
        page.expected_errors = []
        _watch(context, urlsplit(options["base_url"]).netloc, lambda text: faults.append((page, text)))
        return page

    yield open_page
    unexpected = [text for page, text in faults if not any(part in text for part in page.expected_errors)]
    for context in contexts:
        # Closing has no time-out, and can hang while a page is navigating.
        for page in context.pages:
            with suppress(Error):
                page.goto("about:blank")
        context.close()
    assert unexpected == []


@pytest.fixture
def page(new_page, account):
    """A page on which `account` is signed in."""
    return new_page(account)


def _watch(context, host, report):
    def check_host(request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob") and address.netloc != host:
            report(f"A request to another host: {request.url}")

    def check_level(message):
        if message.type == "error":
            report(f"{message.text} at {message.location['url']}")

    context.on("request", check_host)
    context.on("console", check_level)
    context.on("weberror", lambda error: report(f"Uncaught: {error.error}"))
