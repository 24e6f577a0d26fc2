"""What lies between the site and its bucket, on a bad day."""

import threading
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class BadNetwork(ThreadingHTTPServer):
    """Passes requests on to a port of this machine. Of the next `stalls` downloads, only half arrives."""

    def __init__(self, port):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url, self.port = f"http://127.0.0.1:{self.server_port}", port
        self.stalls, self.header_names = 0, set()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def pass_on(self):
        network, sent = self.server, self.rfile.read(int(self.headers.get("Content-Length", 0)))
        network.header_names |= {name.lower() for name in self.headers}
        link = HTTPConnection("127.0.0.1", network.port)
        link.request(self.command, self.path, sent, dict(self.headers))
        answer = link.getresponse()
        body = answer.read()
        link.close()
        if network.stalls and "Range" in self.headers:
            network.stalls -= 1
            body = body[: len(body) // 2]
        self.send_response_only(answer.status)
        for header in answer.getheaders():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_HEAD = do_PUT = do_POST = do_DELETE = pass_on

    def log_message(self, *_):
        pass
