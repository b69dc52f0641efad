"""Imports the tool into the server, or tells the daemon why that cannot be done."""

import gc
import importlib.util
import os
import sys
from importlib.machinery import all_suffixes

import dictionaries
import places
import plugins
from file_states import kind, state
from guard import exit_now, guarding


def load(entry, channel, sinks, tracker, startup, modules_at_start):
    setup = channel.setup

    def step_back(reason):
        channel.send(type="not-reusable", reason=reason, files=tracker.paths(), abandoned=True)
        exit_now(0)

    tracker.variables.update(startup["variables"])
    for path in (*setup["watch"], *startup["files"]):
        if os.path.isdir(path):
            tracker.files.watch_search_folder(path)
        else:
            tracker.files.watch(path, state)
    for folder in sys.path:
        tracker.files.watch_search_folder(folder)
    needed = set(sys.modules) - modules_at_start
    tracker.watch_modules(needed)
    for path in hiding_files(needed, tracker):
        step_back(f"{path} hides a module of the standard library; rename it to have this kept warm")
    reason = entry.plan(tracker)
    if reason:
        step_back(reason)

    gc.disable()
    with guarding(setup["module"], sinks, step_back), tracker.watching():
        entry.load()
        if setup["isKnown"] and setup["tool"] == "codespell":
            dictionaries.remember()
        for name in (*setup["preload"], *plugins.discover(setup["plugins"])):
            if is_installed(name):
                __import__(name)
    if tracker.listed_variables and tracker.variables.issuperset(os.environ):
        step_back(
            f"{setup['module']} copies all variables as it is imported, and git's differ each time; "
            "it can be kept warm once that is moved into a function"
        )
    gc.freeze()
    gc.enable()


def hiding_files(names, tracker):
    """The server imports some modules for itself. A cold run might find others of those names."""
    for folder in sys.path:
        if places.is_standard(folder):
            return
        for name in state(folder) if os.path.isdir(folder) else ():
            stem = name.partition(".")[0]
            if stem not in names or stem in sys.builtin_module_names:
                continue
            path = os.path.join(folder, name)
            if name == stem:
                path = os.path.join(path, "__init__.py")
                tracker.files.watch(path, kind)
            if path.endswith(tuple(all_suffixes())) and os.path.exists(path):
                yield path


def is_installed(name):
    """A plugin that is the project's own is left for each run to import."""
    top = importlib.util.find_spec(name.partition(".")[0])
    if not top or not all(map(places.is_installed, top.submodule_search_locations or [top.origin])):
        return False
    return importlib.util.find_spec(name) is not None
