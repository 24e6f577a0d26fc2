"""What journeys wait for, so that they pass on a machine of any speed.

A journey reads a value only after an `expect` that proves it final, and never looks for a passing state.
"""

from playwright.sync_api import expect

KEEP_TOASTS = """
window.toasts = [];
new MutationObserver((changes) => {
  const added = changes.filter(({ target }) => target.matches?.(".toasts")).flatMap((c) => [...c.addedNodes]);
  window.toasts.push(...added.map((toast) => toast.textContent));
}).observe(document, { childList: true, subtree: true });
"""


def told(page, text):
    """Wait until a toast has said this, even if it is gone again."""
    page.wait_for_function(
        "text => window.toasts.some((toast) => toast.includes(text))", arg=text, polling=100
    )


def follow(control, key=None):
    """Click a control, or press a key on it, and wait for the next page and its scripts."""
    with control.page.expect_event("load"):
        control.press(key) if key else control.click()


def shows(page, frame):
    """Wait until the player shows this frame with its latest boxes."""
    expect(page.locator("#stage[aria-busy=false]")).to_have_attribute("data-shown", str(frame))


def retype(field, text):
    """Key by key: in Firefox, `fill` appends to a number and sends no change event."""
    field.press("ControlOrMeta+a")
    field.press_sequentially(text)


def go_to(page, frame):
    retype(page.get_by_role("spinbutton", name="Frame", exact=True), str(frame))
    page.keyboard.press("Escape")
    shows(page, frame)


def parts_are_loaded(page):
    """Wait until htmx has no answer to come, which could replace a button in the middle of a click."""
    expect(page.locator(".htmx-request")).to_have_count(0)
