"""The server's end of its talk with the daemon."""

import json
import os


class Channel:
    def __init__(self):
        self._requests = os.fdopen(3, "rb")
        self._replies = os.fdopen(os.dup(1), "wb")
        self.descriptors = 3, self._replies.fileno()
        setup = self.receive()
        self.setup = {**setup, **setup["python"]}

    def receive(self):
        """None once the daemon has gone."""
        return json.loads(self._requests.readline() or "null")

    def send(self, **event):
        self.write((self.setup["marker"] + json.dumps(event) + "\n").encode())

    def write(self, chunk):
        self._replies.write(chunk)
        self._replies.flush()
