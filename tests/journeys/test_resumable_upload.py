from playwright.sync_api import expect

PIECE_BYTES = 8 * 2**20


def test_an_upload_survives_a_dropped_connection_and_a_reload(page, account, video_path, tmp_path):
    padding = 2 * PIECE_BYTES
    (large := tmp_path / "large.mp4").write_bytes(
        video_path.read_bytes() + padding.to_bytes(4) + b"free" + bytes(padding - 8)
    )
    delivered, is_online = [], True

    def network(route):
        nonlocal is_online
        if not is_online:
            return route.abort()
        if route.request.method == "PATCH":
            delivered.append(int(route.request.headers["upload-offset"]))
            is_online = len(delivered) == 3
        return route.continue_()

    def choose_and_upload():
        page.goto("/")
        page.locator("input[name=file]").set_input_files(large)
        page.get_by_role("button", name="Only upload").click()

    page.route("**/uploads/*", network)
    page.expected_errors.append("net::ERR_FAILED")
    choose_and_upload()
    expect(page.get_by_text("Waiting for the server")).to_be_visible()

    with page.expect_response(lambda response: response.request.method == "PATCH"):
        is_online = True  # the page goes on by itself, for one more piece
    page.goto("about:blank")
    is_online = True
    with page.expect_response("**/finish") as finished:
        choose_and_upload()

    expect(page.get_by_role("button", name="Only upload")).to_be_hidden()
    page.wait_for_load_state()
    assert (finished.value.status, delivered) == (201, [0, PIECE_BYTES, 2 * PIECE_BYTES])
    (video,) = account.get("/api/v1/videos").json()["items"]
    assert account.get(f"/videos/{video['id']}/files/0").content == large.read_bytes()
