import io

from tracker_site.footage import allowance, uploads


def test_an_abandoned_upload_is_listed_and_discarding_it_frees_its_space(team, editor, client_of):
    upload, browser = uploads.begin(team, "long.mp4", 2048), client_of(editor)
    uploads.append(upload, 0, io.BytesIO(b"x" * 1024).read)
    assert "1.0\xa0KB of 2.0\xa0KB" in browser.get("/").text
    assert "long.mp4" not in browser.post(f"/uploads/{upload.pk}/discard", follow=True).text
    assert allowance.used_bytes(team) == 0
