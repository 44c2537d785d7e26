"""A server on loopback that takes notifications, and ways to wait for the services."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from labapp.watch.service_file import ServiceFile

SECRET = "s3cr3t-Tok3n"


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.02)
    return found


def stop_services():
    files = [*ServiceFile.running("page"), *ServiceFile.running("notifications")]
    for file in files:
        file.ask_to_stop()
    wait_for(lambda: not any(file.alive for file in files))


class Inbox:
    """Takes what Apprise's ``json://`` posts. ``answers`` are the next statuses; None hangs."""

    def __init__(self, *answers):
        self.received, self.answers, self.closing = [], list(answers), threading.Event()
        inbox = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers["Content-Length"]))
                inbox.received.append(json.loads(body))
                status = inbox.answers.pop(0) if inbox.answers else 200
                if status is None:
                    inbox.closing.wait()
                    return
                self.send_response(status)
                self.end_headers()

            def log_message(self, *ignored):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"json://user:{SECRET}@127.0.0.1:{self._server.server_port}/{SECRET}"
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()

    @property
    def titles(self):
        """Without the program's name before them, and the test's after them."""
        return [each["title"].removeprefix("labapp: ").split(" – ")[0] for each in self.received]

    def __enter__(self):
        return self

    def __exit__(self, *ignored):
        self.closing.set()
        self._server.shutdown()
        self._server.server_close()
