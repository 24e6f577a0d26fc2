"""From a poor verdict, by its advice, to a good one, and on to a spot check."""

from playwright.sync_api import expect

from tests.journeys.waiting import follow


def test_the_advice_mends_a_run_and_a_spot_check_measures_it(page, account, video_path):
    run_id = account.start_run(account.upload(video_path), settings={"objects": 9})
    account.ended(run_id)
    page.goto(f"/runs/{run_id}/")
    expect(page.locator("#verdict")).to_contain_text("given as 9, but 2 are seen")
    follow(page.get_by_role("button", name="Run again with that"))
    expect(page.locator("#verdict-badge")).to_have_text("Verdict: good")
    expect(page.locator("#verdict")).to_be_hidden()

    follow(page.get_by_role("link", name="Spot check"))
    page.get_by_role("button", name="Begin a spot check").click()
    for number, key in zip([1, 2, 3, 4, 3, 4], "ynypny", strict=True):
        expect(page.locator("#asking")).to_contain_text(f"Question {number}")
        expect(page.get_by_role("button", name="Cannot tell")).to_be_enabled()
        page.keyboard.press(key)
    expect(page.locator("#estimate-precision")).to_contain_text("(2)100.0%")
    expect(page.locator("#estimate-identity")).to_contain_text("(1)0.0%")
    expect(page.locator("#methods")).to_contain_text("precision 100.0%")
