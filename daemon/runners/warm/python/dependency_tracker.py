"""Records what a tool's imports depend on: files, folders and variables."""

import contextlib
import os
import stat
import sys
import time

STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep
# A file stamped this recently could be written again without its stamp changing.
CLOCK_TICK_SECONDS = 2
SIDE_EFFECTS = ("subprocess.Popen", "os.system", "os.fork", "os.posix_spawn", "socket.connect")


class DependencyTracker:
    def __init__(self):
        self.cold_reason = None
        self._active = False
        self._variables = set()
        self._listed_variables = False
        self._seen = {}
        self._contents = {}
        self._started = time.time()
        self._changed_while_loading = False
        sys.addaudithook(self._audit_hook())

    @contextlib.contextmanager
    def watching(self, paths):
        for path in (*paths, *sys.path):
            self._watch(path)
        originals = os._Environ.__getitem__, os._Environ.__iter__, os.stat
        os._Environ.__getitem__, os._Environ.__iter__, os.stat = self._spies(*originals)
        for supported in (os.supports_fd, os.supports_dir_fd, os.supports_follow_symlinks):
            if originals[2] in supported:
                supported.add(os.stat)
        self._active = True
        try:
            yield
        finally:
            self._active = False
            os._Environ.__getitem__, os._Environ.__iter__, os.stat = originals
            self._watch_modules()
        if len(sys._current_frames()) > 1:
            self.cold_reason = "it starts a thread as it is imported"

    def paths(self):
        return [path for observe, path in self._seen if observe is state][:500]

    def unchanged(self, previous, env):
        if self._changed_while_loading or self.cold_reason:
            return False
        if self._listed_variables and previous != env:
            return False
        if any(previous.get(name) != env.get(name) for name in self._variables):
            return False
        if any(observe(path) != value for (observe, path), value in self._seen.items()):
            return False
        for path, (settles, content) in list(self._contents.items()):
            settled = time.time() > settles
            if read(path) != content:
                return False
            if settled:
                del self._contents[path]
        return True

    def _spies(self, get, iterate, real_stat):
        def spy_get(environ, name):
            if self._active:
                self._variables.add(os.fsdecode(name))
            return get(environ, name)

        def spy_iterate(environ):
            self._listed_variables |= self._active
            return iterate(environ)

        # Not a function: kept in a class, as pathlib does, that would turn into a method.
        class SpyStat:
            def __call__(_, path, *args, **options):
                if self._active:
                    self._watch(path, kind)
                return real_stat(path, *args, **options)

        return spy_get, spy_iterate, SpyStat()

    def _audit_hook(self):
        # It cannot be removed, so every run pays for its first line.
        def hook(event, args):
            if not self._active:
                return
            if event in ("open", "os.listdir", "os.scandir"):
                self._watch("." if args[0] is None else args[0])
            elif event in SIDE_EFFECTS:
                self.cold_reason = "it reaches outside the process as it is imported"

        return hook

    def _watch_modules(self):
        for folder in filter(os.path.isdir, sys.path):
            for name in os.listdir(folder):
                if name.endswith(".pth"):
                    self._watch(os.path.join(folder, name))
        for module in list(sys.modules.values()):
            path = getattr(module, "__dict__", {}).get("__file__")
            if isinstance(path, str) and self._watch(path):
                # It is stamped after it was loaded, and may have changed in between.
                changed = os.path.exists(path) and os.stat(path).st_ctime > self._started
                self._changed_while_loading |= changed

    def _watch(self, path, observe=None):
        if not isinstance(path, (str, bytes, os.PathLike)):
            return False
        path, observe = os.path.abspath(os.fsdecode(path)), observe or state
        standard = path.startswith(STANDARD_LIBRARY) and "-packages" not in path
        if standard or "__pycache__" in path or (observe, path) in self._seen:
            return False
        active, self._active = self._active, False
        try:
            value = self._seen[observe, path] = observe(path)
            if isinstance(value, tuple) and time.time() < value[-1] / 1e9 + CLOCK_TICK_SECONDS:
                self._contents[path] = value[-1] / 1e9 + CLOCK_TICK_SECONDS, read(path)
        finally:
            self._active = active
        return True


def state(path):
    """A file's stamp, or a folder's names."""
    try:
        info = os.stat(path)
        if stat.S_ISDIR(info.st_mode):
            return set(os.listdir(path)) - {"__pycache__"}
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(info.st_mode):
        return "special"
    return info.st_ino, info.st_size, info.st_mtime_ns, info.st_ctime_ns


def kind(path):
    try:
        return stat.S_IFMT(os.stat(path).st_mode)
    except (OSError, ValueError):
        return None


def read(path):
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError:
        return None
