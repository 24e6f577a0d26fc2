"""A network camera on loopback: RTSP (RFC 2326) with H.264 in interleaved RTP packets (RFC 6184)."""

import re
import socket
import struct
import threading
from contextlib import suppress

import av

from tracking.video.colour import stacked

DESCRIPTION = (
    "v=0\r\no=- 0 0 IN IP4 127.0.0.1\r\ns=Simulated\r\nt=0 0\r\nm=video 0 RTP/AVP 96\r\n"
    "a=rtpmap:96 H264/90000\r\na=fmtp:96 packetization-mode=1\r\na=control:video\r\n"
)


class NetworkCamera:
    """Plays each list of frames to one client and hangs up. For None it hangs up at once."""

    def __init__(self, connections, fps):
        self._connections, self._fps = connections, fps
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"rtsp://viewer:secret@127.0.0.1:{self._listener.getsockname()[1]}/yard"

    def __enter__(self):
        threading.Thread(target=self._serve, daemon=True).start()
        return self

    def __exit__(self, *_):
        self._listener.close()

    def _serve(self):
        # Once all is played, the port stays ours, and every later caller is turned away.
        connections = iter(self._connections)
        with suppress(OSError):
            while True:
                with self._listener.accept()[0] as client, client.makefile("rb") as requests:
                    if frames := next(connections, None):
                        self._greet(client, requests)
                        client.sendall(b"".join(self._packets(frames)))
                        client.shutdown(socket.SHUT_WR)
                        requests.read()

    def _greet(self, client, requests):
        method = None
        while method != "PLAY":
            request = b"".join(iter(lambda: requests.readline() or b"\r\n", b"\r\n")).decode()
            method, sequence = request.split()[0], re.search(r"CSeq: \d+", request)[0]
            body = DESCRIPTION if method == "DESCRIBE" else ""
            transport = "Transport: RTP/AVP/TCP;unicast;interleaved=0-1\r\n" * (method == "SETUP")
            head = f"RTSP/1.0 200 OK\r\n{sequence}\r\nSession: 1\r\n{transport}Content-Length: {len(body)}"
            client.sendall(f"{head}\r\n\r\n{body}".encode())

    def _packets(self, frames):
        encoder = av.CodecContext.create("libx264", "w")
        encoder.height, encoder.width = frames[0].y.shape
        encoder.pix_fmt, encoder.framerate = "yuv420p", self._fps
        encoder.options = {"tune": "zerolatency", "preset": "veryfast", "x264-params": "slice-max-size=1200"}
        sequence = 0
        for number, frame in enumerate(frames):
            picture = av.VideoFrame.from_ndarray(stacked(frame), "yuv420p")
            picture.pts = number
            units = re.split(b"\0?\0\0\1", b"".join(map(bytes, encoder.encode(picture))))[1:]
            for unit in units:
                sequence += 1
                kind = 96 | 128 * (unit is units[-1])
                rtp = struct.pack(">BBHII", 128, kind, sequence, 1 + number * 90_000 // self._fps, 1) + unit
                yield b"$\0" + struct.pack(">H", len(rtp)) + rtp
