"""Tries out what the interpreter does as it starts, in one that was told (`-S`) to leave it out.

`.pth` files and `sitecustomize` can run any code, the project's too, before a server could watch.
"""

import json
import os
import site

from dependency_tracker import DependencyTracker
from guard import exit_now, guarding
from output import Sinks


def check():
    """Print what start-up depends on, or else why the tool must run cold, and exit with 1."""
    answer = os.dup(1)
    tracker = DependencyTracker()

    def step_back(reason):
        os.write(answer, json.dumps({"reason": reason, "files": tracker.paths()}).encode())
        exit_now(1)

    sinks = Sinks()
    sinks.point(terminal=False)
    with guarding("Python's start-up", sinks, step_back), tracker.watching():
        site.main()
    os.write(answer, json.dumps(tracker.summary()).encode())
