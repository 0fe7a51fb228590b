import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        server, body = self.server, self.rfile.read(int(self.headers["content-length"]))
        with server.lock:
            server.in_progress += 1
            server.most_at_once = max(server.most_at_once, server.in_progress)
        time.sleep(0.05)
        with server.lock:
            server.in_progress -= 1
            server.paths.append(self.path)
            server.received.append((body, {name.lower(): value for name, value in self.headers.items()}))
        self.send_response(server.statuses.pop() if server.statuses else 204)
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver():
    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as server:
        vars(server).update(
            lock=threading.Lock(), in_progress=0, most_at_once=0, received=[], paths=[], statuses=[]
        )
        server.url = f"http://127.0.0.1:{server.server_port}/hook"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()
