from playwright.sync_api import expect

WALKS = {"a": ("saline", 1), "b": ("saline", 2), "c": ("drug", 3), "d": ("drug", 4)}


def test_ticked_videos_and_a_typed_sheet_lead_to_a_figure_that_a_link_shows(
    page, new_page, account, video_path
):
    for name, (_, speed) in WALKS.items():
        video = account.post(
            "/api/v1/videos", files={"file": (f"{name}.mp4", video_path.read_bytes())}
        ).json()
        rows = "".join(f"{frame},1,{speed * frame},40,6,6,1,-1,-1,-1\n" for frame in range(1, 32))
        account.post(f"/api/v1/videos/{video['id']}/results", files={"file": ("tracks.txt", rows)})
    page.goto("/")
    page.locator("#tick-all").check()
    page.locator("#batch-actions").get_by_text("More").click()
    page.get_by_role("link", name="Make a study").click()
    page.get_by_label("Name").fill("Pilot")
    page.get_by_role("button", name="Make the study").click()
    for name, (group, _) in WALKS.items():
        page.locator(f"tr:has([value='{name}.mp4']) [data-title=group]").fill(group)
    page.get_by_role("link", name="Result").click()
    expect(page.get_by_role("row", name="drug 2 105")).to_be_visible()

    page.get_by_role("link", name="Settings and links").click()
    page.get_by_role("button", name="Make a link").click()
    (colleague := new_page()).goto(page.get_by_label("Link", exact=True).input_value())
    expect(colleague.get_by_role("row", name="saline 2 45")).to_be_visible()
    assert colleague.get_by_alt_text("A dot for each subject").evaluate("image => image.naturalWidth") > 0
