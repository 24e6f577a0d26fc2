"""The browsers that journeys run in. Chromium takes all of them, and Firefox the main ones."""

import pytest

from tests.needs import program

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]

in_both_browsers = pytest.mark.parametrize(
    "browser", ["chromium", pytest.param("firefox", marks=pytest.mark.slow)], indirect=True
)


def launch(playwright, name):
    """The system's own build. Playwright drives Firefox through WebDriver BiDi."""
    if name == "firefox":
        return playwright.firefox.launch(
            channel="moz-firefox", executable_path=program("firefox-esr", "firefox")
        )
    path = program("chromium", "chromium-browser", "google-chrome")
    return playwright.chromium.launch(executable_path=path, args=QUIET)
