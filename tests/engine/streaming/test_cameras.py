"""Cameras that speak HTTP, and what messages say of an address."""

import os
import ssl
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import cv2
import numpy as np
import pytest

import tracking
from tests.engine.video.clips import make, picture, shown
from tests.needs import program
from tracking.video.live import live_shots


@contextmanager
def serving(kind, blocks, context=None):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", kind)
            self.end_headers()
            with suppress(OSError):
                for block in blocks():
                    self.wfile.write(block)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if context:
            server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"{'https://localhost' if context else 'http://127.0.0.1'}:{server.server_port}"
        finally:
            server.shutdown()


def shots_of(address):
    return list(live_shots(address, None, 0, threading.Event(), lambda _: None))


def test_an_mjpeg_camera_goes_by_the_arrival_of_its_frames():
    sent_s = []

    def jpegs():
        for number in range(1, 25):
            time.sleep(1.0 if number == 20 else 0.2)
            jpeg = cv2.imencode(".jpg", picture(number))[1].tobytes()
            sent_s.append(time.monotonic())
            yield b"--x\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n%b\r\n" % (len(jpeg), jpeg)

    with serving("multipart/x-mixed-replace; boundary=x", jpegs) as address:
        shots = shots_of(address)
    assert [shown(shot.frame) for shot in shots] == list(range(1, 25))
    late_s = np.array([shot.frame.time_s for shot in shots]) - (np.array(sent_s) - sent_s[0])
    assert np.median(np.abs(late_s)) < 0.15
    assert abs(late_s[-1]) < 0.5
    assert shots[0].fps == pytest.approx(1 / np.median(np.diff(sent_s)), rel=0.25)


@pytest.mark.parametrize("path", ["/live.m3u8", "/live"])
def test_hls_is_refused_by_name(path):
    playlist = b"#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:2,\n0.ts\n"
    with (
        serving("application/vnd.apple.mpegurl", lambda: [playlist]) as address,
        pytest.raises(tracking.InputError, match="HLS"),
    ):
        shots_of(address + path)


def test_a_certificate_must_be_trusted_and_be_for_the_host(tmp_path, monkeypatch):
    key, certificate, data = tmp_path / "key", tmp_path / "certificate", make(tmp_path / "a.ts").read_bytes()
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost"
    command = [program("openssl"), *request.split(), "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with serving("video/mp2t", lambda: [data], context) as address:
        with pytest.raises(tracking.InputError, match="certificate"):
            shots_of(address)
        monkeypatch.setenv("SSL_CERT_FILE", os.fspath(certificate))
        assert len(shots_of(address)) > 50
        with pytest.raises(tracking.InputError, match="certificate"):
            shots_of(address.replace("localhost", "127.0.0.1"))


@pytest.mark.parametrize(
    "pattern",
    [
        "http://admin:hunter2@{}/live",
        "http://{}/user=admin&password=hunter2",
        "http://{}/live?pwd=hunter2",
        "http://{}/hunter2/live.m3u8",
        "http://admin:x@hunter2@{}/live",
        "ftp://admin:hunter2@{}/live",
        "admin:hunter2@{}/live",
        "{}/user=admin_password=hunter2_channel=1",
    ],
)
def test_no_message_holds_a_password(pattern, capfd):
    with serving("text/plain", lambda: [b"no"]) as address, pytest.raises(tracking.InputError) as error:
        next(tracking.stream(pattern.format(address.removeprefix("http://"))))
    assert "hunter2" not in f"{error.value} {error.value.__cause__} {capfd.readouterr()}"
