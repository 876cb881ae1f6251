"""`subnyq scope` on a port, and plain HTTP to it."""

import contextlib
import http.client
import json
import re
import time

from served import running


class Scope:
    def __init__(self, process):
        self.process = process
        self.url = process.stdout.readline().strip()
        found = re.fullmatch(r"http://127\.0\.0\.1:(\d+)/", self.url)
        assert found, self.url or process.stderr.read()
        self.port = int(found[1])
        self.origin = self.url.rstrip("/")

    def request(self, method, path, body=None, **headers):
        """Gives the status and the body."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        with contextlib.closing(connection):
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            self.headers = response.headers
            return response.status, response.read()

    def get(self, path="/state"):
        status, body = self.request("GET", path)
        assert status == 200, body
        return json.loads(body)

    def post(self, path, **fields):
        return self.request("POST", path, json.dumps(fields), Origin=self.origin)

    def wait_for(self, condition, path="/state"):
        deadline = time.monotonic() + 120
        while not condition(answer := self.get(path)):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        return answer

    def start(self, action, *values):
        status, body = self.post("/run", action=action, values=values)
        assert status == 200, body

    def finish(self):
        """Gives the latest order's entry in the log."""
        return self.wait_for(lambda state: state["log"][0]["hasEnded"])["log"][0]

    def run(self, action, *values):
        self.start(action, *values)
        return self.finish()


def flags(state):
    """The names of the flags on show, or None without a read-out."""
    return {flag["name"] for flag in state["readout"]["flags"]} if "readout" in state else None


@contextlib.contextmanager
def scoped(port, folder, *options):
    with running("scope", "--port", port, "--folder", folder, *options) as process:
        yield Scope(process)
        assert process.poll() in (None, 0), process.stderr.read()
