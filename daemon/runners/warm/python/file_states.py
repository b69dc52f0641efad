"""What files and folders were like when they were read, and whether they still are."""

import os
import stat
from time import time as now  # Not by the module, where a guard watches for the tool reading the clock.

import places

# A file stamped this recently could be written again without its stamp changing.
CLOCK_TICK_SECONDS = 2
MOST_PATHS = 500


class FileStates:
    def __init__(self):
        self.module_names = set()  # The top-level modules that were loaded or looked for.
        self._seen = {}
        self._contents = {}
        self._search_folders = {}
        self._changed_while_loading = False

    def watch(self, path, observe):
        """Depend on what `observe` says of a path. Returns whether that is new."""
        if not isinstance(path, (str, bytes, os.PathLike)):
            return False
        path = os.path.abspath(os.fsdecode(path))
        if (observe, path) in self._seen or "__pycache__" in path or places.is_standard(path):
            return False
        value = self._seen[observe, path] = observe(path)
        if isinstance(value, tuple) and now() < value[-1] / 1e9 + CLOCK_TICK_SECONDS:
            self._contents[path] = value[-1] / 1e9 + CLOCK_TICK_SECONDS, read(path)
        return True

    def watch_loaded(self, path, since):
        """For a file that is stamped only after it was read, and may have changed in between."""
        was_seen = (kind, os.path.abspath(path)) in self._seen
        if not was_seen and self.watch(path, state) and os.path.exists(path):
            self._changed_while_loading |= os.stat(path).st_ctime > since

    def watch_search_folder(self, path):
        """A folder in which modules are looked for. Files come and go in those of the project."""
        path = os.path.abspath(path)
        if places.is_installed(path) or os.path.isfile(path):
            self.watch(path, state)
        else:
            self._search_folders.setdefault(path, state(path) or set())

    def paths(self):
        """The files whose change is most likely to make a difference, the latest first."""
        paths = [path for (_, path), value in self._seen.items() if not isinstance(value, int)]
        paths = list(dict.fromkeys([*self._search_folders, *reversed(paths)]))
        folders = [path for path in paths if path.endswith("-packages")]
        return [*folders, *paths][:MOST_PATHS]

    def unchanged(self):
        if self._changed_while_loading:
            return False
        if any(observe(path) != value for (observe, path), value in self._seen.items()):
            return False
        for folder, names in self._search_folders.items():
            if any(map(self._matters, names ^ (state(folder) or set()))):
                return False
        for path, (settles, content) in list(self._contents.items()):
            settled = now() > settles
            if read(path) != content:
                return False
            if settled:
                del self._contents[path]
        return True

    def _matters(self, name):
        stem, _, ending = name.partition(".")
        is_module = ending in ("", "py", "pyc") or name.endswith(".so")
        return is_module and stem in self.module_names or name.endswith(("-info", ".egg-link"))


def state(path):
    """A file's stamp, or a folder's names."""
    value = kind(path)
    try:
        return set(os.listdir(path)) - {"__pycache__"} if value == stat.S_IFDIR else value
    except OSError:
        return None


def kind(path):
    """A file's stamp, or what else is there."""
    try:
        info = os.stat(path)
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(info.st_mode):
        return stat.S_IFMT(info.st_mode)
    return info.st_ino, info.st_size, info.st_mtime_ns, info.st_ctime_ns


def read(path):
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError:
        return None
