"""The server's side of a run: feeds the child its input and passes on what it prints."""

import json
import os
import select
import time

# How long output is still read after the child has ended, if something it started holds it open.
DRAIN_SECONDS = 0.2


class Child:
    def __init__(self, pid, stdin, unsent):
        self._pid, self._stdin, self._unsent = pid, stdin, memoryview(unsent)
        self._status = None
        os.set_blocking(stdin, False)

    def relay(self, outputs, reports):
        """`outputs` maps descriptors to what takes their bytes. Returns what the child reported.

        A report comes in parts, each an object of JSON and then a NUL. A newline follows the last.
        """
        report, deadline = bytearray(), None
        takers = {**outputs, reports: report.extend}
        while not deadline or (takers and time.monotonic() < deadline):
            self._feed()
            waiting = [self._stdin] if self._unsent else []
            for descriptor in select.select(list(takers), waiting, [], 0.05)[0]:
                chunk = read(descriptor)
                if not chunk:
                    del takers[descriptor]
                    continue
                since = time.monotonic()
                takers[descriptor](chunk)
                if deadline:  # A slow daemon is no reason to drop output.
                    deadline += time.monotonic() - since
            # The child closes its output first, so its report may be the last thing to be read.
            if report.endswith(b"\n"):
                takers.pop(reports, None)
            if not deadline and (report.endswith(b"\n") or self._ended(wait=not takers)):
                deadline = time.monotonic() + DRAIN_SECONDS
        self._unsent = b""
        self._feed()
        for descriptor in takers.keys() & outputs:
            discard(descriptor)
        parts = map(json.loads, report.split(b"\0")[:-1])
        return {key: value for part in parts for key, value in part.items()}

    def exit_code(self):
        self._ended(wait=True)
        if os.WIFSIGNALED(self._status):
            return -os.WTERMSIG(self._status)
        return os.WEXITSTATUS(self._status)

    def _feed(self):
        try:
            if self._unsent:
                self._unsent = self._unsent[os.write(self._stdin, self._unsent) :]
        except BlockingIOError:
            pass
        except BrokenPipeError:
            self._unsent = b""
        if not self._unsent and self._stdin is not None:
            os.close(self._stdin)
            self._stdin = None

    def _ended(self, wait):
        if self._status is None:
            ended, status = os.waitpid(self._pid, 0 if wait else os.WNOHANG)
            self._status = status if ended else None
        return self._status is not None


def discard(descriptor):
    """A job that the tool left in the background would die at its next output if nobody read it."""
    pid = os.fork()
    if pid:
        os.waitpid(pid, 0)
        return
    try:
        # The reader lasts as long as the job does, so it must not be the server's child.
        os.setsid()
        if os.fork() == 0:
            os.dup2(descriptor, 0)
            os.closerange(1, max(map(int, os.listdir("/dev/fd"))) + 1)
            while read(0):
                pass
    finally:
        os._exit(0)


def read(descriptor):
    try:
        return os.read(descriptor, 1 << 16)
    except OSError:  # How a terminal says that it has ended.
        return b""
