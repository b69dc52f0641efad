"""Finds out whose code is at work."""

import os
import sys

import places

HERE = os.path.dirname(__file__) + os.sep


def is_called_by_package():
    """Whether the innermost code at work is from outside the standard library."""
    frame = next(frames(), None)
    return frame is not None and not is_standard_frame(frame)


def is_called_by(*functions):
    return any(f.f_code.co_name in functions and is_standard_frame(f) for f in frames())


def culprit():
    """The name of the innermost module at work that is not Python's own."""
    names = (f.f_globals.get("__name__") for f in frames() if not is_standard_frame(f))
    return next((name for name in names if name not in (None, "__main__")), None)


def frames():
    frame = sys._getframe()
    while frame:
        if not frame.f_code.co_filename.startswith(HERE):
            yield frame
        frame = frame.f_back


def is_standard_frame(frame):
    path = frame.f_code.co_filename
    return path.startswith("<frozen ") or places.is_standard(path)
