"""The pipes and pseudo-terminals that a tool prints to."""

import os
import select
import sys
import termios

# A terminal hands on what was written to it a moment later.
TERMINAL_DELAY_SECONDS = 0.005


def open_output(terminal):
    if not terminal:
        return os.pipe()
    reader, writer = os.openpty()
    modes = termios.tcgetattr(writer)
    modes[1] &= ~termios.OPOST  # Or every newline would gain a carriage return.
    termios.tcsetattr(writer, termios.TCSANOW, modes)
    return reader, writer


class Sinks:
    """Where the server's own output goes: to the kind of thing that the next run will have."""

    def __init__(self):
        self._reader = self._terminal = None
        self._streams = sys.stdout, sys.stderr

    def point(self, terminal):
        if terminal == self._terminal:
            return
        reader, writer = open_output(terminal)
        os.set_blocking(writer, False)
        os.dup2(writer, 1)
        os.dup2(writer, 2)
        os.close(writer)
        self.close()
        # As Python chooses when it starts, unless an import has chosen otherwise since.
        for stream in self._streams[: 1 if sys.version_info >= (3, 9) else 2]:
            if not stream.write_through and stream.line_buffering == bool(self._terminal):
                stream.reconfigure(line_buffering=terminal)
        self._reader, self._terminal = reader, terminal

    def take_printed(self):
        """Whether anything was printed since the last call."""
        for stream in (sys.stdout, sys.stderr, *self._streams):
            try:
                stream.flush()
            except Exception:
                return True
        printed = False
        while select.select([self._reader], [], [], TERMINAL_DELAY_SECONDS * self._terminal)[0]:
            printed = os.read(self._reader, 1 << 16)
        return bool(printed)

    def close(self):
        if self._reader is not None:
            os.close(self._reader)
