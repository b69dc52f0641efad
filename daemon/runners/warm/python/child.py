"""Runs a console script in a forked child, and ends as the interpreter would."""

import atexit
import gc
import json
import os
import re
import sys
import types
from importlib.machinery import SourceFileLoader

STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep
MOST_PATTERNS = 400  # `re` forgets some beyond 512.
server = sys.modules["__main__"]  # Keeps its globals alive once it has lost that name.


def prepare(script):
    main = types.ModuleType("__main__")
    main.__file__, main.__cached__ = script, None
    main.__loader__ = SourceFileLoader("__main__", script)
    sys.modules["__main__"] = main
    with open(script, "rb") as file:
        return compile(file.read(), script, "exec")


def run(code, args, written, report_to):
    pid = os.getpid()
    modules, patterns = set(sys.modules), set(compiled_patterns())
    sys.argv[:] = [code.co_filename, *(os.fsdecode(arg.encode()) for arg in args)]
    sys.orig_argv = [sys.executable, *sys.argv]
    exit_code = 1
    try:
        exit_code = finalize(execute(code))
        if os.getpid() == pid:
            os.close(1)
            os.close(2)
            new_patterns = [p for p in compiled_patterns() if p not in patterns]
            report = {
                "exitCode": exit_code,
                "written": written.result(),
                "replaced": written.replaced,
                "modules": [n for n in list(sys.modules) if n not in modules and is_standard(n)],
                "patterns": new_patterns[: max(0, MOST_PATTERNS - len(patterns))],
            }
            with os.fdopen(report_to, "w") as file:
                file.write(json.dumps(report) + "\n")
    finally:
        os._exit(exit_code)


def execute(code):
    try:
        exec(code, vars(sys.modules["__main__"]))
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
    import io

    kinds = (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom)
    for file in [item for item in gc.get_objects() if type(item) in kinds]:
        try:
            file.flush()
        except (OSError, ValueError):
            pass


def compiled_patterns():
    keys = list(getattr(re, "_cache", ()))
    return [(key[1], int(key[2])) for key in keys if key[0] is str]


def is_standard(name):
    file = getattr(sys.modules[name], "__file__", None) or ""
    return file.startswith(STANDARD_LIBRARY) and "-packages" not in file and name != "__mp_main__"
