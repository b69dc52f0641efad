"""Starts a fork server for one Python tool. protocol.ts describes what it says and hears.

launch.ts runs this twice. The first time has no argument, and only checks that the interpreter's
own start-up does no harm. The second time is given what the first printed.

Python 2 can read this file, so that it can be told that it is too old.
"""

import sys

AT_START = set(sys.modules)

import os

HERE = os.path.dirname(os.path.abspath(__file__))
HAS_SCRIPT_FOLDER = not getattr(sys.flags, "safe_path", getattr(sys.flags, "isolated", False))
SEARCH_PATH = sys.path[1:] if HAS_SCRIPT_FOLDER else sys.path[:]
WRITES_BYTECODE = not sys.dont_write_bytecode

# PYTHONPATH may lead to a module of the project that has the name of one that is needed here.
sys.path[:] = [HERE, os.path.dirname(os.__file__)] + [
    folder for folder in SEARCH_PATH if os.path.basename(folder) == "lib-dynload"
]
sys.dont_write_bytecode = True

import json


def main():
    if len(sys.argv) == 1:
        if sys.version_info < (3, 8):
            print(json.dumps({"reason": "it runs on a Python older than 3.8; use a newer one"}))
            sys.exit(1)
        return load("startup").check()
    startup = json.loads(sys.argv[1] or '{"reason": "its interpreter does not start; reinstall it"}')
    if "reason" not in startup:
        return load("server").serve(startup, AT_START, HAS_SCRIPT_FOLDER, WRITES_BYTECODE)
    marker = json.loads(os.fdopen(3).readline())["marker"]
    event = dict({"type": "not-reusable", "abandoned": True, "files": []}, **startup)
    os.write(1, (marker + json.dumps(event) + "\n").encode())


def load(name):
    """Import a module of this folder, and leave none of them where the tool could find it."""
    module = __import__(name)
    for file in os.listdir(HERE):
        if file.endswith(".py") and file[:-3] not in AT_START:
            sys.modules.pop(file[:-3], None)
    sys.path[:] = SEARCH_PATH
    sys.path_importer_cache.pop(HERE, None)
    return module


# The name `__main__` is about to go to the tool, and these globals must outlive that.
this_module = sys.modules["__main__"]
main()
os._exit(0)
