"""Records what a run leaves in each file, so that the daemon can tell that from an editor's save."""

import builtins
import hashlib
import io
import os
import resource
import stat
import sys

import places
from spies import listen

WRITING = os.O_WRONLY | os.O_RDWR
# After one of these, a list of contents no longer tells all that has changed.
UNLISTABLE = {"os.link", "os.symlink", "os.truncate", "socket.connect", "sqlite3.connect", "ctypes.dlsym"}
EVENTS = {"open", "os.rename", "os.remove", "os.chmod", "os.mkdir", *UNLISTABLE}
real_open = io.open


class WrittenFiles:
    """Make one in the forked child: what it hooks cannot be unhooked."""

    def __init__(self, trusts_native_code):
        self._trusts_native_code = trusts_native_code
        self._digests = {}  # The SHA-256 of each file's content, by its real path.
        self.replaced = {}  # The same for what each held before this run first wrote it.
        self._open = {}  # The stamp that each file had before it was opened for writing.
        self._originals = {}  # For files opened in a way that need not change them.
        self._created = set()
        self._moved = set()
        self._complete = True
        self._made_folder = False
        listen(EVENTS, lambda event, args: self._safely(self._note, event, args))
        builtins.open = io.open = self._open_hook()

    def result(self):
        """None if the run may have changed files in a way that this does not tell."""
        return None if had_children() else self._own_result()

    def is_untouched(self):
        """Whether it is certain that this process itself has changed no file so far."""
        return self._own_result() == {} and not self._made_folder

    def _own_result(self):
        unaccounted = any(stamp(path) != before for path, before in self._open.items())
        failed_move = any(os.path.lexists(path) for path in self._moved - self._digests.keys())
        unseen = not self._trusts_native_code and has_native_code()
        known = self._complete and not (unaccounted or failed_move or unseen)
        return self._digests if known else None

    def _open_hook(self):
        # No audit event tells that a file is closed. Every layer of a file closes its `raw` last.
        watch, safely = self._watch_close, self._safely

        # Not a function: kept in a class, that would turn into a method.
        class Open:
            def __call__(_, *args, **options):
                try:
                    file = real_open(*args, **options)
                except BaseException as error:
                    error.__traceback__ = None  # A cold run's traceback has no frame of ours.
                    raise
                if file.writable():
                    safely(watch, file)
                return file

            def __getattr__(_, name):
                return getattr(real_open, name)

        return Open()

    def _safely(self, action, *args):
        """The tool must not get an error that it would not get in a cold run."""
        try:
            action(*args)
        except Exception:
            self._complete = False

    def _note(self, event, args):
        if event in UNLISTABLE:
            self._complete = False
        elif isinstance(args[0], int) or "__pycache__" in os.fsdecode(args[0]):
            return
        elif event == "os.mkdir":
            self._made_folder |= not os.path.lexists(args[0])
        elif event == "open":
            if args[2] & WRITING:
                # The event does not say whether `os.open` was given a folder's descriptor too.
                self._complete &= args[1] is not None or os.path.isabs(args[0])
                self._note_open(os.path.realpath(os.fsdecode(args[0])), args[2])
        elif args[-1] not in (-1, None) or (event == "os.rename" and args[2] not in (-1, None)):
            self._complete = False  # The name is relative to a folder's descriptor.
        elif not os.path.lexists(args[0]):
            return
        elif event == "os.rename":
            self._note_move(entry(args[0]), entry(args[1]))
        elif event == "os.remove":
            self._note_removal(entry(args[0]))
        elif entry(args[0]) not in self._created:
            self._complete = False

    def _note_open(self, path, flags):
        before = stamp(path)
        if before is None:
            self._created.add(path)
        if before is None or stat.S_ISREG(before[0]):
            self._open.setdefault(path, before)
            self._note_replaced(path)
            if before and not flags & os.O_TRUNC and path not in self._digests:
                self._originals[path] = digest_of(path)

    def _note_move(self, source, target):
        digest = self._digests.get(source)
        self._note_removal(source)
        self._moved.add(source)
        self._note_replaced(target)
        if not os.path.lexists(target):
            self._created.add(target)
        self._digests[target] = digest
        self._complete &= digest is not None

    def _note_replaced(self, path):
        if path not in self.replaced and os.path.isfile(path):
            self.replaced[path] = digest_of(path)

    def _note_removal(self, path):
        self._digests.pop(path, None)
        self._complete &= path in self._created

    def _watch_close(self, file):
        raw = getattr(file, "buffer", file)
        raw = getattr(raw, "raw", raw)
        inode = os.fstat(raw.fileno())
        paths = [p for p in self._open if os.path.exists(p) and os.path.samestat(os.stat(p), inode)]
        if not paths or not raw.closefd:
            return

        def close():
            del raw.close
            raw.close()
            for path in paths:
                self._safely(self._record, path)

        raw.close = close

    def _record(self, path):
        self._open.pop(path, None)
        if path in self._created and path not in self._moved and not os.path.exists(path):
            return  # A temporary file that was removed while it was open.
        digest = digest_of(path)
        if digest != self._originals.pop(path, None):
            self._digests[path] = digest


def digest_of(path):
    with real_open(path, "rb") as file:
        return hashlib.sha256(file.read()).hexdigest()


def had_children():
    """Whether this process has started another, by whatever means."""
    if resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss:
        return True
    try:
        os.waitpid(-1, os.WNOHANG)
    except ChildProcessError:
        return False
    return True


def has_native_code():
    return any(map(places.is_native, list(sys.modules.values())))


def entry(name):
    """The real path of a folder's entry, which may itself be a link."""
    folder, base = os.path.split(os.fsdecode(name))
    return os.path.join(os.path.realpath(folder), base)


def stamp(path):
    try:
        info = os.stat(path)
    except OSError:
        return None
    return info.st_mode, info.st_ino, info.st_size, info.st_mtime_ns, info.st_ctime_ns
