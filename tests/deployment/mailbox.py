"""As much of a mail server as Django needs to hand over a message."""

import socketserver
import threading


class Mailbox(socketserver.TCPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Session)
        self.url, self.messages = f"smtp://127.0.0.1:{self.server_address[1]}", []

    def __enter__(self):
        threading.Thread(target=self.serve_forever, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Session(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 Ready\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 Go on\r\n")
                self.server.messages.append(b"".join(iter(self.rfile.readline, b".\r\n")))
            self.wfile.write(b"250 Done\r\n")
