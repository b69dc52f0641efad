"""Records what code reads: files, folders, paths looked for in vain, variables and the terminal."""

import contextlib
import functools
import gettext
import locale
import os
import shutil
import sys
import time

import places
from callers import is_called_by
from file_states import FileStates, kind, state
from spies import listening, observing, replacing


class DependencyTracker:
    def __init__(self):
        self.files = FileStates()
        self.variables = set()
        self.listed_variables = False
        self.used_locale = False
        # Calls whose answers matter, where the variables that they read need not.
        self._answers = {}
        self._active = False
        self._started = time.time()

    @contextlib.contextmanager
    def watching(self):
        modules = set(sys.modules)
        for folder in sys.path:
            self.files.watch_search_folder(os.path.abspath(folder))
        with contextlib.ExitStack() as stack:
            for context in self._spies():
                stack.enter_context(context)
            self._active = True
            try:
                yield
            finally:
                self._active = False
        self.watch_modules(set(sys.modules) - modules)

    def watch_modules(self, names):
        for name in names:
            self.files.module_names.add(name.partition(".")[0])
            path = places.file_of(sys.modules[name])
            if path:
                self.files.watch_loaded(path, self._started)

    def paths(self):
        return self.files.paths()

    def summary(self):
        """What another process needs, to depend on the same."""
        return {"variables": sorted(self.variables), "files": self.paths()}

    def same_answers(self):
        return all(question() == answer for question, answer in self._answers.values())

    def _spies(self):
        yield listening(["open", "os.listdir", "os.scandir"], self._note_event)
        yield listening(["fcntl.ioctl"], self._note_terminal)
        for name in ("stat", "lstat", "access", "readlink"):
            yield self._observing_paths(name)
        yield self._observing_variables()
        yield observing(locale, "_setlocale", self._note_locale)
        yield observing(os, "isatty", self._note_terminal)
        yield observing(os, "get_terminal_size", self._note_terminal)
        for stream in (sys.__stdout__, sys.__stderr__):
            raw = getattr(stream.buffer, "raw", stream.buffer)
            yield observing(raw, "isatty", self._note_terminal)
        # Click translates its messages as it is imported, and finds no translation in any language.
        yield replacing(gettext, "find", self._remember_answer)
        yield replacing(shutil, "which", self._remember_answer)
        yield observing(sys.modules["_frozen_importlib"], "_find_spec", self._note_search)

    def _note_event(self, event, args):
        path = "." if args[0] is None else args[0]
        # Python lists a folder to look for one name in it. The rest of the names do not matter.
        if event != "open" and is_called_by("_fill_cache", "children"):
            return self._quietly(self.files.watch_search_folder, path)
        self._quietly(self.files.watch, path, state)

    def _note_search(self, name, *_, **__):
        self.files.module_names.add(name.partition(".")[0])

    @contextlib.contextmanager
    def _observing_paths(self, name):
        real = getattr(os, name)
        note = lambda path, *_, **__: self._quietly(self.files.watch, path, kind)
        with observing(os, name, note) as spy:
            for supported in (getattr(os, n) for n in dir(os) if n.startswith("supports_")):
                if isinstance(supported, set) and real in supported:
                    supported.add(spy)
            yield

    @contextlib.contextmanager
    def _observing_variables(self):
        def named(real):
            def method(environ, name, *value):
                if self._active and isinstance(name, (str, bytes)):
                    self.variables.add(os.fsdecode(name))
                return real(environ, name, *value)

            return method

        def iterate(environ):
            self.listed_variables |= self._active
            return originals["__iter__"](environ)

        names = ("__getitem__", "__setitem__", "__delitem__", "__iter__")
        originals = {name: getattr(os._Environ, name) for name in names}
        for name, real in originals.items():
            setattr(os._Environ, name, iterate if name == "__iter__" else named(real))
        try:
            yield
        finally:
            for name, real in originals.items():
                setattr(os._Environ, name, real)

    def _note_locale(self, *_):
        self.used_locale |= self._active

    def _note_terminal(self, *_):
        self._answers["terminal"] = is_terminal, is_terminal()

    def _remember_answer(self, real, *args, **options):
        if not self._active:
            return real(*args, **options)
        answer = self._quietly(real, *args, **options)
        question = functools.partial(real, *args, **options)
        self._answers[repr(question)] = question, answer
        return answer

    def _quietly(self, action, *args, **options):
        """What the tracker reads for itself is not read by the tool."""
        if not self._active:
            return None
        self._active = False
        try:
            return action(*args, **options)
        finally:
            self._active = True


def is_terminal(isatty=os.isatty):
    return isatty(1), isatty(2)
