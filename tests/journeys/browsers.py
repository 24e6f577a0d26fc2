"""The browsers that journeys run in. Chromium takes all of them, and Firefox the main ones."""

import pytest

from tests.needs import program

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
UNEMULATED = dict.fromkeys(("color_scheme", "reduced_motion", "forced_colors", "contrast"), "null")
"""Mozilla's own build is driven through WebDriver BiDi, which cannot set these."""

in_both_browsers = pytest.mark.parametrize(
    "browser", ["chromium", pytest.param("firefox", marks=pytest.mark.slow)], indirect=True
)


def launch(playwright, name):
    if name == "firefox":
        return playwright.firefox.launch(
            channel="moz-firefox", executable_path=program("firefox-esr", "firefox")
        )
    path = program("chromium", "chromium-browser", "google-chrome")
    return playwright.chromium.launch(executable_path=path, args=QUIET)


def context_options(browser):
    return UNEMULATED if browser.browser_type.name == "firefox" else {}
