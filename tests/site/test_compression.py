import gzip

PLOTLY = "/static/plotly/plotly.min.js"


def test_plotly_is_gzipped_for_browsers_that_take_it(client, db):
    plain = client.get(PLOTLY).getvalue()
    packed = client.get(PLOTLY, headers={"Accept-Encoding": "gzip, br"})
    assert packed["Content-Encoding"] == "gzip"
    assert "javascript" in packed["Content-Type"]
    assert gzip.decompress(packed.content) == plain
    assert len(packed.content) < len(plain) / 3
