"""Runs the tool in a forked child, and ends as the interpreter would."""

import atexit
import gc
import io
import os
import sys

import places
from guard import ACTIONS, exit_now
from report import Report
from spies import Spy, listen

# Collecting garbage is a fifth of the work of a tool that builds syntax trees, at Python's default.
ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000
DEFAULT_THRESHOLDS = gc.get_threshold()


def run(call, setup, report_to):
    """Never returns."""
    exit_code = 1
    try:
        report = Report(report_to, setup)
        # Some tools skip the interpreter's shutdown, as mypy does.
        os._exit = Spy(exit_now, lambda _, status: report.end(status & 0xFF))
        listen(["open"], report.note_open)
        listen(ACTIONS, report.note_action)
        forget_project_folders()
        if gc.get_threshold() == DEFAULT_THRESHOLDS:
            gc.set_threshold(ALLOCATIONS_BETWEEN_COLLECTIONS)
        exit_code = finalize(execute(*call))
        report.end(exit_code)
    finally:
        exit_now(exit_code)


def forget_project_folders():
    # Python would list them again only if their times had changed.
    for folder in list(sys.path_importer_cache):
        if not places.PACKAGES.search(folder) and not places.is_standard(folder):
            del sys.path_importer_cache[folder]


def execute(function, *args):
    try:
        function(*args)
    except SystemExit as request:
        if request.code is None or isinstance(request.code, int):
            return (request.code or 0) & 0xFF
        flush()
        print(request.code, file=sys.stderr)
        return 1
    except BaseException as error:
        # A cold run's traceback begins in the script.
        error.__traceback__ = error.__traceback__.tb_next
        flush()
        sys.excepthook(type(error), error, error.__traceback__)
        return 1
    return 0


def finalize(exit_code):
    """The visible part of shutting down. Freeing every module would take longer than the run."""
    flush()
    if "threading" in sys.modules:
        sys.modules["threading"]._shutdown()
    atexit._run_exitfuncs()
    flushed = flush()
    close_forgotten_files()
    return exit_code if flushed else 120


def flush():
    try:
        for stream in (sys.stderr, sys.stdout, sys.__stdout__):
            if stream is not None and not getattr(stream, "closed", False):
                stream.flush()
    except Exception:
        return False
    return True


def close_forgotten_files():
    # Frozen objects are not listed, so this looks only at what the run made.
    kinds = (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom)
    for file in [item for item in gc.get_objects() if type(item) in kinds]:
        try:
            file.flush()
        except (OSError, ValueError):
            pass
