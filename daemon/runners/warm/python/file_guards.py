"""Listeners for audit events, which notice an import changing a file or running the project's code."""

import os

import places
from callers import is_called_by

WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC
FILE_CHANGES = """os.chmod os.chown os.link os.mkdir os.remove os.removexattr os.rename os.rmdir
    os.setxattr os.symlink os.truncate os.utime sqlite3.connect""".split()


class FileChanges:
    def __init__(self, refuse):
        self._refuse = refuse

    def __call__(self, event, args):
        if event == "open" and (isinstance(args[0], int) or not args[2] & WRITING):
            return
        if isinstance(args[0], int):
            return self._refuse("changes a file")
        path = os.path.abspath(os.fsdecode(args[0]))
        if event == "open" and path == "/dev/null" or args[0] == ":memory:":
            return
        # black keeps its grammar there.
        if places.is_in_cache(path):
            return
        # These will fail. Asking in this way makes the answers count among what was read.
        if event == "os.mkdir" and os.path.isdir(path):
            return
        if event in ("open", "os.mkdir") and not os.path.isdir(os.path.dirname(path)):
            return
        # Python keeps bytecode, and `tempfile` tests a folder with a file that it removes again.
        if not is_called_by("set_data", "_get_default_tempdir"):
            self._refuse(f"writes {path}")


class OwnCode:
    def __init__(self, refuse):
        self._refuse = refuse
        self._opened = set()

    def __call__(self, event, args):
        if event == "compile":
            # A config in Python may have any name, and be run without one.
            source = args[0].encode(errors="replace") if isinstance(args[0], str) else args[0]
            for path in list(self._opened) if isinstance(source, bytes) and source.strip() else ():
                with open(path, "rb") as file:
                    if file.read().split() == source.split():
                        self._refuse(path)
            return
        if event == "exec":
            path = getattr(args[0], "co_filename", None)
        else:
            path = args[1] if event == "import" else args[0]
        if not isinstance(path, (str, bytes, os.PathLike)):
            return
        path = os.path.abspath(os.fsdecode(path))
        if "__pycache__" in path or places.is_installed(path) or not is_file(path):
            return
        if event != "open" or path.endswith((".py", ".zip")):
            self._refuse(path)
        self._opened.add(path)


def is_file(path, stat=os.stat):
    try:
        return stat(path).st_mode & 0o170000 == 0o100000
    except (OSError, ValueError):
        return False
