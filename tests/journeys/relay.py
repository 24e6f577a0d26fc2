"""A network between the browser and the site that a test can cut at a chosen byte."""

import math
import socket
import socketserver
import threading
from contextlib import suppress


class Relay(socketserver.ThreadingTCPServer):
    """Passes connections on to a port of this machine, until the browser has sent all that is allowed."""

    daemon_threads = True

    def __init__(self, port):
        super().__init__(("127.0.0.1", 0), None)
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        self._port, self._lock = port, threading.Lock()
        self.allow(math.inf)

    def __enter__(self):
        threading.Thread(target=self.serve_forever, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def allow(self, limit_bytes):
        """Count `sent_bytes` from nothing again, and cut every request once it passes the limit."""
        with self._lock:
            self.sent_bytes, self._limit_bytes = 0, limit_bytes

    def finish_request(self, browser, _):
        with socket.create_connection(("127.0.0.1", self._port)) as site:
            answers = threading.Thread(target=_pump, args=(site, browser), daemon=True)
            answers.start()
            _pump(browser, site, self._is_allowed)
            answers.join()

    def _is_allowed(self, data):
        with self._lock:
            self.sent_bytes += len(data)
            return self.sent_bytes <= self._limit_bytes


def _pump(source, sink, is_allowed=bool):
    with suppress(OSError):
        while (data := source.recv(2**16)) and is_allowed(data):
            sink.sendall(data)
    for end in (source, sink):
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
