import re

from playwright.sync_api import expect

from benchmarks.installation import wait_for

KEEP_PROGRESS = """document.addEventListener("htmx:afterSettle", () => {
  sessionStorage.progress += document.getElementById("run-status")?.innerText;
})"""


def test_the_printed_link_and_one_click_lead_to_the_tracked_sample(site, new_page):
    link = wait_for(lambda: re.search(r"http://\S+/sign-in/\w+", site.log.read_text()), "the link")[0]
    page = new_page()
    page.add_init_script(KEEP_PROGRESS)
    page.goto(link)
    page.get_by_role("button", name="Try the sample").click()
    expect(page.locator(".js-plotly-plot").first).to_be_visible()
    assert re.search(r"[a-z]: \d+%", page.evaluate("sessionStorage.progress"))

    page.get_by_role("link", name="Report").click()
    expect(page.get_by_text("IDF1").first).to_be_visible()
